import type { Take, TakeOptions } from '../capture/take.js';
import type { Comparison } from '../compare/compare-bitmaps.js';

/** Takes a picture. A retake is made in a fresh context where the subject allows it. */
export type Shooter = (options: Partial<TakeOptions>, isRetake: boolean) => Promise<Take>;

export type Outcome =
  | { kind: 'matches' | 'differs'; take: Take; comparison: Comparison }
  | { kind: 'flaky'; take: Take; comparison: Comparison; odd: { png: Buffer; comparison?: Comparison } }
  | { kind: 'new'; take: Take }
  | { kind: 'unstable'; take: Take; earlier: Buffer; comparison: Comparison };

export interface Trial {
  shoot: Shooter;
  compare(expected: Buffer, actual: Take): Promise<Comparison>;
  baseline?: Buffer;
  threshold: number;
  /** The picture may become a baseline, so it must be shown to hold still. */
  mayBeSaved: boolean;
  /** It passed before, and what it loads is known to have changed since. */
  isSuspect: boolean;
}

/** Takes as few pictures as are needed to be sure of the outcome. It has no side effects of its own. */
export async function decide({
  shoot,
  compare,
  baseline,
  threshold,
  mayBeSaved,
  isSuspect,
}: Trial): Promise<Outcome> {
  const unstable = async (earlier: Buffer | undefined, take: Take): Promise<Outcome | undefined> => {
    const comparison = earlier && (await compare(earlier, take));
    return earlier && comparison && comparison.share > threshold
      ? { kind: 'unstable', take, earlier, comparison }
      : undefined;
  };

  // A difference within the threshold is reported from this take, so it needs the snapshot.
  const first = await shoot({ describe: threshold > 0 }, false);
  const retake = (): Promise<Take> =>
    shoot({ describe: true, proveStill: mayBeSaved, maskSizes: first.maskSizes }, true);
  // Other bytes then nearly always mean other pixels, so the retake need not wait for the comparison.
  const early = isSuspect && threshold === 0 && !baseline?.equals(first.png) ? retake() : undefined;
  early?.catch(() => undefined);
  const firstComparison = baseline && (await compare(baseline, first));
  if (firstComparison && firstComparison.share <= threshold && !(await unstable(first.previous, first))) {
    return { kind: 'matches', take: first, comparison: firstComparison };
  }

  const second = await (early ?? retake());
  const moving = await unstable(second.previous, second);
  if (moving) return moving;
  const comparison = second.png.equals(first.png)
    ? firstComparison
    : baseline && (await compare(baseline, second));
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
