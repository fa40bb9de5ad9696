import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import { logger } from '../../messages/logger.js';
import { ensureBrowsers, finishRun, runChecks, startRun } from '../../pipeline/pipeline.js';
import type { Session } from '../../pipeline/run/session.js';
import { modeFromEnvironment, type UpdateMode } from '../../pipeline/run/update-mode.js';
import { isFailure, subjectOf } from '../../report/results.js';
import type { Action } from '../command.js';
import { withSession } from '../project-config.js';

export const run: Action = ({ flags }) =>
  withSession('monitor', async (session) => {
    const interval = Math.min(...session.config.plugins.flatMap(({ repeatEvery }) => repeatEvery ?? []));
    if (interval === Infinity) {
      throw new RouteproofError('There is nothing to monitor.', {
        remedy: "Add monitorPlugin({ urls: ['https://…'] }) from routeproof/plugins to the config's plugins.",
      });
    }
    // Only the first check accepts the pages, or no change would ever be noticed.
    for (let mode = flags.update ? 'all' : modeFromEnvironment(); ; mode = mode === 'all' ? 'new' : mode) {
      const next = Date.now() + interval;
      if (flags.once) return (await check(session, mode)) ? 0 : 1;
      await check(session, mode).catch((error: unknown) => logger.error(messageOf(error)));
      await sleep(Math.max(next - Date.now(), 0));
    }
  });

/** Whether all is well. */
async function check(session: Session, mode: UpdateMode): Promise<boolean> {
  const current = await startRun(session, { mode, whenHeld: 'wait' });
  try {
    await ensureBrowsers(current);
    await Promise.all(runChecks(current, current.checks));
    const { diffs, errors } = await finishRun(current);
    for (const verdict of diffs.filter(({ error }) => error))
      logger.error(`${subjectOf(verdict)} at ${verdict.title}: ${verdict.error}`);
    return errors.length === 0 && !diffs.some(isFailure);
  } finally {
    await current.discard();
  }
}
