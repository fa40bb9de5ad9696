import pLimit from 'p-limit';
import { createReplay } from '../baselines/replay.js';
import type { Answer } from '../capture/intercept.js';
import { causeKey, isFailure, type Entry } from '../report/results.js';
import { showProgress } from '../report/terminal.js';
import { redactedJson } from '../secrets.js';
import { acquire } from './acquire.js';
import { runBatchHooks } from './batch-hooks.js';
import { conclude } from './conclude.js';
import type { RunState } from './run-state.js';
import type { Check, Shot } from './shot.js';

/** Checks under way for each tab. The spare ones are being compared, or let the pool choose one that suits a free tab. */
const CHECKS_PER_TAB = 3;

/** All that a test needs to pass, fail or skip, and to say why. */
export interface Verdict {
  entry: Entry;
  skipped?: string;
  /** For each change, on how many routes it was seen. */
  spread: number[];
  /** What the entry's image paths are relative to. */
  folder: string;
  baselinePath?: string;
}

/** Checks pictures side by side. Passes are given as they come, unless a plugin wants the whole batch first. */
export function runBatch(run: RunState, checks: Check[]): Promise<Verdict>[] {
  const { studio } = run;
  const { lifecycle, site } = run.session;
  const start = performance.now();
  run.workspace.clear();
  const limit = pLimit(run.config.concurrency * CHECKS_PER_TAB);
  const answer: Answer = async (request) => (await studio.answer?.(request)) ?? site.answer(request);
  const batch = { isUnchanged: createReplay(studio.settings, answer) };
  const acquired = checks.map((check) => limit(acquire, run, check, batch));
  const endProgress = showProgress(
    () => `${checks.length - limit.activeCount - limit.pendingCount} of ${checks.length} pictures taken`,
  );
  const allAcquired = Promise.all(acquired).finally(() => {
    endProgress();
    run.timing.render += performance.now() - start;
  });

  const hooked =
    lifecycle.has('afterRender') || lifecycle.has('afterCompare')
      ? allAcquired.then((shots) => runBatchHooks(run, shots))
      : undefined;
  const writing = pLimit(run.config.concurrency);
  const concluded = acquired.map(async (pending): Promise<[Shot, Entry]> => {
    const [shot, said] = [await pending, await hooked];
    return [shot, await writing(() => conclude(run, shot, said?.(shot)))];
  });
  const allConcluded = Promise.allSettled(concluded);
  return concluded.map(async (pending) => {
    const [shot, entry] = await pending;
    // A failure says on how many routes its cause was seen, which only the whole batch can tell.
    if (isFailure(entry) && entry.changes) await allConcluded;
    const verdict: Verdict = {
      entry,
      skipped: shot.skipped,
      spread: isFailure(entry)
        ? (entry.changes ?? []).map((change) => run.ledger.spreadOf(causeKey(change)))
        : [],
      folder: run.workspace.folder,
      baselinePath: shot.baselineFile && run.store.pathOf(shot.baselineFile),
    };
    return JSON.parse(redactedJson(verdict)) as Verdict;
  });
}
