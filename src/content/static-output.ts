import { readFile } from 'node:fs/promises';
import path from 'node:path';
import type { ResolvedConfig } from '../config/types.js';
import { messageOf } from '../messages/errors.js';
import { logger } from '../messages/logger.js';
import { scriptSafe } from '../messages/script-json.js';
import { isFullUrl, pathOf, splitPath } from '../model/route-path.js';
import type { HandledRoute } from '../model/route.js';
import { httpGet } from '../site/http-get.js';
import { writeAtomically } from '../system/files.js';
import type { SiteCopy } from './site-copy.js';

export const ROUTE_LIST = 'assets/scully-routes.json';

export function routeListJson(routes: HandledRoute[]): string {
  return JSON.stringify(
    routes.map(({ route, title, data }) => Object.assign({ route, title }, data, { route })),
  );
}

/** The pre-rendered site in `outDir`. */
export class StaticOutput {
  readonly #assets = new Set<string>();
  readonly #copy: SiteCopy;
  readonly folder: string;

  constructor(
    copy: SiteCopy,
    readonly config: ResolvedConfig,
  ) {
    this.#copy = copy;
    this.folder = copy.folder;
  }

  /**
   * Removes the pages of routes that are gone, copies the served folder and lists the routes. Where no rendering
   * may follow, `keepsPages` spares the pages of an earlier build.
   */
  async begin(routes: HandledRoute[], { keepsPages = false } = {}): Promise<void> {
    const list = await this.#copy.inside(ROUTE_LIST);
    const live = new Set(routes.map(({ route }) => route));
    const earlier = await readFile(list, 'utf8')
      .then((json) => JSON.parse(json) as HandledRoute[])
      .catch(() => []);
    const pages = new Set<string>();
    for (const { route } of earlier) {
      if (live.has(route) && !keepsPages) continue;
      await this.#pageFile(route)
        .then(async (file) => (live.has(route) ? void pages.add(file) : this.#copy.remove(file)))
        .catch(() => undefined);
    }
    await this.#copy.update(this.config, pages);
    await writeAtomically(list, routeListJson(routes));
  }

  async writePage({ route, injectToPage }: HandledRoute, html: string): Promise<void> {
    if (isFullUrl(route) || splitPath(route).rest)
      return logger.warn(`${route} is not written to outDir, since no file can stand for it.`);
    const injected = injectToPage
      ? `window['ScullyIO-injected']=JSON.parse(${scriptSafe(JSON.stringify(JSON.stringify(injectToPage)))});`
      : '';
    // The file is UTF-8, whatever the page was served in.
    const head = `<meta charset="utf-8"><script>window.ScullyIO='generated';${injected}</script>`;
    const page = html
      .replace(/<meta charset=[^>]*>/i, '')
      .replace(
        /^\s*(<!doctype[^>]*>\s*)?(<html(?:"[^"]*"|[^">])*>\s*)?(<head\b(?:"[^"]*"|[^">])*>)?/i,
        (start) => start + head,
      );
    await writeAtomically(await this.#pageFile(route), page);
  }

  /** For a site that is not a folder: fetches the files of its own that a page loaded. */
  async saveAssets(urls: string[]): Promise<void> {
    for (const url of this.config.serve ? [] : urls) {
      const asset = splitPath(pathOf(url, this.config.baseUrl ?? url) ?? '').pathname;
      if (
        !path.extname(asset) ||
        /\.html?$/.test(asset) ||
        asset === `/${ROUTE_LIST}` ||
        this.#assets.has(asset)
      )
        continue;
      this.#assets.add(asset);
      await httpGet(url)
        .then(async ({ body }) => writeAtomically(await this.#copy.inside(asset), body))
        .catch((error: unknown) => logger.warn(messageOf(error)));
    }
  }

  #pageFile(route: string): Promise<string> {
    // A folder of that name would clash with the copied file.
    return this.#copy.inside(/\.html?$/i.test(route) ? route : `${route}/index.html`);
  }
}
