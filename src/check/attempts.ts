// When the attempts of a check agree, and how many it takes to know.
import type { Attempt } from '../capture/attempt/capture-route.js';
import type { OffScreenOptions } from '../capture/attempt/off-screen.js';
import { allowsShortCuts } from '../config/short-cuts.js';
import type { CaptureOptions } from './check.js';
import { isIdentical, isOutdated, type Look } from './compare.js';
import type { PageComparison } from './comparers/comparer.js';
import type { Agreement } from './outcome.js';
import type { Reference } from './reference.js';

/** If the first two attempts disagree, this many more must agree with the second. One could do so by chance. */
const TIE_BREAKERS = 2;

/** A check's first attempt, and the means to make and judge more. */
export interface Trial {
  reference?: Reference;
  first: Attempt;
  /** Of `first` with `reference`. */
  firstComparison?: PageComparison;
  retry(options: CaptureOptions): Promise<Attempt>;
  compare(reference: Reference, attempt: Attempt): Promise<PageComparison>;
  compareAttempts(earlier: Look, attempt: Attempt): Promise<PageComparison>;
  /** The screenshot may become a baseline, so it must be shown to hold still. */
  mayBeSaved: boolean;
  /** The screenshot is to become the baseline even if it matches. */
  mustBeSaved: boolean;
}

/** Makes as few retries as are needed to be sure. */
export async function attemptUntilSure(trial: Trial): Promise<Agreement> {
  const { reference, first, firstComparison, mayBeSaved } = trial;
  const firstMatches = firstComparison && !firstComparison.fails && !(await movesWithin(trial, first));
  if (reference && firstMatches) {
    const isCandidate =
      !isIdentical(firstComparison) || trial.mustBeSaved || (mayBeSaved && isOutdated(reference, first));
    if (!isCandidate || isComplete(first)) return agreementOf(first, firstComparison);
  }

  const second = await retry(trial);
  const moving = await movesWithin(trial, second);
  if (moving) return moving;
  const comparison = reference && (await trial.compare(reference, second));
  if (reference && comparison && !comparison.fails) {
    // A retry gets fonts and images in one fixed order. A first attempt that met another order is not flaky for that.
    const wasOutOfOrder = first.mediaRace === 'met' && problemsOnlyIn(first, second).length === 0;
    if (!firstMatches && !wasOutOfOrder)
      return {
        kind: 'flaky',
        attempt: second,
        comparison,
        odd: { attempt: first, comparison: firstComparison },
      };
    // If the reference has no off-screen content, the attempt's has yet to prove steady.
    if (reference.offScreen) return agreementOf(second, comparison);
  }

  // A baseline of release 1.0 has no off-screen content, and was made with fonts and images in any order.
  const mayHoldOtherOrder = reference && !reference.offScreen && first.mediaRace;
  if (mayHoldOtherOrder && comparison?.fails && !firstMatches && !mayBeSaved) {
    const unordered = await retry(trial, false);
    const unorderedComparison = await trial.compare(reference, unordered);
    if (!unorderedComparison.fails) return agreementOf(unordered, unorderedComparison);
  }

  const unstable = await confirmSecond(trial, second);
  if (unstable) return unstable;
  if (!comparison) return { kind: 'no-reference', attempt: second };
  return agreementOf(second, comparison, second.png.equals(first.png));
}

export function agreementOf(attempt: Attempt, comparison: PageComparison, isRepeated?: boolean): Agreement {
  if (comparison.fails) return { kind: 'different', attempt, comparison, isRepeated };
  return { kind: isIdentical(comparison) ? 'same' : 'within-threshold', attempt, comparison };
}

function retry(trial: Trial, holdsMedia = trial.first.mediaRace !== undefined): Promise<Attempt> {
  const { reference, first, mayBeSaved } = trial;
  // With `expected`, a screenshot of those bytes is kept before the page's layers are painted anew. A baseline of
  // release 1.0 holds the older paint, so it gets that chance in every attempt.
  const mayMatchAtOnce = !reference?.offScreen || reference.png.equals(first.png);
  return trial.retry({
    describe: true,
    offScreen: {},
    proveStill: mayBeSaved,
    earlier: first.previous ? undefined : first.png,
    expected: mayMatchAtOnce ? reference?.png : undefined,
    maskSizes: first.maskSizes,
    holdsMedia,
  });
}

/** Gives nothing if `second` agrees with the first attempt, or else with the attempts after it. */
async function confirmSecond(trial: Trial, second: Attempt): Promise<Agreement | undefined> {
  const { first } = trial;
  const hasOtherText =
    first.offScreen?.contents === undefined && first.offScreen?.textHash !== second.offScreen?.textHash;
  if (!hasOtherText && !(await disagreement(trial, first, second))) return undefined;
  for (let made = 0; made < TIE_BREAKERS; made++) {
    const next = await retry(trial);
    const unstable = (await movesWithin(trial, next)) ?? (await disagreement(trial, second, next));
    if (unstable) return unstable;
  }
  return undefined;
}

async function disagreement(trial: Trial, earlier: Look, attempt: Attempt): Promise<Agreement | undefined> {
  const comparison = await trial.compareAttempts(earlier, attempt);
  return comparison.fails ? { kind: 'unstable', attempt, earlier: earlier.png, comparison } : undefined;
}

/** For a page that gave a new screenshot each time within one load. */
async function movesWithin(trial: Trial, attempt: Attempt): Promise<Agreement | undefined> {
  return attempt.previous && disagreement(trial, { png: attempt.previous }, attempt);
}

/** A first attempt leaves out what only a difference needs, since most first attempts match. */
export function firstAttemptOptions(
  reference: Reference | undefined,
  threshold: number,
  expectsDifference: boolean,
): CaptureOptions {
  return {
    // A difference within the threshold is reported from this attempt, so it needs the elements.
    describe: threshold > 0,
    offScreen: beyondKnown(reference),
    expected: reference?.png,
    completeIfDifferent: expectsDifference,
  };
}

/** Asks only for the off-screen content that may differ from `known`. With no `known`, a retry follows anyway. */
export function beyondKnown(known?: Pick<Look, 'offScreen'>): OffScreenOptions {
  if (!allowsShortCuts()) return {};
  if (!known) return { knownContent: 'any' };
  const { offScreen } = known;
  if (!offScreen) return {};
  // `textHash` has the addresses of images, and not their bytes. Scroll screenshots show the images that a visitor reaches.
  const hasHiddenImage = offScreen.contents?.some(
    ({ image, shown, isReachable }) => image && shown === 0 && !isReachable,
  );
  return hasHiddenImage ? {} : { knownContent: offScreen.textHash };
}

/** Whether an attempt has all that a baseline holds. */
export function isComplete({ snapshot, offScreen }: Attempt): boolean {
  if (!offScreen) return true;
  return snapshot !== undefined && offScreen.contents !== undefined;
}

/** Whether an attempt is complete, and shows no sign of chance. */
export function isPlain(attempt: Attempt): boolean {
  return isComplete(attempt) && !attempt.previous && attempt.mediaRace !== 'met';
}

/** The failed requests and uncaught errors that `attempt` had, and `other` did not. */
export function problemsOnlyIn(attempt: Attempt, other: Attempt): string[] {
  return (attempt.problems ?? []).filter((problem) => !other.problems?.includes(problem));
}
