import { mainScreen } from '../../config/main-screen.js';
import { asBuffer } from '../../compare/png-chunks.js';
import type { PageOptions, PluginTools } from '../../config/types.js';
import { RouteproofError } from '../../messages/errors.js';
import type { Screen } from '../../model/viewport.js';
import { SKIPPED_BY_PRERENDERER } from '../../capture/route-pages.js';
import type { Run } from './run.js';

export function createPluginTools(run: Run): PluginTools {
  const { config, capture, pages, session } = run;
  const screenOf = ({ viewport, browser }: PageOptions = {}): Screen => mainScreen(config, viewport, browser);
  return {
    async picture(given, options) {
      const route = run.routeFor(given);
      const load = await pages.loadFor(route, screenOf(options));
      if (!load) throw new RouteproofError(`${route.path} is not rendered. ${SKIPPED_BY_PRERENDERER}`);
      return (await capture.attempt(screenOf(options), load, { masks: [] })).png;
    },
    async compareImages(expected, actual, options) {
      const { share, diff } = await session.images.compare(asBuffer(expected), asBuffer(actual), {
        colorTolerance: options?.colorTolerance,
      });
      return { diffPercentage: share * 100, diffImage: diff && asBuffer(diff) };
    },
    withPage: (options, use) => capture.withPlainPage(screenOf(options), use),
    addTrend: (trend) => void run.trends.push(trend),
  };
}
