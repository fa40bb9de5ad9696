import pLimit from 'p-limit';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { logger } from '../messages/logger.js';
import { isFullUrl, normalizePath, pathOf, urlOf } from '../model/route-path.js';
import { HttpError } from '../site/http-get.js';
import { HtmlPageError, parseSitemap } from './parse-sitemap.js';
import { readSource } from './read-source.js';
import { sitemapsInRobots } from './robots.js';

const USUAL_PLACES = [
  '/sitemap.xml',
  '/sitemap-index.xml',
  '/sitemap_index.xml',
  '/sitemap.xml.gz',
  '/sitemap.txt',
];
/** Not only 404 and 410, since a storage bucket refuses a file that it lacks. */
const MISSING_STATUSES = [400, 401, 403, 404, 410];
const MAX_SITEMAPS = 5000;
const PARALLEL = 6;

/** The routes in sitemaps. Whatever host they name, pages and nested sitemaps are taken from the site under test. */
export async function sitemapRoutes(
  option: true | string | string[],
  baseUrl: string,
  homeFolder: string,
): Promise<string[]> {
  const limit = pLimit(PARALLEL);
  const seen = new Set<string>();
  const ontoSite = (location: string): string => {
    const absolute =
      /^(https?:)?\/|^[\w+.-]+:/i.test(location) || !/^[^/]+\.[a-z]+\//i.test(location)
        ? location
        : `//${location}`;
    if (!URL.canParse(absolute, baseUrl))
      throw new RouteproofError(`The sitemap entry "${location}" is not a URL.`);
    const { pathname, search, hash } = new URL(absolute, baseUrl);
    const path = pathname + search + hash;
    return pathOf(new URL(baseUrl).origin + path, baseUrl) ?? normalizePath(path);
  };
  const relocate = (url: string): string => urlOf(ontoSite(url), baseUrl);

  const read = async (source: string, follow: (url: string) => string): Promise<string[]> => {
    if (seen.has(source)) return [];
    if (seen.add(source).size > MAX_SITEMAPS)
      throw new RouteproofError(`There are more sitemaps than the limit of ${MAX_SITEMAPS}.`);
    const { body, charset } = await limit(() => readSource(source, homeFolder, { relocate: follow }));
    const { pages, sitemaps } = parseSitemap(body, source, charset);
    const nested = await Promise.all(sitemaps.map((location) => read(follow(location), follow)));
    return [pages.map(ontoSite), ...nested].flat();
  };
  const readGiven = (source: string): Promise<string[]> => {
    // A host that the config itself names may be asked.
    const home = isFullUrl(source) ? `${new URL(source).origin}/` : undefined;
    return read(source, (url) => (home && url.startsWith(home) ? url : relocate(url)));
  };

  if (option !== true) return (await Promise.all([option].flat().map(readGiven))).flat();
  const missing = new Map<string, string>();
  const readIfThere = async (url: string): Promise<string[] | undefined> => {
    if (missing.has(url)) return undefined;
    const asked = seen.size;
    try {
      return await read(url, relocate);
    } catch (error) {
      // An index that is there, and names a sitemap that is not, is an error.
      if (seen.size > asked + 1 || !isMissing(error)) throw error;
      missing.set(url, messageOf(error));
      return undefined;
    }
  };
  const found: string[][] = [];
  for (const place of USUAL_PLACES) {
    const pages = await readIfThere(urlOf(place, baseUrl));
    if (pages && found.push(pages)) break;
  }
  const named = [...new Set((await sitemapsInRobots(baseUrl, relocate)).map(relocate))];
  for (const url of named) {
    const pages = await readIfThere(url);
    if (pages) found.push(pages);
  }
  const lost = named.flatMap((url) => missing.get(url) ?? []);
  if (found.length === 0)
    throw new RouteproofError(
      `${lost[0] ?? [...missing.values()][0]} No sitemap is at ${USUAL_PLACES.join(', ')} or where robots.txt says.`,
      { remedy: 'Give its path in discover.sitemap.' },
    );
  for (const problem of lost)
    logger.warn(
      `robots.txt names a sitemap whose pages are not tested. ${problem} To choose the sitemaps, list them in discover.sitemap.`,
    );
  return found.flat();
}

/** Whether the site has no sitemap at the URL. A single-page app answers any URL with its page. */
function isMissing(error: unknown): boolean {
  if (error instanceof HtmlPageError) return true;
  return error instanceof HttpError && MISSING_STATUSES.includes(error.status ?? 0);
}
