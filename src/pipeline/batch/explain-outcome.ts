import { decodeScreenshot, encodeScreenshot } from '../../baselines/format.js';
import { isIdentical, isOutdated, metadataOf } from '../../check/compare.js';
import { isCaptured, type Captured, type Outcome } from '../../check/outcome.js';
import type { Change } from '../../model/results.js';
import type { Run } from '../run/run.js';
import type { Explained } from './explained.js';
import type { PreparedCheck } from './prepare-check.js';

/** Finds the causes of an outcome's difference, if it has one. */
export async function explainOutcome(
  run: Run,
  prepared: PreparedCheck,
  outcome: Outcome,
): Promise<Explained> {
  if (!isCaptured(outcome)) return { outcome };
  const { check, slot } = prepared;
  const { attempt, comparison, lookup } = outcome;
  const isReplaced = isToBeReplaced(run, prepared, outcome);
  if (comparison && isIdentical(comparison) && !isReplaced) return { outcome };

  const { key, spec, route } = check;
  const metadata = {
    key,
    renderer: await prepared.renderer(),
    spec,
    via: route.discoveredVia,
    ...metadataOf(attempt),
  };
  const stored = encodeScreenshot(attempt.png, metadata, attempt.snapshot, attempt.offScreen);
  if (!comparison || outcome.kind === 'unstable') return { outcome, stored };

  const causes = comparison.regions.length
    ? await run.explainer.explain({
        subject: key.subject,
        screen: check.title,
        // What `-u` replaces needs no proof.
        withPage: slot.mayBeSaved(lookup.reference) ? undefined : prepared.pageOf?.(attempt),
        regions: comparison.regions,
        before: lookup.reference?.snapshot(),
        // From `stored`, since that has the secrets taken out.
        after: decodeScreenshot(stored).snapshot(),
      })
    : [];
  const isAmongCauses = ({ kind, from, to }: Change): boolean =>
    causes.some((cause) => cause.kind === kind && cause.from === from && cause.to === to);
  const others = comparison.changes.filter((change) => !isAmongCauses(change));
  return { outcome, stored, isOutdated: isReplaced, changes: [...causes, ...others] };
}

function isToBeReplaced({ config }: Run, { slot }: PreparedCheck, outcome: Captured): boolean {
  const { reference } = outcome.lookup;
  // `-u` keeps a baseline whose pixels are within the threshold, unless `failOn` makes that a failure.
  if (outcome.kind === 'within-threshold')
    return outcome.comparison.share === 0 || config.failOn?.includes('changed') === true;
  if (outcome.kind !== 'same' || !reference || !slot.mayBeSaved(reference)) return false;
  return slot.mustBeSaved === true || isOutdated(reference, outcome.attempt);
}
