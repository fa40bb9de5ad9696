import type { Comparer } from './comparer.js';

/** The screenshot itself, apart from the check's masked rectangles. */
export const pixels: Comparer = {
  mustBeSteady: true,
  compare(reference, { png, scale }, { masks, compareImages }) {
    const ignore = masks
      .filter((mask) => 'rect' in mask)
      .map(({ rect: { x, y, width, height } }) => ({
        x: x * scale,
        y: y * scale,
        width: width * scale,
        height: height * scale,
      }));
    return compareImages(reference.png, png, ignore);
  },
};
