import { decodePicture, encodePicture, type Metadata } from '../baselines/format.js';
import type { EarlierPass } from '../baselines/reuse-cache.js';
import type { Baseline } from '../baselines/store.js';
import type { Renderer } from '../capture/fingerprint.js';
import type { Dependency } from '../capture/recording.js';
import type { Take } from '../capture/take.js';
import { RouteproofError, messageOf } from '../errors.js';
import { sha256 } from '../hash.js';
import { describeRect } from '../rect.js';
import { listSome } from '../wording.js';
import { passMemory } from './pass-memory.js';
import { decide, type Outcome, type Shooter } from './retake.js';
import { SKIPPED_BY_PRERENDERER } from './route-pages.js';
import type { RunState } from './run-state.js';
import type { Check, Shot } from './shot.js';

export interface Batch {
  isUnchanged(dependencies: Dependency[]): Promise<boolean>;
}

/** Gets a check's picture, by reuse or from the browser, and compares it. No baseline is touched, and it never throws. */
export async function acquire(run: RunState, check: Check, batch: Batch): Promise<Shot> {
  const timestamp = Date.now();
  const shot: Shot = {
    check,
    status: 'error',
    share: 0,
    reused: false,
    stem: run.workspace.stemFor(check.id),
    images: {},
    warnings: [],
    consoleErrors: [],
    timestamp,
    duration: 0,
  };
  try {
    await fill(run, shot, batch);
  } catch (thrown) {
    const error = new RouteproofError(
      [messageOf(thrown), run.session.site.death()].filter(Boolean).join('\n'),
    );
    shot.status = 'error';
    if (run.isOver) shot.skipped = 'The run was cancelled.';
    else if (await run.session.lifecycle.suppresses(error, check.route.error ? 'discover' : 'render'))
      shot.skipped = error.message;
    else shot.error = error.message;
  }
  shot.duration = Date.now() - timestamp;
  return shot;
}

async function fill(run: RunState, shot: Shot, batch: Batch): Promise<void> {
  const { check } = shot;
  const { studio } = run;
  const load = check.shoot ? undefined : await run.pages.loadFor(check.route, check.screen);
  if (!check.shoot && !load) return void (shot.skipped = SKIPPED_BY_PRERENDERER);
  shot.baselineFile = `${await run.platform(check.key.browser)}/${check.id}`;
  const withHtml = run.session.lifecycle.has('afterRender');
  const memory = load && (await passMemory(run, check, load, withHtml));
  shot.baselineHash = memory && (await run.store.hashOf(shot.baselineFile));
  const earlier = shot.baselineHash === undefined ? undefined : await memory?.recall(shot.baselineHash);
  if (earlier && (await batch.isUnchanged(earlier.dependencies)))
    return notePage(run, Object.assign(shot, { status: 'pass', reused: true }), earlier);

  if (earlier) void run.session.images.warmUp();
  const baseline = await run.store.read(shot.baselineFile);
  shot.baselineHash = baseline?.hash;
  const mayBeSaved = !check.negated && (!baseline || run.mode === 'all');
  const shoot: Shooter = (options, isRetake) => {
    const full = {
      ...options,
      masks: check.masks,
      withHtml,
      maskSizes: baseline?.metadata?.maskSizes ?? options.maskSizes,
    };
    const record = memory !== undefined && (!isRetake || mayBeSaved);
    return load
      ? studio.take(check.screen, { ...load, record }, full, isRetake ? undefined : batch)
      : (check.shoot as Shooter)(full, isRetake);
  };
  const outcome = await decide({
    shoot,
    compare: (expected, take) => run.compare(shot, expected, take),
    baseline: baseline?.png,
    threshold: check.threshold,
    mayBeSaved,
    isSuspect: earlier !== undefined,
  });
  const { dependencies, warnings, consoleErrors, html } = outcome.take;
  notePage(run, shot, outcome.take);
  await noteOutcome(
    run,
    shot,
    outcome,
    baseline,
    async () => check.key.browser && studio.browsers.renderer(check.key.browser),
  );

  // A candidate's entry is for the baseline that it would become, so it counts only once it has.
  const standsFor =
    outcome.kind === 'matches' && shot.share === 0
      ? baseline?.hash
      : outcome.kind === 'flaky'
        ? undefined
        : shot.candidateHash;
  if (dependencies && standsFor && (standsFor === baseline?.hash || mayBeSaved))
    await memory?.remember(standsFor, { dependencies, warnings, consoleErrors, html });
}

function notePage(
  { workspace }: RunState,
  shot: Shot,
  { warnings, consoleErrors, html }: Omit<EarlierPass, 'dependencies'>,
): void {
  Object.assign(shot, {
    warnings,
    consoleErrors,
    htmlFile: html === undefined ? undefined : workspace.saveScratch(`${shot.stem}.html`, html),
  });
}

/** Sets a shot's status, and saves the images and explanation that go with it. */
export async function noteOutcome(
  run: RunState,
  shot: Shot,
  outcome: Outcome,
  baseline: Baseline | undefined,
  rendererOf: () => Promise<Renderer | undefined>,
): Promise<void> {
  const { workspace } = run;
  const { check, stem } = shot;
  const { take } = outcome;
  const comparison = outcome.kind === 'new' ? undefined : outcome.comparison;
  workspace.remove(...Object.values(shot.images));
  Object.assign(shot, {
    share: comparison?.share ?? 0,
    images: {},
    error: undefined,
    candidateHash: undefined,
    changes: undefined,
    regions: undefined,
  });
  shot.status = (
    {
      matches: shot.share > 0 ? 'changed' : 'pass',
      flaky: 'flaky',
      differs: 'regression',
      new: 'new',
      unstable: 'error',
    } as const
  )[outcome.kind];
  if (outcome.kind === 'flaky' && baseline) {
    shot.regions = outcome.odd.comparison?.regions;
    shot.oddImages = workspace.saveImages(`${stem}-first-take`, {
      baseline: baseline.png,
      current: outcome.odd.png,
      diff: outcome.odd.comparison?.diff,
    });
  }
  if (comparison?.share === 0) return;

  // Taking the fingerprint costs a page, so it waits until a picture has to be stamped.
  const renderer = await rendererOf();
  const candidate = stamp(take, { key: check.key, renderer, spec: check.spec });
  const earlier = outcome.kind === 'unstable' ? outcome.earlier : baseline?.png;
  shot.regions = comparison?.regions;
  shot.images = workspace.saveImages(
    stem,
    { baseline: earlier, current: candidate, diff: comparison?.diff },
    outcome.kind === 'unstable' ? 'earlier' : 'baseline',
  );
  if (outcome.kind === 'unstable') {
    const where = listSome(outcome.comparison.regions.map(describeRect), 3);
    shot.error = `The page is unstable: it does not hold still between pictures. The moving region is ${where}. Mask it with "ignore", or mock what feeds it.`;
    return;
  }
  shot.candidateHash = sha256(candidate);
  await run.noteEnvironment(baseline, shot.baselineFile, renderer);
  if (comparison)
    shot.changes = await run.session.images.explain({
      regions: comparison.regions,
      before: baseline?.snapshot(),
      // As it is stored, with the secrets taken out.
      after: decodePicture(candidate).snapshot(),
    });
}

function stamp({ png, maskSizes, snapshot }: Take, metadata: Omit<Metadata, 'version'>): Buffer {
  return encodePicture(
    png,
    { ...metadata, maskSizes: maskSizes.length > 0 ? maskSizes : undefined },
    snapshot,
  );
}
