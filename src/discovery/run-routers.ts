import { fromHandledRoute, toHandledRoute } from '../extension/handled-route.js';
import { nameOf } from '../extension/plugin-call.js';
import { configValidator } from '../extension/plugin-types.js';
import { findPlugin, hasPlugin, pluginsOfType } from '../extension/registry.js';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { splitPath } from '../model/route-path.js';
import type { HandledRoute, PluginName, Route, RouterConfig } from '../model/route.js';

/** Runs every router's validator, and throws one error with all that they say. */
export async function validateRouters(patterns: Record<string, RouterConfig>): Promise<void> {
  const messages = await Promise.all(
    Object.entries(patterns).map(async ([pattern, config]) => {
      const validate = async (): Promise<unknown> =>
        findPlugin('router', config.type ?? 'default', false)?.[configValidator]?.(config);
      return [(await validate().catch(messageOf)) ?? []]
        .flat()
        .map((message) => `\n  - ${pattern}: ${String(message)}`);
    }),
  );
  if (messages.flat().length > 0)
    throw new RouteproofError(`Invalid config of routes:${messages.flat().join('')}`);
}

/** The routes that a pattern's router gives, or one that carries its error. `found` is a route that a source gave. */
export async function runRouter(
  pattern: string,
  config: RouterConfig | undefined,
  found?: Route,
): Promise<Route[]> {
  const type = config?.type ?? 'default';
  const origin = found ?? { path: pattern, discoveredVia: type === 'default' ? 'config' : String(type) };
  try {
    const handled = requireRoutes(
      await findPlugin('router', type)(pattern, config ?? {}),
      `The router "${String(type)}"`,
    );
    const shared = config && {
      config,
      usedConfigRoute: pattern,
      postRenderers: config.postRenderers,
      ...(config.renderPlugin && { renderPlugin: config.renderPlugin as PluginName }),
    };
    return handled.map((route) => {
      // A route that is only passed through keeps its query and hash.
      const isSame = route.route === pattern && type === 'default';
      return fromHandledRoute(
        { type, ...shared, ...route, route: isSame ? pattern : splitPath(route.route).pathname },
        origin,
      );
    });
  } catch (error) {
    return [{ ...origin, error: messageOf(error) }];
  }
}

/** Passes the routes through the `routeProcess` plugins. */
export async function processRoutes(routes: Route[]): Promise<Route[]> {
  const plugins = pluginsOfType('routeProcess');
  if (plugins.length === 0) return routes;
  // A symbol survives `{...route}`, so a route keeps its options also when a plugin renames it.
  const ORIGINAL = Symbol('route');
  let handled: (HandledRoute & { [ORIGINAL]?: Route })[] = routes.map((route) => ({
    ...toHandledRoute(route),
    [ORIGINAL]: route,
  }));
  const problems: Route[] = [];
  for (const plugin of plugins) {
    try {
      handled = requireRoutes((await plugin(handled)) ?? handled, 'A routeProcess plugin');
    } catch (error) {
      problems.push({ path: '/(routeProcess)', error: messageOf(error) });
    }
  }
  const byPath = new Map(routes.map((route) => [route.path, route]));
  const added = { path: '', discoveredVia: 'routeProcess' };
  return [
    ...handled.map(({ [ORIGINAL]: original, ...route }) =>
      fromHandledRoute(route, original ?? byPath.get(route.route) ?? added),
    ),
    ...problems,
  ];
}

/** A route's type chooses a post-processor, which a misspelt one would silently leave out. */
function failIfUnknownType(route: HandledRoute): HandledRoute {
  const { type } = route;
  if (!type || route.error || type === 'contentText' || hasPlugin(type)) return route;
  return {
    ...route,
    error: `The route ${route.route} has the type "${nameOf(type)}", and no plugin has that name. Give it the name of its router or of a post-processor, or leave "type" out.`,
  };
}

function requireRoutes(value: unknown, who: string): HandledRoute[] {
  if (Array.isArray(value) && value.every((route?: HandledRoute) => typeof route?.route === 'string'))
    return (value as HandledRoute[]).map(failIfUnknownType);
  throw new RouteproofError(
    `${who} must return a list of objects that each have a "route", such as [{ route: '/about' }].`,
  );
}
