import { messageOf } from '../messages/errors.js';
import { logger } from '../messages/logger.js';
import { pathOf, urlOf } from '../model/route-path.js';
import { decodeText } from '../text/decode-text.js';
import { charsetOf, HttpError, httpGet } from '../site/http-get.js';

/** The sitemaps that the site's robots.txt names. Of a host that the site shares, only those below its base path count. */
export async function sitemapsInRobots(
  baseUrl: string,
  relocate: (url: string) => string,
): Promise<string[]> {
  const { origin } = new URL(baseUrl);
  const [ofSite, ofHost] = [urlOf('/robots.txt', baseUrl), `${origin}/robots.txt`];
  const isOurs = (url: string): boolean =>
    URL.canParse(url, origin) && pathOf(origin + new URL(url, origin).pathname, baseUrl) !== undefined;
  return [
    ...(await sitemapLines(ofSite, relocate)),
    ...(ofHost === ofSite ? [] : await sitemapLines(ofHost, relocate)).filter(isOurs),
  ];
}

async function sitemapLines(url: string, relocate: (url: string) => string): Promise<string[]> {
  try {
    const download = await httpGet(url, { relocate });
    const text = decodeText(download.body, url, charsetOf(download));
    return parseRobots(text);
  } catch (error) {
    if (!isAbsent(error))
      logger.warn(
        `${messageOf(error)} Sitemaps that only it names are not read; list them in discover.sitemap.`,
      );
    return [];
  }
}

/** The places of the sitemaps that the text of a robots.txt names. */
export function parseRobots(text: string): string[] {
  return [...text.matchAll(/^[ \t]*sitemap[ \t]*:[ \t]*([^\s#]+)/gim)].map(([, place = '']) => place);
}

/** Any 4xx status means that the site has no robots.txt, except 429, which means "ask again later". */
function isAbsent(error: unknown): boolean {
  const status = error instanceof HttpError ? error.status : undefined;
  return status !== undefined && status >= 400 && status < 500 && status !== 429;
}
