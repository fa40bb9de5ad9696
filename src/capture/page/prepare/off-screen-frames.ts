// Chromium does not paint a cross-origin frame while it is off the screen. So each such frame is moved
// onto the screen, captured, and that screenshot is laid over its place.
import { overlaps, type Rect } from '../../../model/rect.js';
import { quietly } from '../dom/activity.js';
import { bitmapOf, penOf } from '../dom/bitmaps.js';
import { nextFrame } from '../dom/natives.js';
import { boxOf, findAll, isShown, screenBox } from '../dom/tree.js';
import { Undo } from '../dom/undo.js';
import { layOver } from './masks.js';

const shifting = new Undo();

export function offScreenFrames(clip: Rect): Rect[] {
  return findAll<HTMLIFrameElement>('iframe')
    .filter(
      (frame) => isShown(frame) && (!frame.contentDocument || frame.contentDocument.querySelector('iframe')),
    )
    .map(boxOf)
    .filter((box) => overlaps(box, clip) && !overlaps(box, screenBox()));
}

/** Moves the page so that `box` is in the screen's corner. Scrolling there would bring sticky bars along. */
export async function bringOnScreen({ x, y }: Rect, undo: Undo): Promise<void> {
  undo.add(() => shifting.run());
  quietly(() => shifting.restyle(document.documentElement, { translate: `${-x}px ${-y}px` }));
  await nextFrame();
  await nextFrame();
}

export async function coverWithScreenshot(box: Rect, base64: string, undo: Undo): Promise<void> {
  // A canvas, since a Content-Security-Policy may forbid an image from data.
  const bitmap = await bitmapOf(base64);
  const canvas = Object.assign(document.createElement('canvas'), {
    width: bitmap.width,
    height: bitmap.height,
  });
  penOf(canvas)?.drawImage(bitmap, 0, 0);
  shifting.run();
  quietly(() => layOver(canvas, box, undo));
}
