import type { ResolvedConfig } from '../config/types.js';
import { toHandledRoute } from '../extension/handled-route.js';
import { nameOf } from '../extension/plugin-call.js';
import { findPlugin } from '../extension/registry.js';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { isFullUrl, urlOf } from '../model/route-path.js';
import type { HandledRoute, PagePlan, Route } from '../model/route.js';
import { requireBaseUrl } from '../site/site.js';
import { postProcessorFor, type PostProcess } from './post-process.js';
import { contentOf } from './route-content.js';

export interface PreparedRoute {
  handled: HandledRoute;
  plan: PagePlan;
  postProcess?: PostProcess;
}

export function urlOfRoute({ path: routePath, rendering }: Route, config: ResolvedConfig): string {
  if (rendering?.rawRoute && isFullUrl(rendering.rawRoute)) return rendering.rawRoute;
  return urlOf(rendering?.rawRoute ?? routePath, isFullUrl(routePath) ? routePath : requireBaseUrl(config));
}

/** With the URL that will be loaded, where the site's address is known. */
export function withRawRoute(handled: HandledRoute, config: ResolvedConfig): HandledRoute {
  const { route, rawRoute } = handled;
  const canTell = isFullUrl(route) ? URL.canParse(route) : config.baseUrl !== undefined;
  return rawRoute || !canTell ? handled : { ...handled, rawRoute: urlOfRoute({ path: route }, config) };
}

/** Does all that comes before a route's page loads. Gives nothing if its `preRenderer` skips it. */
export async function prepareRoute(route: Route, config: ResolvedConfig): Promise<PreparedRoute | undefined> {
  const handled = withRawRoute(toHandledRoute(route), config);
  try {
    const result = await handled.config?.preRenderer?.(handled);
    if (result === false) return undefined;
    if (typeof result === 'object') Object.assign(handled, result);
  } catch (error) {
    throw new RouteproofError(`The preRenderer failed on ${route.path}: ${messageOf(error)}`);
  }
  const { injectToPage } = handled;
  const awaitReady = Boolean(handled.config?.manualIdleCheck || handled.exposeToPage?.manualIdle);
  // Scully's Angular library then leaves the event to the app.
  const exposeToPage = awaitReady ? { ...handled.exposeToPage, manualIdle: true } : handled.exposeToPage;
  const plan: PagePlan = {
    url: urlOfRoute({ ...route, rendering: handled }, config),
    html: await renderedByPlugin(handled),
    content: handled.renderPlugin
      ? undefined
      : await contentOf(handled, config.homeFolder, config.defaultPostRenderers),
    globals: (exposeToPage ?? injectToPage) && {
      'ScullyIO-exposed': exposeToPage,
      'ScullyIO-injected': injectToPage,
    },
    awaitReady: awaitReady || undefined,
  };
  return { handled, plan, postProcess: postProcessorFor(handled, config.defaultPostRenderers) };
}

async function renderedByPlugin(route: HandledRoute): Promise<string | undefined> {
  if (!route.renderPlugin) return undefined;
  const html: unknown = await findPlugin(route.renderPlugin)(route);
  if (typeof html === 'string') return html;
  throw new RouteproofError(
    `The renderPlugin "${nameOf(route.renderPlugin)}" must return HTML as a string, and did not for ${route.route}.`,
  );
}
