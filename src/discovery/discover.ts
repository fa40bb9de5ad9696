import type { ResolvedConfig } from '../config/types.js';
import { logger } from '../messages/logger.js';
import { count } from '../messages/wording.js';
import { normalizePath, urlOf } from '../model/route-path.js';
import type { Route } from '../model/route.js';
import type { CrawlOptions } from './crawl.js';
import { mergeRoutes, pageIdentity } from './merge-routes.js';
import { pathFilter } from './path-filter.js';
import { parametersOf, patternTest, shapeOf } from './patterns.js';
import { readRouteSources, type RouteSources } from './route-sources.js';
import { processRoutes, runRouter, validateRouters } from './run-routers.js';
import { untestedPatterns } from './untested-patterns.js';

const MAX_ROUTES = 100_000;

export interface Discovery extends Omit<RouteSources, 'living' | 'leftOut' | 'appPages'> {
  /** Warns of each pattern in the app's source that has no router, and no instance among these routes. */
  warnOfUntested(routes: Route[]): void;
  /**
   * For a path that is not among the routes: whether a source should have given it. `via` is the source that once did.
   * It is `unsure` where that source is no longer in use, or where a limit cut discovery short.
   */
  absenceOf(path: string, via?: string): 'left out' | 'vanished' | 'unsure';
}

/** Sources, then routers, then `routeProcess`. What fails on the way becomes a route with an error. */
export async function discover(
  config: ResolvedConfig,
  browser: Pick<CrawlOptions, 'visit' | 'prepare'>,
): Promise<Discovery> {
  const patterns = Array.isArray(config.routes) ? {} : (config.routes ?? {});
  await validateRouters(patterns);
  const isExcluded = exclusion(
    config,
    Object.keys(patterns).filter((pattern) => patterns[pattern]?.type === 'ignored'),
  );
  const sources = await readRouteSources(config, { ...browser, isExcluded, keyOf: pageIdentity(config) });

  const shapes = new Set(Object.keys(patterns).map(shapeOf));
  const hasRouter = (pattern: string): boolean => shapes.has(shapeOf(pattern));
  const unconfigured = sources.routes.filter(
    ({ path }) => parametersOf(path).length === 0 || !hasRouter(path),
  );

  const routed = await Promise.all([
    ...Object.entries(patterns).map(([pattern, routerConfig]) => runRouter(pattern, routerConfig)),
    ...unconfigured.map((route) => (route.error ? [route] : runRouter(route.path, undefined, route))),
  ]);
  const merged = mergeRoutes(routed.flat(), config)
    .filter((route) => !isExcluded(route.path))
    .map(failIfUnfilled);
  const processed = mergeRoutes(
    [
      ...(await processRoutes(merged.filter((route) => !route.error))),
      ...merged.filter((route) => route.error),
    ],
    config,
  );

  const most = config.discover?.maxRoutes ?? MAX_ROUTES;
  const pages = processed.filter((route) => !route.error);
  if (pages.length > most)
    logger.warn(
      `Discovery found ${count(pages.length, 'route')} and stopped at the limit of ${most} (discover.maxRoutes).`,
    );
  const isComplete = sources.isComplete && pages.length <= most && pages.length === processed.length;
  const routers = Object.entries(patterns).flatMap(([pattern, { type = 'default' }], index) =>
    type === 'default' || type === 'ignored'
      ? []
      : {
          pattern,
          type: String(type),
          matches: patternTest(pattern, patterns[pattern]),
          gave: routed[index]?.length,
        },
  );
  let given: Set<string> | undefined;
  return {
    notices: [
      ...sources.notices,
      ...routers
        .filter(({ gave }) => gave === 0)
        .map(({ pattern, type }) => `The ${type} router gave no routes for ${pattern}.`),
    ],
    absenceOf(path, via) {
      // What a source gave and is no route was taken out by a plugin or a limit.
      const keyOf = pageIdentity(config);
      given ??= new Set([...sources.leftOut, ...routed.flat().map((route) => route.path)].map(keyOf));
      const living = [
        ...sources.living,
        ...routers.filter(({ matches }) => matches(path)).map(({ type }) => type),
      ];
      if (living.length === 0 || isExcluded(path) || given.has(keyOf(path))) return 'left out';
      return isComplete && (via === undefined || living.includes(via)) ? 'vanished' : 'unsure';
    },
    routes: [...pages.slice(0, most), ...processed.filter((route) => route.error)],
    lookedIn: sources.lookedIn,
    isComplete,
    warnOfUntested: (routes) =>
      untestedPatterns(
        sources.appPages,
        routes.filter((route) => !route.error).map((route) => route.path),
        { baseUrl: config.baseUrl, isSettled: (pattern) => hasRouter(pattern) || isExcluded(pattern) },
      ).forEach(warnOfUnfilled),
  };
}

function exclusion(
  { discover: options, baseUrl }: ResolvedConfig,
  ignored: string[],
): (path: string) => boolean {
  const isListed = pathFilter(options?.exclude ?? []);
  const ignoredTests = ignored.map((pattern) => patternTest(pattern));
  // A pattern may be written with the site's base path, or without it.
  const hasBase = baseUrl !== undefined && new URL(baseUrl).pathname !== '/';
  const spellings = (path: string): string[] =>
    hasBase ? [path, normalizePath(new URL(urlOf(path, baseUrl)).pathname)] : [path];
  return (path) =>
    spellings(path).some((spelling) => isListed(spelling) || ignoredTests.some((test) => test(spelling)));
}

function configToFill(pattern: string): string {
  const parameters = [...pattern.matchAll(/:(\w+)/g)].map(
    ([, name]) => `${name}: { url: 'https://…', property: 'id' }`,
  );
  return `routes: { ${JSON.stringify(pattern).replaceAll('"', "'")}: { type: 'json', ${parameters.join(', ')} } }`;
}

function warnOfUnfilled(pattern: string): void {
  logger.warn(
    `${pattern} has parameters, and no route that was found fits it, so it is not tested. List one in extraRoutes, or add to the config:\n  ${configToFill(pattern)}`,
  );
}

function failIfUnfilled(route: Route): Route {
  // In a link that a site itself gives, a colon is only a letter.
  const [parameter] = /^(crawl|sitemap|filesystem|files)$/.test(route.discoveredVia ?? '')
    ? []
    : parametersOf(route.path);
  if (route.error || !parameter) return route;
  return {
    ...route,
    error: `The parameter :${parameter} in ${route.path} is unfilled. Give it a router: ${configToFill(route.path)}`,
  };
}
