// One check of a batch: first its outcome, then the side effects, then the words. No baseline is touched here.
import type { Check } from '../../check/check.js';
import { examine } from '../../check/examine.js';
import { isCaptured, type Outcome } from '../../check/outcome.js';
import { pageFactsOf } from '../../check/page-facts.js';
import { SKIPPED_BY_PRERENDERER } from '../../capture/route-pages.js';
import { RouteproofError } from '../../messages/errors.js';
import { encodeScreenshot } from '../../baselines/format.js';
import type { CheckResult, PageReport } from '../run/check-result.js';
import type { Run } from '../run/run.js';
import type { Batch } from './batch.js';
import { describeError, describeOutcome } from './describe-outcome.js';
import { explainOutcome } from './explain-outcome.js';
import type { Explained } from './explained.js';
import { prepareCheck, type PreparedCheck } from './prepare-check.js';
import { rememberPass, saveImages, warnOfReference } from './save-outcome.js';

/** Never throws: an error is a result. */
export async function runCheck(run: Run, check: Check, batch: Batch): Promise<CheckResult> {
  const timestamp = Date.now();
  const stem = run.files.stemFor(check.id);
  const found = await resultOf(run, check, stem, batch).catch((error: unknown) =>
    describeError(run, check, error),
  );
  return {
    status: 'error',
    share: 0,
    images: {},
    warnings: [],
    consoleErrors: [],
    ...found,
    check,
    stem,
    timestamp,
    duration: Date.now() - timestamp,
  };
}

async function resultOf(run: Run, check: Check, stem: string, batch: Batch): Promise<Partial<CheckResult>> {
  if (check.kind === 'failed') throw new RouteproofError(check.error);
  const prepared = await prepareCheck(run, check, batch);
  if (!prepared) return { skipped: SKIPPED_BY_PRERENDERER };
  const { slot, examination } = prepared;

  const explained = await batch.sample.confirm(
    examination ? await examine(examination) : { kind: 'route-removed' },
    (outcome) => explainOutcome(run, prepared, outcome),
  );
  const { outcome } = explained;
  const change = await slot.acceptanceOf?.(outcome, examination);

  const files = saveImages(run, stem, explained);
  const page = reportPage(run, stem, outcome);
  const reference = await keepReference(run, stem, prepared, explained);
  await warnOfReference(run, prepared, explained);
  await rememberPass(prepared, explained, batch);

  const words = await describeOutcome(run, prepared, explained, change !== undefined);
  return { slot, change, ...reference, ...files, ...page, ...words };
}

function reportPage(run: Run, stem: string, outcome: Outcome): Partial<PageReport> {
  if (outcome.kind !== 'reused' && !isCaptured(outcome)) return {};
  const { warnings, consoleErrors, visibility, html, findings } =
    outcome.kind === 'reused' ? outcome.pass : pageFactsOf(outcome.attempt, outcome.lookup.reference);
  const ofReference = outcome.kind === 'no-reference' ? outcome.lookup.warning : undefined;
  return {
    warnings: ofReference ? [...warnings, ofReference] : warnings,
    consoleErrors,
    visibility,
    findings,
    htmlFile: html === undefined ? undefined : run.files.saveScratch(`${stem}.html`, html),
  };
}

/** A baseline can be read again from its file. Any other reference is put on disk, if a plugin may ask for it. */
async function keepReference(
  { files, isWatchedByPlugins }: Run,
  stem: string,
  { check, slot }: PreparedCheck,
  { outcome }: Explained,
): Promise<Pick<CheckResult, 'readReference' | 'baselineHash'>> {
  // Another test may have written a baseline since, which this check was not compared with.
  const baseline = outcome.kind === 'no-reference' ? undefined : await slot.baseline?.();
  if (baseline) return { readReference: baseline.read, baselineHash: baseline.hash };
  const reference = isCaptured(outcome) ? outcome.lookup.reference : undefined;
  if (!reference || !isWatchedByPlugins) return {};
  const { png, metadata, offScreen } = reference;
  const bytes = encodeScreenshot(png, { key: check.key, ...metadata }, reference.snapshot(), offScreen);
  return { readReference: files.keep(`${stem}-base.png`, bytes) };
}
