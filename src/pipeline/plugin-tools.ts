import type { Screen } from '../capture/studio.js';
import { asBuffer } from '../compare/png-chunks.js';
import type { Route } from '../config/types.js';
import { RouteproofError } from '../errors.js';
import type { PageOptions, PluginTools } from '../extension/plugin.js';
import { mainScreen } from './cases.js';
import { SKIPPED_BY_PRERENDERER } from './route-pages.js';
import type { RunState } from './run-state.js';

export function createPluginTools(run: RunState, routeFor: (route: string | Route) => Route): PluginTools {
  const { config, studio, pages, session } = run;
  const screenOf = ({ viewport, browser }: PageOptions = {}): Screen => mainScreen(config, viewport, browser);
  return {
    async picture(given, options) {
      const route = routeFor(given);
      const load = await pages.loadFor(route, screenOf(options));
      if (!load) throw new RouteproofError(`${route.path} is not rendered. ${SKIPPED_BY_PRERENDERER}`);
      return (await studio.take(screenOf(options), load, { masks: [] })).png;
    },
    async compareImages(expected, actual, options) {
      const { share, diff } = await session.images.compare(asBuffer(expected), asBuffer(actual), {
        colorTolerance: options?.colorTolerance,
      });
      return { diffPercentage: share * 100, diffImage: diff && asBuffer(diff) };
    },
    withPage: (options, use) => studio.withPlainPage(screenOf(options), use),
    addTrend: (trend) => void run.trends.push(trend),
  };
}
