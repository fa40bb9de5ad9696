import { decodeScreenshot } from '../../baselines/format.js';
import type { ResolvedConfig } from '../../config/types.js';
import { messageOf } from '../../messages/errors.js';
import type { Finding } from '../../model/results.js';
import { isFailure, type Images, type StoredFinding, type Verdict } from '../../report/results.js';
import { warningsOf } from '../../report/warnings.js';
import type { CheckResult } from '../run/check-result.js';
import type { Run } from '../run/run.js';
import { identityOf } from './plugin-views.js';
import { updateReference } from './update-reference.js';

/** Reaches the verdict and enters it. Only here does a check write or remove its reference. */
export function conclude(run: Run, result: CheckResult): Promise<Verdict> {
  const { verdicts } = run;
  const { check, skipped, isStateAbsent } = result;
  verdicts.used.add(check.id);
  return verdicts.inTurn(check.id, async () => {
    const compared = verdictOf(run, result);
    if (skipped && isStateAbsent) await dropState(run, result);
    else if (skipped)
      verdicts.skipped.set(check.id, { path: check.route.path, title: check.title, reason: skipped });
    if (check.negated || skipped) return compared;
    const updated = await updateReference(run, result, compared).catch((error: unknown): Verdict => ({
      ...compared,
      status: 'error',
      error: messageOf(error),
    }));
    if (!isFailure(updated)) verdicts.settled.add(check.id);
    const verdict = withFailOn(run.config, verdicts.afterRetry(withFindings(updated), result));
    verdicts.add(verdict, result);
    return verdict;
  });
}

/** A state that a page does not have is no gap in the run. If it has a baseline, `-u` has accepted its loss. */
async function dropState({ verdicts, references }: Run, { check, slot }: CheckResult): Promise<void> {
  verdicts.absentStates.add(check.id);
  const baseline = await slot?.baseline?.();
  if (baseline) await references.remove(baseline.file);
}

function verdictOf(run: Run, result: CheckResult): Verdict {
  const { check, images, slot, baselineHash, candidateHash, change, fromPlugins } = result;
  const { path, label, discoveredVia } = check.route;
  return {
    ...identityOf(result),
    route: { path, label, discoveredVia },
    title: check.title,
    status: fromPlugins?.status ?? result.status,
    diffPercentage: fromPlugins?.diffPercentage ?? result.share * 100,
    reused: result.reused ?? false,
    against: slot?.against,
    error: fromPlugins ? fromPlugins.error : result.error,
    warnings: nonEmpty(fromPlugins?.warnings ?? [...result.warnings, ...(result.differenceWarnings ?? [])]),
    changes: nonEmpty(fromPlugins?.changes ?? result.changes),
    regions: result.regions,
    views: nonEmpty(result.scrollPairs),
    redirectsTo: result.redirectsTo,
    unseen: result.visibility?.unseen ?? [],
    text: result.visibility?.text,
    findings: nonEmpty(
      (fromPlugins ? fromPlugins.findings : result.findings)?.map((finding, index) =>
        storeFinding(run, `${result.stem}-finding${index + 1}`, finding),
      ),
    ),
    images: images.current ? images : (result.oddImages ?? imageForFindings(run, result)),
    candidate: slot?.candidateFor({ hash: candidateHash, change, baselineHash }),
  };
}

/** A screenshot that passed is not saved, unless there are findings to mark on it. */
function imageForFindings(
  { files }: Run,
  { stem, findings, readReference }: CheckResult,
): Images | undefined {
  if (!readReference || !findings?.some(({ region }) => region)) return undefined;
  return files.saveImages(stem, { current: decodeScreenshot(readReference()).png });
}

function storeFinding(
  { files }: Run,
  stem: string,
  { plugin, level, message, key, element, region, images }: Finding,
): StoredFinding {
  return {
    plugin,
    level,
    message,
    key,
    element,
    region,
    images:
      images &&
      files.saveImages(
        stem,
        { baseline: images.expected, current: images.actual, diff: images.diff },
        'expected',
      ),
  };
}

/** A plugin's finding of the level `error` fails the test, and leaves the baseline alone. */
function withFindings(verdict: Verdict): Verdict {
  const failing = (verdict.findings ?? [])
    .filter(({ level, key }) => level === 'error' && key === undefined)
    .map(({ plugin, message }) => `${plugin}: ${message}`);
  if (failing.length === 0) return verdict;
  return {
    ...verdict,
    status: isFailure(verdict) ? verdict.status : 'error',
    error: [verdict.error, ...failing].filter(Boolean).join('\n'),
  };
}

function withFailOn({ failOn = [] }: ResolvedConfig, verdict: Verdict): Verdict {
  const failsOn = failOn.find((kind) => kind === verdict.status);
  if (!failsOn) return verdict;
  return {
    ...verdict,
    failsOn,
    error: [`It is ${failsOn}, and failOn has "${failsOn}".`, ...warningsOf(verdict)].join('\n'),
  };
}

function nonEmpty<Item>(list: Item[] | undefined): Item[] | undefined {
  return list?.length ? list : undefined;
}
