import type { Rect } from '../../model/rect.js';
import type { Mask } from '../../model/route.js';
import type { Comparer } from './comparer.js';

/** The screenshot itself, apart from the check's masked rectangles. */
export const pixels: Comparer = {
  mustBeSteady: true,
  compare: (reference, { png, scale }, { masks, compareImages }) =>
    compareImages(reference.png, png, { ignore: maskedRects(masks, scale) }),
};

/** In the screenshot's pixels. */
export function maskedRects(masks: Mask[], scale: number): Rect[] {
  return masks
    .filter((mask) => 'rect' in mask)
    .map(({ rect: { x, y, width, height } }) => ({
      x: x * scale,
      y: y * scale,
      width: width * scale,
      height: height * scale,
    }));
}
