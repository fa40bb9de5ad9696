// An outcome in the user's words: its status, its error and its warnings.
import { problemsOnlyIn } from '../../check/attempts.js';
import type { Check } from '../../check/check.js';
import type { PageComparison } from '../../check/comparers/comparer.js';
import type { Captured } from '../../check/outcome.js';
import { excerpts } from '../../compare/explain/excerpts.js';
import { contentChanges } from '../../compare/off-screen/content-changes.js';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import { listSome } from '../../messages/wording.js';
import { describeRect } from '../../model/rect.js';
import { missingRouteMessage } from '../../plan/missing-routes.js';
import type { CheckResult, OutcomeWords } from '../run/check-result.js';
import type { Run } from '../run/run.js';
import type { Explained } from './explained.js';
import type { PreparedCheck } from './prepare-check.js';
import { shownDateWarning } from './shown-date.js';

const STATUSES = {
  same: 'pass',
  'within-threshold': 'changed',
  flaky: 'flaky',
  different: 'regression',
  'no-reference': 'new',
  unstable: 'error',
} as const;

const STATE_ABSENT = { skipped: 'The page does not have the element of this state.', isStateAbsent: true };

/**
 * The loss of a route or a state is an error until it is accepted. `needsAcceptance` tells how that is done: with an
 * acceptance, or else by `-u`, which removes the baselines.
 */
export async function describeOutcome(
  run: Run,
  prepared: PreparedCheck,
  explained: Explained,
  needsAcceptance: boolean,
): Promise<Partial<CheckResult>> {
  const { check, slot } = prepared;
  const { outcome } = explained;
  const removesBaselines = run.mode === 'all' && !needsAcceptance;
  switch (outcome.kind) {
    case 'reused':
      return { status: 'pass', reused: true };
    case 'state-absent':
      return STATE_ABSENT;
    case 'state-lost': {
      if (removesBaselines) return STATE_ABSENT;
      const where = slot.against ? ` on ${slot.against}` : '';
      const error = `The page had this state${where}, and has lost it. ${outcome.error.problem} If that is meant, run the tests with "-u".`;
      return { error, isOutdated: true };
    }
    case 'route-removed': {
      if (removesBaselines)
        return { status: 'new', warnings: ['The route is gone, and "-u" removes its baselines.'] };
      const error = await missingRouteMessage(run, check.route.path, slot.against);
      return needsAcceptance ? { error, isOutdated: true } : describeError(run, check, error);
    }
    case 'error':
      return describeError(run, check, outcome.error);
    default:
      return describeCaptured(run, prepared, outcome, explained);
  }
}

/** A plugin's `onError` may turn the error into a skip. */
export async function describeError(
  run: Run,
  { kind }: Check,
  thrown: unknown,
): Promise<Partial<OutcomeWords>> {
  if (run.isOver) return { skipped: 'The run was cancelled.' };
  const { site, lifecycle } = run.session;
  const error = new RouteproofError([messageOf(thrown), site.death()].filter(Boolean).join('\n'));
  const stage = kind === 'failed' || kind === 'missing' ? 'discover' : 'render';
  return (await lifecycle.suppresses(error, stage)) ? { skipped: error.message } : { error: error.message };
}

export function describeCaptured(
  { config }: Run,
  { slot }: Pick<PreparedCheck, 'slot'>,
  outcome: Captured,
  { changes, isOutdated }: Explained,
): OutcomeWords {
  const { attempt, comparison, lookup } = outcome;
  const warnings = comparison?.warnings ?? [];
  return {
    status: STATUSES[outcome.kind],
    share: comparison?.share ?? 0,
    error:
      outcome.kind === 'unstable'
        ? unstableError(outcome.comparison)
        : comparison?.errors.join('\n') || undefined,
    changes,
    differenceWarnings: outcome.kind === 'flaky' ? [...warnings, flakyWarning(outcome)] : warnings,
    baselineWarnings: slot.mayBeSaved(lookup.reference)
      ? [...(attempt.baselineWarnings ?? []), ...shownDateWarning(config, attempt.offScreen)]
      : undefined,
    redirectsTo: attempt.redirectsTo,
    isOutdated,
  };
}

function unstableError({ regions, errors, changes }: PageComparison): string {
  const where =
    regions.length > 0
      ? `The moving region is ${listSome(regions.map(describeRect), 3)}`
      : (errors[0]?.replace(/\.$/, '') ??
        `What moves is out of the screenshot, where a visitor scrolls to it: ${changes[0]?.description}`);
  return `The page is unstable: it does not hold still between screenshots. ${where}. Mask it with "ignore", or mock what feeds it.`;
}

function flakyWarning({ attempt, odd }: Extract<Captured, { kind: 'flaky' }>): string {
  const { regions = [], changes = [], errors = [] } = odd.comparison ?? {};
  const steadyContents = attempt.offScreen?.contents;
  const oddContents = odd.attempt.offScreen?.contents;
  const texts = steadyContents && oddContents ? contentChanges(steadyContents, oddContents) : [];
  // The other changes of off-screen content would repeat the texts.
  const named = changes.filter(({ kind }) => kind === 'finding' || texts.length === 0);
  const differences = [
    ...problemsOnlyIn(odd.attempt, attempt).map((problem) => `it had ${problem}`),
    ...errors,
    ...named.map(({ description }) => description),
    ...texts
      .map(({ from, to }) => excerpts(from, to))
      .map(({ from, to }) => `it showed "${to}" for "${from}"`),
    ...(regions.length > 0 ? [`it differed in ${listSome(regions.map(describeRect), 2)}`] : []),
  ];
  return `In the first attempt, ${differences.slice(0, 4).join('; ') || 'the page did not hold still'}.`;
}
