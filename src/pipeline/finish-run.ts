import { messageOf } from '../errors.js';
import { takePluginTimes } from '../extension/plugin-call.js';
import type { RunResult } from '../extension/results.js';
import { appendToStepSummary } from '../report/markdown.js';
import { writeResults } from '../report/results-file.js';
import { RESULTS_VERSION, withTotals, type Results } from '../report/results.js';
import { printSummary } from '../report/terminal.js';
import { redactedJson } from '../secrets.js';
import { callRegistered } from './plan.js';
import { diffOf } from './plugin-views.js';
import type { RunState } from './run-state.js';

/** Calls the last hooks of a run, then writes and prints its results. */
export async function finishRun(
  run: RunState,
  startedAt: number,
  scope: Pick<Results, 'obsolete' | 'shard'>,
): Promise<Results> {
  const { session, ledger, workspace, timing, errors } = run;
  workspace.clear();
  timing.total = Date.now() - startedAt;
  const gather = (): Results =>
    withTotals({
      version: RESULTS_VERSION,
      startedAt: new Date(startedAt).toISOString(),
      timing: { ...timing, plugins: {} },
      diffs: ledger.rows.map(({ entry }) => entry),
      skipped: [...ledger.skipped.values()],
      errors: [...errors],
      notices: [...run.notices.values()],
      trends: run.trends,
      ...scope,
    });

  if (session.lifecycle.has('afterRun')) {
    const { summary, groups } = gather();
    const { reused: _, ...counts } = summary;
    // Plugins pass these texts on to other services, so the secrets are taken out first.
    const clean = <Value>(value: Value): Value => JSON.parse(redactedJson(value)) as Value;
    const diffs = ledger.rows.map(({ entry, shot }) => {
      const { status, diffPercentage, error, warnings, changes, findings } = entry;
      return Object.assign(
        diffOf(run, shot),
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
    const result: RunResult = { summary: counts, diffs, groups: clean(groups), timing, config: run.config };
    await session.lifecycle
      .chain(
        'afterRun',
        result,
        (plugin) => plugin.afterRun?.(result, session.context),
        () => result,
      )
      .catch((error: unknown) => errors.add(messageOf(error)));
  }
  for (const { error } of await callRegistered('allDone', session)) errors.add(error ?? '');

  const results = gather();
  results.timing.plugins = takePluginTimes();
  workspace.dropScratch();
  await writeResults(workspace.folder, results);
  await appendToStepSummary(results);
  if (ledger.used.size + errors.size > 0) printSummary(results, workspace.folder);
  return results;
}
