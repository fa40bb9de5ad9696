import type { RunResult } from '../../config/types.js';
import { takePluginTimes } from '../../extension/plugin-call.js';
import { messageOf } from '../../messages/errors.js';
import { redactedJson } from '../../messages/secrets.js';
import { appendToStepSummary } from '../../report/markdown.js';
import { writeResults } from '../../report/results-file.js';
import { RESULTS_VERSION, withTotals, type Results } from '../../report/results.js';
import { printSummary } from '../../report/terminal.js';
import { callRegistered } from '../start/plan-routes.js';
import type { Run } from '../run/run.js';
import { diffOf } from '../verdict/plugin-views.js';
import { cropCauses } from './crop-causes.js';
import type { RunScope } from './run-scope.js';

/** Calls the last hooks of a run, then writes and prints its results. */
export async function reportRun(run: Run, scope: RunScope): Promise<Results> {
  const { session, verdicts, files, timing, errors, startedAt } = run;
  files.clear();
  const withCrops = await cropCauses(run);
  timing.total = Date.now() - startedAt;
  const gather = (): Results =>
    withTotals({
      version: RESULTS_VERSION,
      startedAt: new Date(startedAt).toISOString(),
      timing: { ...timing, plugins: {} },
      diffs: verdicts.rows.map(({ verdict }) => withCrops(verdict)),
      skipped: [...verdicts.skipped.values()],
      errors: [...errors],
      notices: [...run.warnings.values()],
      trends: run.trends,
      ...scope,
    });

  if (session.lifecycle.has('afterRun')) {
    const { summary, groups } = gather();
    const { reused: _, ...counts } = summary;
    // Plugins pass these texts on to other services, so the secrets are taken out first.
    const clean = <Value>(value: Value): Value => JSON.parse(redactedJson(value)) as Value;
    const diffs = verdicts.rows.map(({ verdict, result }) => {
      const { status, diffPercentage, error, warnings, changes, findings } = verdict;
      return Object.assign(
        diffOf(run, result),
        clean({
          status,
          diffPercentage,
          error,
          warnings,
          changes,
          findings: findings?.map((finding) => ({ ...finding, images: undefined })),
        }),
      );
    });
    const runResult: RunResult = {
      summary: counts,
      diffs,
      groups: clean(groups),
      timing,
      config: run.config,
    };
    await session.lifecycle
      .chain(
        'afterRun',
        runResult,
        (plugin) => plugin.afterRun?.(runResult, session.context),
        () => runResult,
      )
      .catch((error: unknown) => errors.add(messageOf(error)));
  }
  for (const { error } of await callRegistered('allDone', session)) errors.add(error ?? '');

  const results = gather();
  results.timing.plugins = takePluginTimes();
  files.dropScratch();
  await writeResults(files.folder, results);
  await appendToStepSummary(results);
  if (verdicts.used.size + errors.size > 0) printSummary(results, files.folder);
  return results;
}
