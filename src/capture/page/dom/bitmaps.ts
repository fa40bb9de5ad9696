// Taken before they are wrapped to track the page's use of them.
const realCreateImageBitmap = window.createImageBitmap.bind(window);
const getContext: (this: HTMLCanvasElement, type: '2d') => CanvasRenderingContext2D | null =
  HTMLCanvasElement.prototype.getContext;

export function bitmapOf(base64: string): Promise<ImageBitmap> {
  return realCreateImageBitmap(new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]));
}

/** Nothing for a canvas that has another kind of context. */
export function penOf(canvas: HTMLCanvasElement): CanvasRenderingContext2D | null {
  return getContext.call(canvas, '2d');
}

/** A surface of our own, which is no part of the page. */
export function scratchPen(width: number, height: number): OffscreenCanvasRenderingContext2D {
  return new OffscreenCanvas(width, height).getContext('2d', {
    willReadFrequently: true,
  }) as OffscreenCanvasRenderingContext2D;
}

export function pixelsOf(pen: OffscreenCanvasRenderingContext2D): Uint32Array {
  return new Uint32Array(pen.getImageData(0, 0, pen.canvas.width, pen.canvas.height).data.buffer);
}

/** Whether a PNG has one colour all over. */
export async function isBlank(base64: string): Promise<boolean> {
  const bitmap = await bitmapOf(base64);
  const pen = scratchPen(bitmap.width, bitmap.height);
  pen.drawImage(bitmap, 0, 0);
  return pixelsOf(pen).every((pixel, _, all) => pixel === all[0]);
}
