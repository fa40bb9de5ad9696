import type { Take } from '../../capture/take/take-route.js';
import type { Comparison } from '../../compare/compare-bitmaps.js';
import type { Taker } from '../plan/checks.js';

/** What the takes of one check come to, with the take that stands for them. */
export type Takes =
  | { kind: 'matches' | 'differs'; take: Take; comparison: Comparison }
  | { kind: 'flaky'; take: Take; comparison: Comparison; odd: { png: Buffer; comparison?: Comparison } }
  | { kind: 'new'; take: Take }
  | { kind: 'unstable'; take: Take; earlier: Buffer; comparison: Comparison };

export interface Trial {
  take: Taker;
  compare(expected: Buffer, actual: Take): Promise<Comparison>;
  expected?: Buffer;
  threshold: number;
  /** The picture may become a baseline, so it must be shown to hold still. */
  mayBeSaved: boolean;
  /** It passed before, and what it loads is known to have changed since. */
  isSuspect: boolean;
}

/** Takes as few pictures as are needed to be sure. It has no side effects of its own. */
export async function takeUntilSure({
  take: takeOne,
  compare,
  expected,
  threshold,
  mayBeSaved,
  isSuspect,
}: Trial): Promise<Takes> {
  const unstable = async (earlier: Buffer | undefined, take: Take): Promise<Takes | undefined> => {
    const comparison = earlier && (await compare(earlier, take));
    return earlier && comparison && comparison.share > threshold
      ? { kind: 'unstable', take, earlier, comparison }
      : undefined;
  };

  // A difference within the threshold is reported from this take, so it needs the snapshot.
  const first = await takeOne({ describe: threshold > 0 }, false);
  const retake = (): Promise<Take> =>
    takeOne({ describe: true, proveStill: mayBeSaved, maskSizes: first.maskSizes }, true);
  // Other bytes then nearly always mean other pixels, so the retake need not wait for the comparison.
  const early = isSuspect && threshold === 0 && !expected?.equals(first.png) ? retake() : undefined;
  early?.catch(() => undefined);
  const firstComparison = expected && (await compare(expected, first));
  if (firstComparison && firstComparison.share <= threshold && !(await unstable(first.previous, first))) {
    return { kind: 'matches', take: first, comparison: firstComparison };
  }

  const second = await (early ?? retake());
  const moving = await unstable(second.previous, second);
  if (moving) return moving;
  const comparison = second.png.equals(first.png)
    ? firstComparison
    : expected && (await compare(expected, second));
  if (comparison && comparison.share <= threshold)
    return { kind: 'flaky', take: second, comparison, odd: { png: first.png, comparison: firstComparison } };

  // If the first take was the odd one out, later ones agree with the second. One could do so by chance.
  for (let left = (await unstable(first.png, second)) ? 2 : 0; left > 0; left--) {
    const next = await retake();
    const fault = (await unstable(next.previous, next)) ?? (await unstable(second.png, next));
    if (fault) return fault;
  }
  return comparison ? { kind: 'differs', take: second, comparison } : { kind: 'new', take: second };
}
