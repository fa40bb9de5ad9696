import { copyFile, mkdir, readFile, rm } from 'node:fs/promises';
import path from 'node:path';
import { glob } from 'tinyglobby';
import type { ResolvedConfig } from '../config/types.js';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { logger } from '../messages/logger.js';
import { scriptSafe } from '../messages/script-json.js';
import { isFullUrl, pathOf, splitPath } from '../model/route-path.js';
import type { HandledRoute } from '../model/route.js';
import { PRIVATE_NAME } from '../site/find-file.js';
import { httpGet } from '../site/http-get.js';
import { isInside, shownPath, staysInside, writeAtomically } from '../system/files.js';

export const ROUTE_LIST = 'assets/scully-routes.json';

export function routeListJson(routes: HandledRoute[]): string {
  return JSON.stringify(
    routes.map(({ route, title, data }) => Object.assign({ route, title }, data, { route })),
  );
}

/** The pre-rendered site in `outDir`. */
export class StaticOutput {
  readonly #assets = new Set<string>();

  constructor(
    readonly folder: string,
    readonly config: ResolvedConfig,
  ) {}

  /** Removes the pages of routes that are gone, and copies the served folder. */
  async begin(routes: HandledRoute[]): Promise<void> {
    const { folder, config } = this;
    const source = config.serve?.dir;
    for (const own of [source, config.homeFolder]) {
      if (own && (await staysInside(folder, own))) {
        throw new RouteproofError(
          `outDir (${shownPath(folder)}) holds ${shownPath(own)}, whose files it would overwrite. Give it a folder of its own.`,
        );
      }
    }
    const live = new Set(routes.map(({ route }) => route));
    const earlier = await readFile(path.join(folder, ROUTE_LIST), 'utf8')
      .then((json) => JSON.parse(json) as HandledRoute[])
      .catch(() => []);
    for (const { route } of earlier.filter(({ route }) => !live.has(route))) {
      await this.#pageFile(route)
        .then(rm)
        .catch(() => undefined);
    }
    const files = source
      ? await glob('**', {
          cwd: source,
          dot: true,
          followSymbolicLinks: false,
          ignore: ['**/node_modules/**'],
        })
      : [];
    for (const file of files.filter((name) => !name.split('/').some((part) => PRIVATE_NAME.test(part)))) {
      const from = path.join(source ?? '', file);
      if (isInside(folder, from) || isInside(config.baselineDir, from)) continue;
      const target = await this.#inside(file);
      await mkdir(path.dirname(target), { recursive: true });
      await copyFile(from, target);
    }
    await this.writeList(routes);
  }

  async writeList(routes: HandledRoute[]): Promise<void> {
    await writeAtomically(await this.#inside(ROUTE_LIST), routeListJson(routes));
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
        .then(async ({ body }) => writeAtomically(await this.#inside(asset), body))
        .catch((error: unknown) => logger.warn(messageOf(error)));
    }
  }

  #pageFile(route: string): Promise<string> {
    // A folder of that name would clash with the copied file.
    return this.#inside(/\.html?$/i.test(route) ? route : `${route}/index.html`);
  }

  async #inside(relative: string): Promise<string> {
    const file = path.join(this.folder, relative);
    if (!relative.split(/[/\\]/).includes('..') && (await staysInside(this.folder, file))) return file;
    throw new RouteproofError(`${relative} would be written outside outDir, so it was not written.`);
  }
}
