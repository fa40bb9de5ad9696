import { decodePicture } from '../baselines/format.js';
import { messageOf } from '../errors.js';
import type { DiffResult, Finding } from '../extension/results.js';
import { isFailure, type Entry, type StoredFinding } from '../report/results.js';
import { identityOf } from './plugin-views.js';
import type { RunState } from './run-state.js';
import type { Shot } from './shot.js';

const MISSING_IN_CI = 'There is no baseline, and none is written in CI.';
const CONFLICT =
  'Another test of this run has a different picture for the same baseline, so it was not replaced. Give each picture its own name.';

/** Writes the baseline if the update mode says so, and enters the verdict. `said` is the plugins' view of the shot. */
export function conclude(run: RunState, shot: Shot, said?: DiffResult): Promise<Entry> {
  const { ledger } = run;
  const { check } = shot;
  ledger.used.add(check.id);
  return ledger.inTurn(check.id, async () => {
    const entry = entryOf(run, shot, said);
    if (shot.skipped)
      ledger.skipped.set(check.id, { path: check.route.path, title: check.title, reason: shot.skipped });
    if (check.negated || shot.skipped) return entry;
    await updateBaseline(run, shot, entry).catch((error: unknown) =>
      Object.assign(entry, { status: 'error', error: messageOf(error) }),
    );
    if (!isFailure(entry)) ledger.settled.add(check.id);

    const failing =
      entry.findings
        ?.filter(({ level }) => level === 'error')
        .map(({ plugin, message }) => `${plugin}: ${message}`) ?? [];
    if (failing.length > 0)
      Object.assign(entry, {
        status: isFailure(entry) ? entry.status : 'error',
        error: [entry.error, ...failing].filter(Boolean).join('\n'),
      });
    ledger.add(entry, shot);
    return entry;
  });
}

function entryOf(run: RunState, shot: Shot, said?: DiffResult): Entry {
  const { check, images, baselineFile, baselineHash, candidateHash } = shot;
  const { path, label, discoveredVia } = check.route;
  const nonEmpty = <Item>(list: Item[] | undefined): Item[] | undefined => (list?.length ? list : undefined);
  return {
    ...identityOf(shot),
    route: { path, label, discoveredVia },
    title: check.title,
    status: said?.status ?? shot.status,
    diffPercentage: said?.diffPercentage ?? shot.share * 100,
    reused: shot.reused,
    error: said ? said.error : shot.error,
    warnings: nonEmpty(said?.warnings ?? shot.warnings),
    changes: nonEmpty(said?.changes ?? shot.changes),
    regions: shot.regions,
    findings: nonEmpty(
      said?.findings?.map((finding, index) => storeFinding(run, `${shot.stem}-finding${index + 1}`, finding)),
    ),
    images: images.current ? images : shot.oddImages,
    candidate:
      baselineFile && candidateHash
        ? { file: baselineFile, hash: candidateHash, replaces: baselineHash ?? null }
        : undefined,
  };
}

function storeFinding(
  { workspace }: RunState,
  stem: string,
  { plugin, level, message, images }: Finding,
): StoredFinding {
  return {
    plugin,
    level,
    message,
    images:
      images &&
      workspace.saveImages(
        stem,
        { baseline: images.expected, current: images.actual, diff: images.diff },
        'expected',
      ),
  };
}

async function updateBaseline(run: RunState, shot: Shot, entry: Entry): Promise<void> {
  const { candidate, images } = entry;
  const isMissing = shot.status === 'new' && entry.status !== 'error' && entry.status !== 'regression';
  const isReplaced = run.mode === 'all' && shot.status === 'regression' && entry.status === 'regression';
  if (!candidate || !images?.current || !(isMissing || isReplaced)) return;
  if (run.mode === 'none') return void Object.assign(entry, { status: 'new', error: MISSING_IN_CI });

  const bytes = run.workspace.read(images.current);
  const standing = run.ledger.settled.has(entry.id) ? await run.store.read(candidate.file) : undefined;
  if (standing) {
    const { share } = await run.compare(shot, standing.png, {
      png: decodePicture(bytes).png,
      scale: shot.check.screen.viewport.deviceScaleFactor,
    });
    if (share > shot.check.threshold)
      return void Object.assign(entry, {
        status: 'regression',
        diffPercentage: share * 100,
        error: CONFLICT,
      });
  } else await run.store.write(candidate.file, bytes);
  Object.assign(entry, { status: 'new', candidate: undefined, error: undefined });
}
