// The way of a route, from the config to its verdict:
//
//   startRun    config → routes → checks                                   start/, src/plan/
//   runChecks   check → outcome → result, with its causes and images       batch/, src/check/, src/references/
//               result → verdict, by way of the plugins                    verdict/
//   finishRun   verdicts → results                                         finish/
import type { Check } from '../check/check.js';
import type { RunExtent } from '../references/source.js';
import { ReuseCache } from '../reuse/reuse-cache.js';
import { startBatch } from './batch/batch.js';
import { runCheck } from './batch/run-check.js';
import path from 'node:path';
import pLimit from 'p-limit';
import { createOutputFolder, outputFolder } from '../config/output-folder.js';
import { showProgress } from '../messages/progress.js';
import { lockFolder } from '../report/folder-lock.js';
import { isFailure, type Results } from '../report/results.js';
import { staleBuildWarning } from '../site/stale-build.js';
import { openReferences } from './start/open-references.js';
import type { CheckResult } from './run/check-result.js';
import { reportRun } from './finish/report-run.js';
import { removeMissingRoutes, scopeOf } from './finish/run-scope.js';
import { refuseUnusedStates } from './finish/unused-states.js';
import { planChecks } from '../plan/plan-checks.js';
import { planRoutes } from './start/plan-routes.js';
import { createPluginTools } from './run/plugin-tools.js';
import { Run, type RunOptions } from './run/run.js';
import type { Session } from './run/session.js';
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
    const { capture, references, warnings } = await openReferences(session);
    const cache = new ReuseCache(path.join(outputFolder(session.project), 'cache'));
    const planned = await session.within(() =>
      planChecks({
        config,
        discovery,
        capture,
        references,
        cache,
        command: context.command,
        runnerConfig: options.runnerConfig,
        answer: async (request) => (await capture.answer?.(request)) ?? session.site.answer(request),
        adopt: (changed) => session.adopt(changed),
      }),
    );
    const { checks } = planned;
    const run = new Run(
      session,
      { capture, references, cache, discovery, checks, startedAt, unlock },
      options,
    );
    session.tools = createPluginTools(run);
    const stale =
      config.serve?.build && context.command !== 'doctor' ? undefined : await staleBuildWarning(config);
    for (const message of [...discovery.notices, ...warnings, ...planned.warnings, ...(stale ? [stale] : [])])
      run.warn({ topic: message, message });
    if (unlock) await references.sweep();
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
    .then(() => run.session.within(() => reachVerdicts(run, runBatch(run, checks))));
  const verdicts = checks.map((_, index) => batch.then((all) => all[index] as Promise<TestVerdict>));
  // A run that is cut short leaves verdicts that nobody asks for.
  for (const verdict of verdicts) verdict.catch(() => undefined);
  return verdicts;
}

function runBatch(run: Run, checks: Check[]): Promise<CheckResult>[] {
  const start = performance.now();
  run.files.clear();
  const limit = pLimit(run.config.concurrency * CHECKS_PER_TAB);
  const batch = startBatch(run);
  const begun = new Map(
    run.likeliestFirst(checks).map((check) => [check, limit(runCheck, run, check, batch)]),
  );
  const results = checks.map((check) => begun.get(check) as Promise<CheckResult>);
  const endProgress = showProgress(
    () => `${checks.length - limit.activeCount - limit.pendingCount} of ${checks.length} screenshots taken`,
  );
  void Promise.allSettled(results).then(() => {
    endProgress();
    run.timing.render += performance.now() - start;
  });
  return results;
}

/** Passes are given as they come, unless a plugin wants the whole batch first. */
function reachVerdicts(run: Run, results: Promise<CheckResult>[]): Promise<TestVerdict>[] {
  const writing = pLimit(run.config.concurrency);
  const concluded = consultPlugins(run, results).map(async (pending) => {
    const result = await pending;
    return { result, verdict: await writing(conclude, run, result) };
  });
  const allConcluded = Promise.allSettled(concluded);
  return concluded.map(async (pending) => {
    const { result, verdict } = await pending;
    // A failure says on how many routes its cause was seen, which only the whole batch can tell.
    if (isFailure(verdict) && verdict.changes) await allConcluded;
    return verdictForTest(run, verdict, result.skipped);
  });
}

/** Writes and prints the results, and ends the run. */
export async function finishRun(run: Run, extent?: RunExtent): Promise<Results> {
  try {
    const warning = run.session.site.warning();
    if (warning) run.warn({ topic: 'later date', message: warning });
    await run.session.within(() => refuseUnusedStates(run));
    await removeMissingRoutes(run);
    await run.references.flush();
    await run.cache.tidy();
    const scope = await scopeOf(run, extent);
    const results = await run.session.within(() => reportRun(run, scope));
    run.session.lastCaptured = new Set(results.diffs.flatMap(({ id, reused }) => (reused ? [] : id)));
    return results;
  } finally {
    await run.discard();
  }
}
