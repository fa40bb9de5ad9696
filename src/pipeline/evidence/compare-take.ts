import type { Take } from '../../capture/take/take-route.js';
import type { Comparison } from '../../compare/compare-bitmaps.js';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import type { Check } from '../plan/checks.js';
import { Run } from '../run/run.js';

/** Compares a take with a picture, apart from the check's rectangular masks. `name` is the expected picture's. */
export async function compareTake(
  { session, timing }: Run,
  { masks }: Check,
  { name, png: expected }: { name: string; png: Buffer },
  { png, scale }: Pick<Take, 'png' | 'scale'>,
): Promise<Comparison> {
  const start = performance.now();
  const ignore = masks
    .flatMap((mask) => ('rect' in mask ? mask.rect : []))
    .map(({ x, y, width, height }) => ({
      x: x * scale,
      y: y * scale,
      width: width * scale,
      height: height * scale,
    }));
  try {
    return await session.images.compare(expected, png, { ignore });
  } catch (error) {
    throw new RouteproofError(
      `Could not compare the picture with the baseline ${name}: ${messageOf(error)}. If that file is damaged, restore or delete it.`,
    );
  } finally {
    timing.compare += performance.now() - start;
  }
}
