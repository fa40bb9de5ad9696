// The side effects of an outcome: the report's images, the run's warnings, and the reuse cache.
import { gapsOf, isOutdated, referenceOf } from '../../check/compare.js';
import type { PageComparison } from '../../check/comparers/comparer.js';
import { titleOfPair } from '../../check/comparers/scrolled-content.js';
import { isCaptured } from '../../check/outcome.js';
import { pageFactsOf } from '../../check/page-facts.js';
import type { StoredScrollPair } from '../../report/results.js';
import { sha256 } from '../../system/hash.js';
import type { OutcomeFiles } from '../run/check-result.js';
import type { Run } from '../run/run.js';
import type { Batch } from './batch.js';
import type { Explained } from './explained.js';
import type { PreparedCheck } from './prepare-check.js';

/** A screenshot that is identical to its reference is not saved. */
export function saveImages(run: Run, stem: string, { outcome, stored }: Explained): OutcomeFiles {
  if (!isCaptured(outcome)) return { images: {} };
  const { files } = run;
  const { comparison } = outcome;
  const baseline = outcome.lookup.reference?.png;
  const odd = outcome.kind === 'flaky' ? outcome.odd : undefined;
  const oddStem = `${stem}-first-take`;
  const oddImages =
    odd && files.saveImages(oddStem, { baseline, current: odd.attempt.png, diff: odd.comparison?.diff });
  if (!stored) {
    const scrollPairs = saveScrollPairs(run, oddStem, odd?.comparison);
    return { images: {}, oddImages, regions: odd?.comparison?.regions, scrollPairs };
  }
  const shown = {
    oddImages,
    regions: comparison?.regions,
    scrollPairs: saveScrollPairs(run, stem, comparison),
  };
  const pngs = { baseline, current: stored, diff: comparison?.diff };
  return outcome.kind === 'unstable'
    ? { ...shown, images: files.saveImages(stem, { ...pngs, baseline: outcome.earlier }, 'earlier') }
    : { ...shown, images: files.saveImages(stem, pngs), candidateHash: sha256(stored) };
}

function saveScrollPairs(
  { files }: Run,
  stem: string,
  comparison?: PageComparison,
): StoredScrollPair[] | undefined {
  return comparison?.scrollPairs.map((pair, index) => ({
    title: titleOfPair(pair),
    images: files.saveImages(`${stem}-view${index + 1}`, {
      baseline: pair.before,
      current: pair.after,
      diff: pair.diff,
    }),
  }));
}

/** Tells the run what an old baseline cannot check, and why a baseline may differ through no change of the site. */
export async function warnOfReference(
  run: Run,
  prepared: PreparedCheck,
  explained: Explained,
): Promise<void> {
  const { outcome, stored } = explained;
  if (outcome.kind === 'reused') outcome.pass.gaps?.forEach((gap) => run.warn(gap));
  if (!isCaptured(outcome)) return;
  const { reference } = outcome.lookup;
  if (stored && !explained.isOutdated && outcome.kind !== 'unstable') {
    const warning = await prepared.slot.warningFor?.(reference, await prepared.renderer());
    if (warning) run.warn(warning);
  }
  if (reference?.hash && !isBecomingBaseline(prepared, explained))
    gapsOf(reference, outcome.attempt).forEach((gap) => run.warn(gap));
}

/** Remembers a page that matches its reference, or that is about to become the baseline. */
export async function rememberPass(
  prepared: PreparedCheck,
  explained: Explained,
  batch: Batch,
): Promise<void> {
  const { cache } = prepared;
  const { outcome, stored } = explained;
  if (outcome.kind === 'state-absent' && outcome.dependencies)
    await cache?.write({
      dependencies: outcome.dependencies,
      isStateAbsent: true,
      warnings: [],
      consoleErrors: [],
    });
  if (!cache || !isCaptured(outcome) || outcome.kind === 'flaky') return;
  const { attempt } = outcome;
  const matched = outcome.kind === 'same' && !stored ? outcome.lookup.reference : undefined;
  // The pass of a future baseline is kept under that baseline's hash, so it counts only once the file is written.
  const future =
    stored && isBecomingBaseline(prepared, explained)
      ? { ...referenceOf(attempt), hash: sha256(stored) }
      : undefined;
  const reference = matched ?? future;
  if (!reference || !attempt.dependencies) return;
  await cache.write({
    ...pageFactsOf(attempt, reference),
    dependencies: attempt.dependencies,
    coverage: await batch.freshness.coverageOf(attempt),
    baselineHash: reference.hash,
    isOutdated: isOutdated(reference, attempt),
    gaps: reference.hash ? gapsOf(reference, attempt) : undefined,
  });
}

function isBecomingBaseline({ slot }: PreparedCheck, { outcome, stored }: Explained): boolean {
  if (!stored || !isCaptured(outcome) || outcome.kind === 'unstable') return false;
  return slot.mayBeSaved(outcome.lookup.reference);
}
