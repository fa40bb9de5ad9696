import path from 'node:path';
import type { ResolvedConfig } from '../config/types.js';
import { messageOf } from '../messages/errors.js';
import type { Route } from '../model/route.js';
import { requireBaseUrl } from '../site/site.js';
import { shownPath } from '../system/files.js';
import { crawl, type CrawlOptions } from './crawl.js';
import { htmlFiles } from './html-files.js';
import { formsOf, isDynamic } from './page-patterns.js';
import { storybookRoutes } from './storybook.js';

export interface RouteSources {
  routes: Route[];
  /** For the message when nothing was found. */
  lookedIn: string[];
  isComplete: boolean;
  /** Such as that a source gave nothing. */
  notices: string[];
  /** The sources whose routes come from the site or its data, and not from the config's own text. */
  living: string[];
  /** Paths that a source knows, and that are left out on purpose. */
  leftOut: string[];
  /** The pages in the app's source, in the notation of `page-patterns.ts`. */
  appPages: string[];
}

type CrawlTools = Pick<CrawlOptions, 'visit' | 'prepare' | 'isExcluded' | 'keyOf'>;

/** The routes and patterns that the config's sources give. A source that fails gives a route that carries its error. */
export async function readRouteSources(config: ResolvedConfig, tools: CrawlTools): Promise<RouteSources> {
  const { routes, extraRoutes, discover = {}, serve, homeFolder } = config;
  const { sitemap, files, storybook } = discover;
  const sources: RouteSources = {
    routes: [],
    lookedIn: [],
    isComplete: true,
    notices: [],
    living: [],
    leftOut: [],
    appPages: [],
  };
  const read = async (
    via: string,
    place: string,
    find: (baseUrl: () => string) => Promise<(string | Route)[]>,
  ): Promise<void> => {
    sources.lookedIn.push(place);
    const found = await find(() => requireBaseUrl(config)).catch((error: unknown) => [
      { path: `/(${via})`, error: messageOf(error) },
    ]);
    const isLiving = via !== 'config' && (via !== 'extraRoutes' || extraRoutes instanceof Promise);
    if (isLiving) sources.living.push(via);
    const isEmpty = found.length === 0 && (via !== 'files' || sources.appPages.length === 0);
    if (isLiving && isEmpty) sources.notices.push(`No routes were found in ${place}.`);
    for (const route of found)
      sources.routes.push({ discoveredVia: via, ...(typeof route === 'string' ? { path: route } : route) });
  };

  const listsRoutes =
    Array.isArray(routes) || Object.values(routes ?? {}).some(({ type }) => type !== 'ignored');
  const asksForCrawl = discover.startUrl !== undefined || discover.maxDepth !== undefined;
  const usesDefault =
    !sitemap && !files && !storybook && !asksForCrawl && (!listsRoutes || config.discover !== undefined);
  if (usesDefault || asksForCrawl) requireBaseUrl(config);

  if (listsRoutes)
    await read('config', '"routes" in the config', () =>
      Promise.resolve(Array.isArray(routes) ? routes : []),
    );
  if (extraRoutes) await read('extraRoutes', '"extraRoutes"', async () => [await extraRoutes].flat());
  if (usesDefault && serve)
    await read('filesystem', `the HTML files in ${shownPath(serve.dir)}`, async () => {
      const { pages, shells } = await htmlFiles(serve, config);
      sources.leftOut.push(...shells);
      return pages;
    });
  if (files) {
    await read('files', "the app's source", async () => {
      const { appRoutes } = await import('./app-source/app-routes.js');
      const targets = files === true ? ['.'] : [files].flat();
      const apps = await Promise.all(
        targets.map((target) => appRoutes(path.resolve(homeFolder, target), homeFolder, config)),
      );
      sources.appPages = apps.flatMap(({ pages }) => pages);
      return apps
        .flatMap(({ pages, instances }) => [...pages, ...instances])
        .flatMap(formsOf)
        .filter((form) => !isDynamic(form));
    });
  }
  if (sitemap)
    await read('sitemap', 'the sitemap', async (baseUrl) =>
      (await import('./sitemap.js')).sitemapRoutes(sitemap, baseUrl(), homeFolder),
    );
  if (storybook)
    await read('storybook', "Storybook's index", async () => {
      const { tested, untested } = await storybookRoutes(storybook, homeFolder);
      sources.leftOut.push(...untested);
      return tested;
    });
  if (asksForCrawl || (usesDefault && (!serve || (serve.spa && config.discover)))) {
    await read('crawl', `a crawl from ${discover.startUrl ?? '/'} on ${config.baseUrl}`, async (baseUrl) => {
      const { paths, isComplete } = await crawl({ ...discover, ...tools, baseUrl: baseUrl() });
      sources.isComplete = isComplete;
      return paths;
    });
  }
  return sources;
}
