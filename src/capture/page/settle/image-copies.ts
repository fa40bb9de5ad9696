// Chromium shrinks an image from whichever larger size of it was drawn before. So the pixels of one that is
// shown in two sizes depend on the order of drawing, unless each size has a copy of its own.
import { findAll } from '../dom/tree.js';
import { copyOf } from '../protocol.js';
import type { Settling, SettleStep } from './step.js';

/** The images that are shrunk by half or more, and shown in another size too, by address and size. */
export function imagesInSeveralSizes(): HTMLImageElement[][] {
  const byAddress = new Map<string, Map<string, HTMLImageElement[]>>();
  for (const image of findAll<HTMLImageElement>('img')) {
    if (!/^https?:/.test(image.currentSrc) || /\.svg\b/.test(image.currentSrc) || image.offsetWidth === 0)
      continue;
    const sizes = byAddress.get(image.currentSrc) ?? new Map<string, HTMLImageElement[]>();
    const size = `${image.offsetWidth} ${image.offsetHeight}`;
    byAddress.set(image.currentSrc, sizes.set(size, [...(sizes.get(size) ?? []), image]));
  }
  const isShrunk = ([image]: HTMLImageElement[]): boolean =>
    image !== undefined && image.naturalWidth >= 2 * image.offsetWidth * devicePixelRatio;
  return [...byAddress.values()].flatMap((sizes) =>
    sizes.size > 1 ? [...sizes.values()].filter(isShrunk) : [],
  );
}

export function imageCopies({ options, undo }: Settling): SettleStep {
  let isDone = !options.copiesImages;
  return {
    name: 'images',
    endsTurn: true,
    raisesEvents: true,
    work() {
      if (isDone) return false;
      isDone = true;
      const groups = imagesInSeveralSizes();
      groups.forEach((images, index) => {
        for (const image of images) {
          const { width, height } = getComputedStyle(image);
          undo.restyle(image, {
            width,
            height,
            content: `url(${JSON.stringify(copyOf(image.currentSrc, index))})`,
          });
        }
      });
      // This makes the browser ask for them now.
      document.documentElement.getBoundingClientRect();
      return groups.length > 0;
    },
  };
}
