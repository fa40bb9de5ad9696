import { describeUrl, findAll } from '../dom/tree.js';
import type { Settling, SettleStep } from './step.js';

/** Waits until images have arrived, and those that the browser decodes in the background are decoded. */
export function images(settling: Settling): SettleStep {
  const decoded = new WeakMap<HTMLImageElement, string>();
  const all = (): HTMLImageElement[] => findAll<HTMLImageElement>('img');
  return {
    name: 'images',
    work() {
      const fresh = all().filter(
        (image) => image.decoding === 'async' && image.complete && decoded.get(image) !== image.currentSrc,
      );
      for (const image of fresh) {
        decoded.set(image, image.currentSrc);
        // The requests step waits for it. A broken image is captured as broken.
        image.decode().catch(() => undefined);
      }
      return fresh.length > 0;
    },
    waitingFor: () =>
      all()
        .filter((image) => !image.complete && !settling.abandoned.includes(image.currentSrc || image.src))
        .map((image) => describeUrl(image.currentSrc || image.src)),
    patience: 5000,
    giveUp: (awaited) => settling.warnings.add(`Went on without the image ${awaited.join(', ')}.`),
  };
}
