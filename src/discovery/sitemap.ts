import pLimit from 'p-limit';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { isFullUrl, normalizePath, pathOf, urlOf } from '../model/route-path.js';
import { parseSitemap } from './parse-sitemap.js';
import { readSource } from './read-source.js';

const USUAL_PLACES = ['/sitemap.xml', '/sitemap-index.xml', '/sitemap_index.xml', '/sitemap.xml.gz'];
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
  let firstFault: unknown;
  for (const place of USUAL_PLACES) {
    const asked = seen.size;
    try {
      return await read(urlOf(place, baseUrl), relocate);
    } catch (error) {
      if (seen.size > asked + 1 || !/status 404|an HTML page/.test(messageOf(error))) throw error;
      firstFault ??= error;
    }
  }
  throw firstFault;
}
