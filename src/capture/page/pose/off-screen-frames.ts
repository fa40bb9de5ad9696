// Chromium does not paint a cross-origin frame while it is off the screen. So each such frame is moved
// onto the screen, pictured, and that picture is laid over its place.
import { overlaps, type Rect } from '../../../model/rect.js';
import { quietly } from '../dom/activity.js';
import { nextFrame } from '../dom/natives.js';
import { boxOf, findAll, isShown } from '../dom/tree.js';
import { Undo } from '../dom/undo.js';
import { layOver } from './masks.js';

const shifting = new Undo();

export function offScreenFrames(clip: Rect): Rect[] {
  const screen = { x: 0, y: 0, width: innerWidth, height: innerHeight };
  return findAll<HTMLIFrameElement>('iframe')
    .filter(
      (frame) => isShown(frame) && (!frame.contentDocument || frame.contentDocument.querySelector('iframe')),
    )
    .map(boxOf)
    .filter((box) => overlaps(box, clip) && !overlaps(box, screen));
}

/** Moves the page so that `box` is in the screen's corner. Scrolling there would bring sticky bars along. */
export async function bringOnScreen({ x, y }: Rect, undo: Undo): Promise<void> {
  undo.add(() => shifting.run());
  quietly(() => shifting.restyle(document.documentElement, { translate: `${-x}px ${-y}px` }));
  await nextFrame();
  await nextFrame();
}

export async function coverWithPicture(box: Rect, base64: string, undo: Undo): Promise<void> {
  // A canvas, since a Content-Security-Policy may forbid an image from data.
  const bitmap = await realCreateImageBitmap(
    new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]),
  );
  const canvas = Object.assign(document.createElement('canvas'), {
    width: bitmap.width,
    height: bitmap.height,
  });
  getContext.call(canvas, '2d')?.drawImage(bitmap, 0, 0);
  shifting.run();
  quietly(() => layOver(canvas, box, undo));
}

// Taken before they are wrapped to track the page's use of them.
const realCreateImageBitmap = window.createImageBitmap.bind(window);
const getContext: (this: HTMLCanvasElement, type: '2d') => CanvasRenderingContext2D | null =
  HTMLCanvasElement.prototype.getContext;
