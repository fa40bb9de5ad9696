// The one path of a check:  cached pass? → reference → attempt → compare → retry.
import { StepError } from '../capture/attempt/enter-state.js';
import type { EarlierPass } from '../reuse/reuse-cache.js';
import { attemptUntilSure, firstAttemptOptions, isPlain, type Trial } from './attempts.js';
import type { Capturer, RouteCheck, SpecCheck } from './check.js';
import { compareAttempts, compareWithReference, isIdentical } from './compare.js';
import type { CompareContext } from './comparers/comparer.js';
import type { Outcome, Unconfirmed } from './outcome.js';
import type { Lookup, ReferenceSlot } from './reference.js';

/** A check, with all that `examine` needs to decide it. */
export interface Examination {
  check: RouteCheck | SpecCheck;
  /** Captures the site's side. */
  capture: Capturer;
  slot: ReferenceSlot;
  compareContext: CompareContext;
  /** Missing if the check's passes may not be reused. */
  cache?: {
    read(): Promise<EarlierPass | undefined>;
    /** Whether the site would give the page of that pass again. */
    isFresh(pass: EarlierPass): Promise<boolean>;
  };
  /** Many checks of the batch have failed, so a first attempt that differs should be complete at once. */
  expectsDifference: boolean;
}

/** Decides how a check's page stands to its reference. Writes no baseline, words no message, and never throws. */
export function examine(examination: Examination): Promise<Outcome | Unconfirmed> {
  const { slot, capture } = examination;
  return orFailure(
    examination,
    async () => (await fromCache(examination)) ?? (await lookOnce(examination, await slot.find(capture))),
  );
}

async function fromCache({ cache, slot }: Examination): Promise<Outcome | undefined> {
  const pass = await cache?.read();
  if (!pass || !(await slot.confirms?.(pass)) || !(await cache?.isFresh(pass))) return undefined;
  return pass.isStateAbsent ? { kind: 'state-absent' } : { kind: 'reused', pass };
}

/** A route's difference is handed back before its retry, since the batch may know its cause already. */
async function lookOnce(examination: Examination, lookup: Lookup): Promise<Outcome | Unconfirmed> {
  const { check } = examination;
  const trial = await startTrial(examination, lookup);
  const { first, firstComparison: comparison } = trial;
  if (!comparison?.fails || check.kind !== 'route' || check.negated || trial.mayBeSaved)
    return makeSure(examination, lookup, trial);
  const mayStand = isPlain(first) && comparison.errors.length === 0 && (lookup.provisional?.isPlain ?? true);
  return {
    kind: 'unconfirmed',
    presumed: mayStand ? { kind: 'different', attempt: first, comparison, lookup } : undefined,
    retry: () => orFailure(examination, () => makeSure(examination, lookup, trial)),
  };
}

/** Retries each side until it is sure. Two sides whose first attempts are identical need no retry. */
async function makeSure(examination: Examination, lookup: Lookup, trial: Trial): Promise<Outcome> {
  const { first, firstComparison } = trial;
  if (lookup.provisional && (first.previous || !firstComparison || !isIdentical(firstComparison))) {
    const sure = await lookup.provisional.confirm();
    return makeSure(examination, sure, await startTrial(examination, sure));
  }
  return { ...(await attemptUntilSure(trial)), lookup };
}

/** Makes the first attempt, unless the lookup has one, and compares it with the reference. */
async function startTrial(examination: Examination, lookup: Lookup): Promise<Trial> {
  const { check, slot, cache, compareContext, expectsDifference } = examination;
  const { reference, captureOptions } = lookup;
  const mayBeSaved = slot.mayBeSaved(reference);
  const capture: Capturer = (options, isRetry) => {
    // Only these attempts can end in the cache: a match, a state that is absent, and a future baseline.
    const mayBeCached = isRetry ? mayBeSaved : Boolean(reference ?? check.key.state);
    const record = cache !== undefined && mayBeCached;
    return examination.capture({ ...options, ...captureOptions, record }, isRetry);
  };
  const options = firstAttemptOptions(reference, check.threshold, expectsDifference && !mayBeSaved);
  const first = lookup.first ?? (await capture(options, false));
  return {
    reference,
    first,
    firstComparison: reference && (await compareWithReference(reference, first, compareContext)),
    retry: (retryOptions) => capture(retryOptions, true),
    compare: (expected, attempt) => compareWithReference(expected, attempt, compareContext),
    compareAttempts: (earlier, attempt) => compareAttempts(earlier, attempt, compareContext),
    mayBeSaved,
    mustBeSaved: slot.mustBeSaved === true,
  };
}

async function orFailure<Result>(
  { check, slot }: Examination,
  work: () => Promise<Result>,
): Promise<Result | Outcome> {
  try {
    return await work();
  } catch (error) {
    // A route must have the states that it names itself. The config's shared states apply only where they fit.
    if (!(error instanceof StepError && error.isLacking) || check.key.state?.kind === 'own')
      return { kind: 'error', error };
    return slot.hasState(error).then(
      (hadState): Outcome =>
        hadState ? { kind: 'state-lost', error } : { kind: 'state-absent', dependencies: error.dependencies },
      (baseError: unknown): Outcome => ({ kind: 'error', error: baseError }),
    );
  }
}
