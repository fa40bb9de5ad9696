import type { Check } from '../../check/check.js';
import type { CompareContext } from '../../check/comparers/comparer.js';
import type { Comparison } from '../../compare/compare-bitmaps.js';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import type { Run } from '../run/run.js';

/** What the comparers need for one check. `referenceName` is for the error about an image that cannot be read. */
export function compareContextOf(
  { config, session, timing }: Run,
  { threshold, masks }: Check,
  referenceName: () => string,
): CompareContext {
  const compare: CompareContext['compareImages'] = async (expected, actual, options) => {
    const start = performance.now();
    try {
      return await session.images.compare(expected, actual, options);
    } catch (error) {
      throw new RouteproofError(
        `Could not compare the screenshot with the baseline ${referenceName()}: ${messageOf(error)}.`,
        { remedy: 'If that file is damaged, restore or delete it.' },
      );
    } finally {
      timing.compare += performance.now() - start;
    }
  };
  // A retry mostly gives the bytes of the first attempt again, so each pair of images is compared once.
  const compared = new WeakMap<Buffer, { actual: Buffer; comparison: Promise<Comparison> }>();
  return {
    threshold,
    masks,
    failOn: config.failOn ?? [],
    compareImages(expected, actual, options) {
      const last = compared.get(expected);
      if (last?.actual.equals(actual)) return last.comparison;
      const comparison = compare(expected, actual, options);
      compared.set(expected, { actual, comparison });
      return comparison;
    },
  };
}
