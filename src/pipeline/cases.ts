import { baselineName, type BaselineKey } from '../baselines/names.js';
import type { Screen } from '../capture/studio.js';
import type { BrowserName, Mask, ResolvedConfig, Route } from '../config/types.js';
import { traitsOf, viewportKey, viewportsOf } from '../config/viewport.js';

/** One picture that is to be checked. */
export interface Case {
  id: string;
  key: BaselineKey;
  route: Route;
  screen: Screen;
  /** The name of its test, such as `375px chromium`. */
  title: string;
  threshold: number;
  masks: Mask[];
}

export function makeCase(
  config: ResolvedConfig,
  route: Route,
  screen: Screen,
  key: BaselineKey,
  traits: string[] = [],
): Case {
  return {
    id: baselineName(key),
    key,
    route,
    screen,
    title: key.viewport ? [`${screen.viewport.width}px`, ...traits, screen.browser].join(' ') : 'image',
    threshold: route.threshold ?? config.threshold,
    masks: [...config.ignore, ...(route.ignore ?? [])],
  };
}

export function keyFor(route: Route, { viewport, browser }: Screen, name?: string): BaselineKey {
  return {
    kind: name === undefined ? 'route' : 'name',
    subject: name ?? route.path,
    viewport: viewportKey(viewport),
    browser,
  };
}

/** A route at each of its viewports in each browser. One that failed in discovery is a single failing test. */
export function casesOf(
  route: Route,
  config: ResolvedConfig,
  name?: string,
  browsers: BrowserName[] = config.browsers,
): Case[] {
  const viewports = viewportsOf(route.viewport, config.viewports);
  const cases = viewports.flatMap((viewport) =>
    browsers.map((browser) => {
      // A title tells more than the width only where it must.
      const isAmbiguous = viewports.some((other) => other !== viewport && other.width === viewport.width);
      return makeCase(
        config,
        route,
        { viewport, browser },
        keyFor(route, { viewport, browser }, name),
        isAmbiguous ? traitsOf(viewport) : [],
      );
    }),
  );
  return route.error ? cases.slice(0, 1).map((only) => ({ ...only, title: 'discovery' })) : cases;
}

/** The screen for work that needs only one, such as a crawl or `outDir`. The widest layout shows the most. */
export function mainScreen(
  config: ResolvedConfig,
  wanted?: Route['viewport'],
  browser = config.browsers[0] ?? 'chromium',
): Screen {
  return {
    viewport: viewportsOf(wanted, config.viewports).reduce((a, b) => (b.width > a.width ? b : a)),
    browser,
  };
}

export interface Shard {
  /** From 1. */
  index: number;
  count: number;
}

/** Deals whole routes out to the shard with the fewest tests so far, in an order that every machine agrees on. */
export function dealToShards(cases: Case[], count: number): Case[][] {
  const byRoute = new Map<string, Case[]>();
  for (const item of cases) byRoute.set(item.route.path, [...(byRoute.get(item.route.path) ?? []), item]);
  const shards = Array.from({ length: count }, (): Case[] => []);
  const paths = count > 1 ? [...byRoute.keys()].sort() : [...byRoute.keys()];
  for (const path of paths)
    shards.reduce((a, b) => (b.length < a.length ? b : a)).push(...(byRoute.get(path) ?? []));
  return shards;
}
