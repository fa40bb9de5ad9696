import { decodeScreenshot } from '../../baselines/format.js';
import type { ResolvedConfig } from '../../config/types.js';
import { messageOf } from '../../messages/errors.js';
import type { Finding } from '../../model/results.js';
import { asKnown, isFailure, type Images, type StoredFinding, type Verdict } from '../../report/results.js';
import { warningsOf } from '../../report/warnings.js';
import { compareTake } from '../evidence/compare-take.js';
import type { Evidence } from '../evidence/evidence.js';
import { comparedOf } from '../evidence/standing.js';
import type { Run } from '../run/run.js';
import { withAcceptance } from './accept-change.js';
import { identityOf } from './plugin-views.js';

const MISSING_IN_CI = 'There is no baseline, and none is written in CI.';
const CONFLICT =
  'Another test of this run has a different screenshot for the same baseline, so it was not replaced. Give each screenshot its own name.';

/** Reaches the verdict and enters it. The picture becomes the expected one if the update mode says so. */
export function conclude(run: Run, evidence: Evidence): Promise<Verdict> {
  const { verdicts } = run;
  const { check, skipped } = evidence;
  verdicts.used.add(check.id);
  return verdicts.inTurn(check.id, async () => {
    const compared = verdictOf(run, evidence);
    if (skipped && !verdicts.lacking.has(check.id))
      verdicts.skipped.set(check.id, { path: check.route.path, title: check.title, reason: skipped });
    if (check.negated || skipped) return compared;
    const updated =
      run.base && evidence.isAgainstBase
        ? withAcceptance(run, run.base, evidence, compared)
        : await withUpdate(run, evidence, compared).catch((error: unknown): Verdict => ({
            ...compared,
            status: 'error',
            error: messageOf(error),
          }));
    if (!isFailure(updated)) verdicts.settled.add(check.id);
    const verdict = withFailOn(run.config, verdicts.afterRetry(withFindings(updated), evidence));
    verdicts.add(verdict, evidence);
    return verdict;
  });
}

function verdictOf(run: Run, evidence: Evidence): Verdict {
  const { check, images, expectation, expectedHash, candidateHash, said } = evidence;
  const { path, label, discoveredVia } = check.route;
  return {
    ...identityOf(evidence),
    route: { path, label, discoveredVia },
    title: check.title,
    status: said?.status ?? evidence.status,
    diffPercentage: said?.diffPercentage ?? evidence.share * 100,
    reused: evidence.reused,
    against: evidence.isAgainstBase ? run.base?.label : undefined,
    error: said ? said.error : evidence.error,
    warnings: nonEmpty(said?.warnings ?? [...evidence.warnings, ...(evidence.remarks ?? [])]),
    changes: nonEmpty(said?.changes ?? evidence.changes),
    regions: evidence.regions,
    views: nonEmpty(evidence.views),
    redirectsTo: evidence.redirectsTo,
    unseen: evidence.sight?.unseen ?? [],
    text: evidence.sight?.text,
    findings: nonEmpty(
      (said ? said.findings : evidence.findings)?.map((finding, index) =>
        storeFinding(run, `${evidence.stem}-finding${index + 1}`, finding),
      ),
    ),
    images: images.current ? images : (evidence.oddImages ?? imageForFindings(run, evidence)),
    candidate:
      expectation && candidateHash
        ? {
            file: expectation.name,
            hash: candidateHash,
            replaces: (!expectation.isMisnamed && expectedHash) || null,
          }
        : undefined,
  };
}

/** A picture that passed is not saved, unless there are findings to mark on it. */
function imageForFindings(
  { files }: Run,
  { stem, findings, expectation, expectedHash }: Evidence,
): Images | undefined {
  if (!expectedHash || !expectation || !findings?.some(({ region }) => region)) return undefined;
  return files.saveImages(stem, { current: decodeScreenshot(expectation.bytes()).png });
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

async function withUpdate(run: Run, evidence: Evidence, verdict: Verdict): Promise<Verdict> {
  const { check, expectation } = evidence;
  const { status, candidate, images } = verdict;
  const isMissing = evidence.status === 'new' && status !== 'error' && status !== 'regression';
  const isReplaced =
    run.mode === 'all' && status === evidence.status && (status === 'regression' || evidence.isOutdated);
  if (!expectation || !candidate || !images?.current || !(isMissing || isReplaced)) return verdict;
  const kept = verdict.warnings?.filter((warning) => !evidence.remarks?.includes(warning)) ?? [];
  const recorded: Verdict = {
    ...verdict,
    status: 'new',
    warnings: nonEmpty([...kept, ...(evidence.doubts ?? [])]),
  };
  if (run.mode === 'none') return { ...recorded, error: MISSING_IN_CI };

  const bytes = run.files.read(images.current);
  const settled = run.verdicts.settled.has(verdict.id) ? await expectation.read() : undefined;
  if (settled) {
    const take = { ...comparedOf(decodeScreenshot(bytes)), scale: check.screen.viewport.deviceScaleFactor };
    const { share, fails } = await compareTake(run, check, expectation.name, comparedOf(settled), take);
    if (fails) return { ...verdict, status: 'regression', diffPercentage: share * 100, error: CONFLICT };
  } else await expectation.accept?.(bytes);
  return { ...recorded, candidate: undefined, error: undefined, findings: asKnown(recorded.findings) };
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
