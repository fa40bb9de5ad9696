import { lookup } from 'mrmime';
import type { DiscoverOptions } from '../config/keys.js';
import { logger } from '../messages/logger.js';
import { count, listSome } from '../messages/wording.js';
import { hashRoute, isSameRoute, normalizePath, pathOf, splitPath, urlOf } from '../model/route-path.js';

const MAX_DEPTH = 10;
const MAX_ROUTES = 500;
/** A calendar or a filter has no end of queries. */
const MAX_QUERIES = 10;
const ENDS_SESSION = /(^|[/=?._-])(log|sign)[_-]?(out|off)($|[/?&#.])/i;
const LOGIN = /(^|[/#._-])((log|sign)[_-]?(in|on)|o?auth|sso)($|[/?.])/i;
/** What is left of a letter whose bytes are not UTF-8, or of a UTF-8 one that is read as Windows-1252. */
const GARBLED = /\uFFFD|[ÂÃ][\u00A0-\u00BF]/;
const TRACKING = /^(utm_.*|fbclid|gclid|msclkid)$/;

export interface Visited {
  /** Where the page ended up. */
  url: string;
  links: string[];
  status?: number;
}

export interface CrawlOptions extends Pick<DiscoverOptions, 'startUrl' | 'maxDepth' | 'maxRoutes'> {
  baseUrl: string;
  /** Gives nothing for what is not a page. Throws for a page that does not load. */
  visit(url: string): Promise<Visited | undefined>;
  /** Throws if no page can be visited at all, which is then the fault of none of them. */
  prepare(): Promise<void>;
  isExcluded(path: string): boolean;
  /** Equal for the URLs of one page. */
  keyOf(path: string): string;
}

/** Follows links level by level, in sorted order, so that the list is the same every time, also when it is cut short. */
export async function crawl(options: CrawlOptions): Promise<{ paths: string[]; isComplete: boolean }> {
  const { baseUrl, startUrl = '/', maxDepth = MAX_DEPTH, maxRoutes = MAX_ROUTES, keyOf } = options;
  const seen = new Set<string>();
  const queries = new Map<string, number>();
  const limits = new Set<string>();
  const turnedAway: string[] = [];
  const unread: string[] = [];
  /** Paths such as `/a.html` that led to another spelling of their page, with its key. */
  const respelt = new Map<string, string>();
  const paths: string[] = [];

  const isNew = (path: string): boolean => {
    if (seen.has(keyOf(path))) return false;
    seen.add(keyOf(path));
    const [page = '', query] = path.split('?');
    if (query === undefined) return true;
    queries.set(page, (queries.get(page) ?? 0) + 1);
    if ((queries.get(page) ?? 0) <= MAX_QUERIES) return true;
    limits.add(`${MAX_QUERIES} queries of one page (${page})`);
    return false;
  };
  const pageAt = (href: string): string[] => {
    const path = routeOfLink(href, baseUrl);
    return path === undefined || ENDS_SESSION.test(path) || options.isExcluded(path) ? [] : [path];
  };

  await options.prepare();
  const start = urlOf(startUrl, baseUrl);
  let level = [pathOf(start, baseUrl) ?? normalizePath(startUrl)].filter(isNew);
  for (let depth = 0; level.length > 0; depth++) {
    const room = maxRoutes - paths.length;
    if (level.length > room) limits.add(`${count(maxRoutes, 'route')} (discover.maxRoutes)`);
    const visits = level.slice(0, room).map(async (path) => {
      const url = urlOf(path, baseUrl);
      const page = await visitWithRetry(options, url).catch(() => {
        unread.push(path);
        // It stays in the list, so that its test says why.
        return { url, links: [] };
      });
      return { path, url, page };
    });
    const links: string[] = [];
    for (const { path, url, page } of await Promise.all(visits)) {
      if (!page) continue;
      const hasMoved = !isSameRoute(url, page.url);
      const target = pathOf(page.url, baseUrl);
      if (hasMoved && (target === undefined || isLogin(target)) && !isLogin(path)) turnedAway.push(path);
      if (!hasMoved && target && keyOf(splitPath(target).pathname) !== keyOf(splitPath(path).pathname))
        respelt.set(path, keyOf(target));
      paths.push(...(hasMoved ? pageAt(page.url).filter(isNew) : [path]));
      if (!hasMoved || pageAt(page.url).length > 0)
        for (const link of page.links) links.push(...pageAt(link));
    }
    level = [...new Set(links)].sort().filter(isNew);
    if (depth < maxDepth || level.length === 0) continue;
    limits.add(`${count(maxDepth, 'link')} deep (discover.maxDepth)`);
    break;
  }
  if (turnedAway.length > 0)
    logger.warn(
      `The crawl left out ${count(turnedAway.length, 'link')} that led to a redirect to a login page or off the site: ${listSome(turnedAway)}. To test pages behind a login, set "auth"; otherwise add them to discover.exclude.`,
    );
  if (unread.length > 0)
    logger.warn(
      `The crawl could not load ${count(unread.length, 'page')}: ${listSome(unread.sort())}. Pages that are linked only from there are not found. If the site is slow, raise "timeout".`,
    );
  const garbled = paths.filter((path) => GARBLED.test(path));
  if (garbled.length > 0)
    logger.warn(
      `The crawl found ${count(garbled.length, 'link')} with garbled letters: ${listSome(garbled)}. The pages that hold them are read in the wrong encoding. Save them as UTF-8, with <meta charset="utf-8">.`,
    );
  for (const limit of limits)
    logger.warn(`The crawl stopped at the limit of ${limit}. Pages beyond it are not tested.`);
  const direct = new Set(paths.filter((path) => !respelt.has(path)).map(keyOf));
  return {
    paths: paths.filter((path) => !direct.has(respelt.get(path) ?? '')),
    isComplete: limits.size === 0,
  };
}

/** A server that is still warming up may fail once. The page's test would then pass, with its links lost. */
async function visitWithRetry(options: CrawlOptions, url: string): Promise<Visited | undefined> {
  try {
    const page = await options.visit(url);
    if ((page?.status ?? 200) < 500) return page;
  } catch {
    // The second try decides.
  }
  return options.visit(url);
}

function isLogin(path: string): boolean {
  return LOGIN.test(path.replace(/\?[^#]*/g, ''));
}

function routeOfLink(href: string, baseUrl: string): string | undefined {
  if (!/^https?:/.test(href)) return undefined;
  const url = new URL(href);
  // Versions such as /v1.2 and names such as /docs/node.js look like files too; a visit tells those apart.
  const type = lookup(url.pathname.toLowerCase());
  if (type && !/html|javascript/.test(type)) return undefined;
  if (/\.(exe|dmg|msi|deb|rpm|apk|iso|tar|tgz|rar|7z|docx?|xlsx?|pptx?|ico)$/i.test(url.pathname))
    return undefined;
  url.hash = hashRoute(url.hash);
  for (const name of [...url.searchParams.keys()]) if (TRACKING.test(name)) url.searchParams.delete(name);
  return pathOf(url.href, baseUrl);
}
