import type { ResolvedConfig } from '../config/types.js';
import { hashRoute, isFullUrl, normalizePath, pageKey, pathOf, urlOf } from '../model/route-path.js';
import type { Route } from '../model/route.js';
import { findFile } from '../site/find-file.js';

/** Makes the function that is equal for the paths of one page. In a served folder, that is one file. */
export function pageIdentity({ baseUrl = 'http://site', serve }: ResolvedConfig): (path: string) => string {
  return (path) => {
    const url = new URL(urlOf(path, baseUrl));
    const found = serve && !isFullUrl(path) ? findFile(serve, url.pathname) : undefined;
    const file = found && 'file' in found && !/[\\/]index\.html?$/.test(found.file) ? found.file : undefined;
    return file ? file + url.search + hashRoute(url.hash) : pageKey(url.href);
  };
}

/** A route's path in its one spelling. A full URL on the site becomes a path. */
export function canonicalPath(path: string, baseUrl: string | undefined): string {
  return (
    (isFullUrl(path) && URL.canParse(path) && baseUrl && pathOf(urlOf(path, baseUrl), baseUrl)) ||
    normalizePath(path)
  );
}

/** One route for each page. The first to name it decides its path and options, and later ones fill the gaps. */
export function mergeRoutes(routes: Route[], config: ResolvedConfig): Route[] {
  const identity = pageIdentity(config);
  const merged = new Map<string, Route>();
  for (const given of routes) {
    const route = { ...given, path: canonicalPath(given.path, config.baseUrl) };
    // A route that the user spelt with an anchor is meant as a screenshot of its own.
    const key =
      identity(route.path) +
      (route.discoveredVia === 'config' ? (/#[^/!].*/.exec(route.path)?.[0] ?? '') : '');
    const first = merged.get(key);
    const sources = [
      ...new Set([...(first?.sources ?? []), ...(route.sources ?? [route.discoveredVia ?? 'plugin'])]),
    ];
    const errors = [...new Set([first?.error, route.error].filter(Boolean))];
    const rendering = first?.rendering?.config
      ? first.rendering
      : route.rendering?.config
        ? route.rendering
        : (first ?? route).rendering;
    merged.set(key, {
      ...route,
      ...first,
      discoveredVia: sources[0],
      sources,
      rendering,
      ...(errors.length > 0 && { error: errors.join('\n') }),
    });
  }
  return [...merged.values()];
}
