import type { Attempt } from '../../capture/attempt/capture-route.js';
import type { OffScreenOptions } from '../../capture/attempt/off-screen.js';
import type { Comparison } from '../../compare/compare-bitmaps.js';
import { findingsDiffer } from '../../compare/findings.js';
import { needsOffScreen } from '../../compare/off-screen/visibility.js';
import type { Taker } from '../plan/checks.js';
import type { Compared, TakeComparison } from './compare-take.js';

/** What the takes of one check come to, with the take that stands for them. */
export type Takes =
  | {
      kind: 'matches' | 'differs';
      take: Attempt;
      comparison: TakeComparison;
      /** The retake gave the first take's bytes. */
      isRepeated?: boolean;
    }
  | {
      kind: 'flaky';
      take: Attempt;
      comparison: TakeComparison;
      odd: { take: Attempt; comparison?: TakeComparison };
    }
  | { kind: 'new'; take: Attempt }
  | { kind: 'unstable'; take: Attempt; earlier: Buffer; comparison: TakeComparison };

export interface Trial {
  take: Taker;
  /** `pixels` is the comparison of the two PNGs, if that is known. */
  compare(expected: Compared, actual: Attempt, pixels?: Comparison): Promise<TakeComparison>;
  expected?: Compared;
  threshold: number;
  /** The picture may become a baseline, so it must be shown to hold still. */
  mayBeSaved: boolean;
  /** It passed before, and what it loads is known to have changed since. */
  isSuspect: boolean;
  /** It is to become the baseline even if it matches. */
  isRenewed: boolean;
  /** Its part in the batch's sample of retakes. */
  sample?: {
    isOpen(): boolean;
    enter(): void;
    spares(first: Attempt, comparison: TakeComparison): Promise<boolean>;
  };
}

