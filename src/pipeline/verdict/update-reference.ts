// What the update mode, and the acceptances, make of a verdict.
import { compareAttempts } from '../../check/compare.js';
import type { SourceSlot } from '../../references/source.js';
import { asApproved, asKnown, type Verdict } from '../../report/results.js';
import { compareContextOf } from '../batch/compare-context.js';
import type { CheckResult } from '../run/check-result.js';
import type { Run } from '../run/run.js';
import { attemptOf } from './replaced-screenshot.js';

const MISSING_IN_CI = 'There is no baseline, and none is written in CI.';
const CONFLICT =
  'Another test of this run has a different screenshot for the same baseline, so it was not replaced. Give each screenshot its own name.';

/** Gives the verdict as it stands once its reference has been updated, if the update mode allows that. */
export async function updateReference(run: Run, result: CheckResult, verdict: Verdict): Promise<Verdict> {
  const { slot, change, images } = result;
  if (!slot || !verdict.candidate) return verdict;
  // A status that a plugin has set is not about the reference, so no update can mend it.
  const isOpen =
    verdict.status === result.status && (verdict.status === 'regression' || result.isOutdated === true);
  const screenshot = (): Promise<Buffer> => Promise.resolve(run.files.read(images.current ?? ''));

  if (change) {
    if (!isOpen) return { ...verdict, candidate: undefined };
    if (!change.isAccepted && run.mode !== 'all') return withExpiry(verdict, change.whyNot);
    if (!change.isAccepted) await slot.writer.accept(verdict, screenshot);
    if (change.warning)
      return asApproved({ ...verdict, warnings: [...(verdict.warnings ?? []), change.warning] });
    return asApproved(verdict);
  }

  const isMissing = result.status === 'new' && verdict.status !== 'error' && verdict.status !== 'regression';
  if (!isMissing && !(isOpen && run.mode === 'all')) return verdict;
  const recorded = asRecorded(verdict, result);
  if (run.mode === 'none') return { ...recorded, error: MISSING_IN_CI };
  if (run.verdicts.settled.has(verdict.id)) {
    const share = await conflictWithBaseline(run, result, slot, await screenshot());
    if (share !== undefined)
      return { ...verdict, status: 'regression', diffPercentage: share * 100, error: CONFLICT };
  } else await slot.writer.accept(verdict, screenshot);
  return { ...recorded, candidate: undefined, error: undefined, findings: asKnown(recorded.findings) };
}

/** Says in a failure why its acceptance no longer holds. */
function withExpiry(verdict: Verdict, whyNot?: string): Verdict {
  if (!whyNot) return verdict;
  if (verdict.status !== 'regression') return { ...verdict, warnings: [...(verdict.warnings ?? []), whyNot] };
  return { ...verdict, error: [verdict.error, whyNot].filter(Boolean).join('\n') };
}

function asRecorded(
  verdict: Verdict,
  { differenceWarnings = [], baselineWarnings = [] }: CheckResult,
): Verdict {
  const lasting = verdict.warnings?.filter((warning) => !differenceWarnings.includes(warning)) ?? [];
  const warnings = [...lasting, ...baselineWarnings];
  return { ...verdict, status: 'new', warnings: warnings.length > 0 ? warnings : undefined };
}

/** For a baseline that another test of this run has used. Gives the share that differs, if the screenshot fails it. */
async function conflictWithBaseline(
  run: Run,
  result: CheckResult,
  slot: SourceSlot,
  screenshot: Buffer,
): Promise<number | undefined> {
  const baseline = await slot.baseline?.();
  if (!baseline) return undefined;
  const { share, fails } = await compareAttempts(
    attemptOf(result, baseline.read()),
    attemptOf(result, screenshot),
    compareContextOf(run, result.check, () => slot.name),
  );
  return fails ? share : undefined;
}
