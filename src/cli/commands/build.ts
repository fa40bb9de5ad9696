import pLimit from 'p-limit';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import { logger } from '../../messages/logger.js';
import { showProgress } from '../../messages/progress.js';
import { count } from '../../messages/wording.js';
import { callRegistered } from '../../pipeline/start/plan-routes.js';
import { shownPath } from '../../system/files.js';
import { say, type Action } from '../command.js';
import { withRoutes } from '../project-config.js';

export const run: Action = () =>
  withRoutes('build', async (current) => {
    const { pages, session, config } = current;
    const { output } = pages;
    if (!output)
      throw new RouteproofError('There is nowhere to build to.', {
        remedy: "Add outDir to the config, such as outDir: 'static'.",
      });
    await current.prepareOutput();
    const { routes } = current.discovery;
    const written = new Set<string>();
    let failures = 0;
    const endProgress = showProgress(() => `${written.size} of ${routes.length} routes written`);
    await pLimit(config.concurrency * 2).map(routes, async (route) => {
      try {
        if (await pages.build(route)) written.add(route.path);
      } catch (error) {
        const isSuppressed = await session.lifecycle.suppresses(error, route.error ? 'discover' : 'render');
        logger[isSuppressed ? 'warn' : 'error'](`${route.path}: ${messageOf(error)}`);
        if (!isSuppressed) failures++;
      }
    });
    endProgress();
    for (const { error } of await callRegistered('allDone', session)) {
      logger.error(error);
      failures++;
    }
    say(
      `Wrote ${count(written.size, 'route')} to ${shownPath(output.folder)}${failures > 0 ? `, with ${count(failures, 'failure')}` : ''}.`,
    );
    return failures > 0 ? 1 : 0;
  });
