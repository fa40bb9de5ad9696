import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, RouteproofError } from '../../errors.js';
import { logger } from '../../logger.js';
import { Run } from '../../pipeline/run.js';
import type { Session } from '../../pipeline/session.js';
import type { UpdateMode } from '../../pipeline/shot.js';
import { modeFromEnvironment } from '../../pipeline/update-mode.js';
import { isFailure, subjectOf } from '../../report/results.js';
import type { Action } from '../command.js';
import { withSession } from '../project-config.js';

export const run: Action = ({ flags }) =>
  withSession('monitor', async (session) => {
    const interval = Math.min(...session.config.plugins.flatMap(({ repeatEvery }) => repeatEvery ?? []));
    if (interval === Infinity) {
      throw new RouteproofError(
        "There is nothing to monitor. Add monitorPlugin({ urls: ['https://…'] }) from routeproof/plugins to the config's plugins.",
      );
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
  const current = await Run.start(session, { mode });
  try {
    await current.ensureBrowsers();
    await Promise.all(current.check(current.cases.map((item) => ({ ...item, test: item.id }))));
    const { diffs, errors } = await current.finish();
    for (const entry of diffs.filter(({ error }) => error))
      logger.error(`${subjectOf(entry)} at ${entry.title}: ${entry.error}`);
    return errors.length === 0 && !diffs.some(isFailure);
  } finally {
    await current.discard();
  }
}