/** Takes as few pictures as are needed to be sure. It has no side effects of its own. */
export async function takeUntilSure({
  take: takeOne,
  compare,
  expected,
  threshold,
  mayBeSaved,
  isSuspect,
  isRenewed,
  sample,
}: Trial): Promise<Takes> {
  const unstable = async (earlier: Compared, take: Attempt): Promise<Takes | undefined> => {
    const comparison = await compare(earlier, take);
    return comparison.fails ? { kind: 'unstable', take, earlier: earlier.png, comparison } : undefined;
  };
  const moving = async (take: Attempt): Promise<Takes | undefined> =>
    take.previous && unstable({ png: take.previous }, take);

  // A difference within the threshold is reported from this take, so it needs the snapshot.
  const differs = (png: Buffer): boolean => expected !== undefined && !expected.png.equals(png);
  // A spec's own page is in no sample. Its options go to another process, which no function can.
  const inFull = sample && ((png: Buffer): boolean => sample.isOpen() && differs(png));
  const first = await takeOne(
    { describe: threshold > 0, offScreen: sparing(expected), inFull, expected: expected?.png },
    false,
  );
  const mayBeSpared = sample?.isOpen() === true && isComplete(first);
  if (differs(first.png) && !mayBeSpared) sample?.enter();
  const retake = (holdsMedia = first.mediaRace !== undefined): Promise<Attempt> =>
    takeOne(
      {
        describe: true,
        offScreen: {},
        proveStill: mayBeSaved,
        earlier: first.previous ? undefined : first.png,
        // A baseline with no survey was made before layers were painted anew, so it gets another chance.
        expected: expected?.offScreen && differs(first.png) ? undefined : expected?.png,
        maskSizes: first.maskSizes,
        holdsMedia,
      },
      true,
    );
  // Other bytes then nearly always mean other pixels, so the retake need not wait for the comparison.
  const early = isSuspect && threshold === 0 && differs(first.png) && !mayBeSpared ? retake() : undefined;
  early?.catch(() => undefined);
  const firstComparison = expected && (await compare(expected, first));
  const firstMatches = firstComparison && !firstComparison.fails && !(await moving(first));
  if (firstMatches) {
    const isCandidate =
      firstComparison.share > 0 ||
      firstComparison.unseen.length > 0 ||
      isRenewed ||
      (mayBeSaved &&
        (lacksSurvey(expected, first) || findingsDiffer(first.inspection, expected.knownFindings)));
    if (!isCandidate || isComplete(first))
      return { kind: 'matches', take: first, comparison: firstComparison };
  }
  if (firstComparison?.fails && mayBeSpared) {
    if (await sample.spares(first, firstComparison))
      return { kind: 'differs', take: first, comparison: firstComparison };
    sample.enter();
  }

  const second = await (early ?? retake());
  const fault = await moving(second);
  if (fault) return fault;
  const isRepeated = second.png.equals(first.png);
  const comparison =
    expected && (await compare(expected, second, isRepeated ? firstComparison?.pixels : undefined));
  if (comparison && !comparison.fails) {
    // The retake is made in one fixed order of arrival. A first take that met another is no sign of a flaky page.
    const wasOutOfOrder = first.mediaRace === 'met' && mishapsOnlyIn(first, second).length === 0;
    if (!firstMatches && !wasOutOfOrder)
      return { kind: 'flaky', take: second, comparison, odd: { take: first, comparison: firstComparison } };
    // Nothing was compared with what only the survey shows, so that has yet to prove steady.
    if (expected.offScreen) return { kind: 'matches', take: second, comparison };
  }

  // A baseline with no survey was made before retakes had a fixed order.
  if (
    comparison?.fails &&
    expected &&
    !expected.offScreen &&
    first.mediaRace &&
    !firstMatches &&
    !mayBeSaved
  ) {
    const plain = await retake(false);
    const asThen = await compare(expected, plain);
    if (!asThen.fails) return { kind: 'matches', take: plain, comparison: asThen };
  }

  // If the first take was the odd one out, later ones agree with the second. One could do so by chance.
  const isUnsure =
    first.offScreen?.contents === undefined && first.offScreen?.textHash !== second.offScreen?.textHash;
  for (let left = isUnsure || (await unstable(first, second)) ? 2 : 0; left > 0; left--) {
    const next = await retake();
    const fault = (await moving(next)) ?? (await unstable(second, next));
    if (fault) return fault;
  }
  return comparison
    ? { kind: comparison.fails ? 'differs' : 'matches', take: second, comparison, isRepeated }
    : { kind: 'new', take: second };
}

/** A first take looks only into what may differ from the expected picture. With none, a retake follows anyway. */
export function sparing(expected?: Compared): OffScreenOptions {
  if (!expected) return { knownContent: 'any', knownHashes: 'any' };
  const { offScreen: survey } = expected;
  if (!survey) return { knownHashes: 'any' };
  // The hash has the addresses of images, and not their bytes. Those in an area are under its seal.
  const hasUnseenImage = survey.contents?.some(
    ({ image, shown, isReachable }) => image && shown === 0 && !isReachable,
  );
  return {
    knownContent: hasUnseenImage ? undefined : survey.textHash,
    knownHashes: survey.containers.flatMap(({ contentHash: seal }) => seal ?? []),
  };
}

/** Whether a take has all that a baseline holds. */
export function isComplete({ snapshot, offScreen: survey }: Attempt): boolean {
  return (
    !survey ||
    (snapshot !== undefined &&
      survey.contents !== undefined &&
      survey.containers.every(({ screenshots: views }) => views))
  );
}

/** Whether the expected picture is judged by its pixels alone, although the page has more to check. */
export function lacksSurvey(expected: Compared | undefined, { offScreen: survey }: Attempt): boolean {
  return expected !== undefined && !expected.offScreen && survey !== undefined && needsOffScreen(survey);
}

export function mishapsOnlyIn({ problems: mishaps = [] }: Attempt, other: Attempt): string[] {
  return mishaps.filter((mishap) => !other.problems?.includes(mishap));
}
