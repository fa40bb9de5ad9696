import { logger } from '../../messages/logger.js';
import { redact, redactedJson } from '../../messages/secrets.js';
import { count, oneLine } from '../../messages/wording.js';
import { RouteTestFiles } from '../../plan/route-test-files.js';
import { say, type Action } from '../command.js';
import { withRoutes } from '../project-config.js';

export const run: Action = ({ flags }) =>
  withRoutes('routes', ({ discovery, routes, shards, config }) => {
    for (const runner of ['vitest', 'jest'] as const) {
      const files = new RouteTestFiles(config.homeFolder, runner);
      files.reserve();
      files.write(shards);
    }
    const failed = discovery.routes.filter(({ error }) => error);
    if (flags.json) {
      say(
        redactedJson(
          discovery.routes.map(({ path, label, discoveredVia, sources, data, error }) => ({
            path,
            label,
            discoveredVia,
            sources,
            data,
            error,
          })),
          2,
        ),
      );
    } else {
      const width = Math.min(
        routes.reduce((most, { path }) => Math.max(most, path.length), 0),
        60,
      );
      say(
        redact(
          [
            ...routes.map(
              ({ path, sources = [] }) => `${oneLine(path).padEnd(width)}  ${sources.join(', ')}`,
            ),
            '',
            count(routes.length, 'route'),
          ].join('\n'),
        ),
      );
    }
    for (const { path, error } of failed) logger.error(`${path}: ${error}`);
    return failed.length > 0 ? 1 : 0;
  });
