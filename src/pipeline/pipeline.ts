// The way of a route, from the config to its verdict:
//
//   startRun    config → routes → checks                                   plan/
//   runChecks   check → evidence, from takes and the expected picture      evidence/, expected/, base/, explain/
//               evidence → verdict, by way of the plugins                  verdict/
//   finishRun   verdicts → results                                         finish/
import pLimit from 'p-limit';
import { BaselineStore } from '../baselines/store.js';
import { createOutputFolder } from '../config/output-folder.js';
import { showProgress } from '../messages/progress.js';
import { lockFolder } from '../report/folder-lock.js';
import { isFailure, type Results } from '../report/results.js';
import { staleBuildWarning } from '../site/stale-build.js';
import { openSides } from './base/open-sides.js';
import type { Evidence } from './evidence/evidence.js';
import { gatherEvidence, startBatch } from './evidence/gather-evidence.js';
import type { Coverage } from './expected/expectation.js';
import { StoredBaselines } from './expected/stored-baselines.js';
import { reportRun } from './finish/report-run.js';
import { removeVanished, scopeOf } from './finish/scope.js';
import { refuseUnusedStates } from './finish/unused-states.js';
import type { Check } from './plan/checks.js';
import { planChecks } from './plan/plan-checks.js';
import { planRoutes } from './plan/plan-routes.js';
import { createPluginTools } from './run/plugin-tools.js';
import { Run, type RunOptions } from './run/run.js';
import type { Session } from './run/session.js';
import { saveAcceptances } from './verdict/accept-change.js';
import { consultPlugins } from './verdict/batch-hooks.js';
import { conclude } from './verdict/conclude.js';
import { verdictForTest, type TestVerdict } from './verdict/test-verdict.js';

/** Checks under way for each tab. The spare ones are being compared, or let the pool choose one that suits a free tab. */
const CHECKS_PER_TAB = 3;

/** Discovers the routes, and makes their checks. */
export async function startRun(session: Session, options: RunOptions): Promise<Run> {
  const startedAt = Date.now();
  const { whenHeld } = options;
  const unlock = whenHeld && (await lockFolder(createOutputFolder(session.project), whenHeld));
  try {
    const discovery = await session.within(() => planRoutes(session, whenHeld !== undefined));
    const { config, context } = session;
    const { capture, base, notices } = await openSides(session);
    const expected = new StoredBaselines(config, capture.browsers);
    const { checks, ...planned } = await session.within(() =>
      planChecks(session, { discovery, capture, expected, base, runnerConfig: options.runnerConfig }),
    );
    const run = new Run(session, { capture, expected, base, discovery, checks, startedAt, unlock }, options);
    session.tools = createPluginTools(run);
    const stale =
      config.serve?.build && context.command !== 'doctor' ? undefined : await staleBuildWarning(config);
    for (const message of [...discovery.notices, ...notices, ...planned.notices, ...(stale ? [stale] : [])])
      run.notify({ topic: message, message });
    if (unlock && !base) await new BaselineStore(config.baselineDir).sweep();
    return run;
  } catch (error) {
    unlock?.();
    await session.lifecycle.suppresses(error, 'discover');
    throw error;
  }
}

/** Looks for the browsers now, so that a missing one is one error and not one in every test. */
export async function ensureBrowsers({ routes, capture, config, session }: Run): Promise<void> {
  try {
    for (const name of routes.length > 0 ? config.browsers : []) await capture.browsers.ensure(name);
  } catch (error) {
    await session.lifecycle.suppresses(error, 'init');
    throw error;
  }
}

/** Runs checks side by side, as one batch. A run may have any number of batches. */
export function runChecks(run: Run, checks: Check[]): Promise<TestVerdict>[] {
  run.hasBegun = true;
  const batch = run
    .prepareOutput()
    .then(() => run.session.within(() => reachVerdicts(run, gatherAll(run, checks))));
  const verdicts = checks.map((_, index) => batch.then((all) => all[index] as Promise<TestVerdict>));
  // A run that is cut short leaves verdicts that nobody asks for.
  for (const verdict of verdicts) verdict.catch(() => undefined);
  return verdicts;
}

function gatherAll(run: Run, checks: Check[]): Promise<Evidence>[] {
  const start = performance.now();
  run.files.clear();
  const limit = pLimit(run.config.concurrency * CHECKS_PER_TAB);
  const batch = startBatch(run);
  const begun = new Map(
    run.likeliestFirst(checks).map((check) => [check, limit(gatherEvidence, run, check, batch)]),
  );
  const gathered = checks.map((check) => begun.get(check) as Promise<Evidence>);
  const endProgress = showProgress(
    () => `${checks.length - limit.activeCount - limit.pendingCount} of ${checks.length} screenshots taken`,
  );
  void Promise.allSettled(gathered).then(() => {
    endProgress();
    run.timing.render += performance.now() - start;
  });
  return gathered;
}

/** Passes are given as they come, unless a plugin wants the whole batch first. */
function reachVerdicts(run: Run, gathered: Promise<Evidence>[]): Promise<TestVerdict>[] {
  const writing = pLimit(run.config.concurrency);
  const concluded = consultPlugins(run, gathered).map(async (pending) => {
    const evidence = await pending;
    return { evidence, verdict: await writing(conclude, run, evidence) };
  });
  const allConcluded = Promise.allSettled(concluded);
  return concluded.map(async (pending) => {
    const { evidence, verdict } = await pending;
    // A failure says on how many routes its cause was seen, which only the whole batch can tell.
    if (isFailure(verdict) && verdict.changes) await allConcluded;
    return verdictForTest(run, verdict, evidence.skipped);
  });
}

/** Writes and prints the results, and ends the run. */
export async function finishRun(run: Run, coverage?: Coverage): Promise<Results> {
  try {
    const doubt = run.session.site.warning();
    if (doubt) run.notify({ topic: 'later date', message: doubt });
    await run.session.within(() => refuseUnusedStates(run));
    await removeVanished(run);
    await saveAcceptances(run);
    await run.cache.tidy();
    const scope = await scopeOf(run, coverage);
    const results = await run.session.within(() => reportRun(run, scope));
    run.session.lastCaptured = new Set(results.diffs.flatMap(({ id, reused }) => (reused ? [] : id)));
    return results;
  } finally {
    await run.discard();
  }
}
