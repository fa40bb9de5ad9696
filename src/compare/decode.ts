import { asBuffer, pngSize } from './png-chunks.js';
import { decodeTrueColor } from './true-color.js';

/** Four bytes a pixel: red, green, blue, alpha. */
export interface Bitmap {
  width: number;
  height: number;
  data: Buffer;
}

/** Above the largest screenshot that a capture makes, and below what would exhaust the memory. */
const MAX_PIXELS = 200_000_000;
const BIT_DEPTH_AT = 24;

export async function decode(bytes: Uint8Array): Promise<Bitmap> {
  const png = asBuffer(bytes);
  const { width, height } = pngSize(png);
  if (width * height > MAX_PIXELS)
    throw new Error(`the image is ${width}×${height} px; the limit is ${MAX_PIXELS / 1e6} megapixels`);
  return { width, height, data: decodeTrueColor(png) ?? (await decodeWithPngjs(png)) };
}

async function decodeWithPngjs(png: Buffer): Promise<Buffer> {
  const { PNG } = await import('pngjs');
  if (png[BIT_DEPTH_AT] !== 16) return PNG.sync.read(png).data;
  // The high byte. Rounding could give a value that is off by one over a whole area.
  return Buffer.from(
    Uint8Array.from(PNG.sync.read(png, { skipRescale: true }).data, (value) => value >> 8).buffer,
  );
}
