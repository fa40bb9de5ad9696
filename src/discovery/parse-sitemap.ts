import { gunzipSync } from 'node:zlib';
import { SaxesParser } from 'saxes';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { logger } from '../messages/logger.js';
import { count } from '../messages/wording.js';
import { decodeText } from '../text/decode-text.js';

/** The limit that the sitemap protocol sets on one file. */
const MAX_BYTES = 52_428_800;

/** Generators and caches put their comment in front of the declaration, which must come first. */
const LATE_DECLARATION = /^((?:<!--(?:(?!-->)[^])*-->\s*)+)<\?xml\s[^>]*>/;

export interface Sitemap {
  pages: string[];
  sitemaps: string[];
}

/** What was read as a sitemap is an HTML page. */
export class HtmlPageError extends RouteproofError {}

/** Reads an XML sitemap or index, or a plain list of URLs, gzipped or not. */
export function parseSitemap(body: Buffer, source: string, charset?: string): Sitemap {
  const text = decodeText(unpack(body, source), source, charset).trim();
  const lines = text.startsWith('<') ? [] : linesOfList(text);
  if (/^(https?:\/)?\//i.test(lines[0] ?? '')) return { pages: lines, sitemaps: [] };
  if (/^(<!doctype html|<html)/i.test(text))
    throw new HtmlPageError(`${source} is not a sitemap: it is an HTML page.`);
  if (!text.startsWith('<')) {
    const found = text === '' ? 'empty' : 'not XML, nor a list whose first line is a URL';
    throw new RouteproofError(`${source} is not a sitemap: it is ${found}.`);
  }
  const sitemap: Sitemap = { pages: [], sitemaps: [] };
  const open: string[] = [];
  let content = '';
  let entries = 0;
  const parser = new SaxesParser();
  parser.on('opentag', ({ name }) => {
    open.push(name.toLowerCase().replace(/^.*:/, ''));
    if (open.length === 1 && !/^(urlset|sitemapindex)$/.test(open.join()))
      throw new Error(`its root is <${name}>, not <urlset> or <sitemapindex>`);
    content = '';
  });
  parser.on('text', (part) => (content += part));
  parser.on('cdata', (part) => (content += part));
  parser.on('closetag', () => {
    const closed = open.at(-1);
    const place = open.length === 3 ? open.join('/') : '';
    if (place === 'urlset/url/loc' && content.trim()) sitemap.pages.push(content.trim());
    if (place === 'sitemapindex/sitemap/loc' && content.trim()) sitemap.sitemaps.push(content.trim());
    open.pop();
    if (open.length === 1 && /^(urlset\/url|sitemapindex\/sitemap)$/.test(`${open[0]}/${closed}`)) entries++;
  });
  try {
    // Sitemaps made from templates often have a bare `&` in a query.
    parser
      .write(
        text
          .replace(LATE_DECLARATION, '$1')
          .replace(/(<!\[CDATA\[[^]*?(?:\]\]>|$))|&(?!#?\w+;)/g, (_, cdata?: string) => cdata ?? '&amp;'),
      )
      .close();
  } catch (error) {
    throw new RouteproofError(
      `${source} is not a valid sitemap: ${messageOf(error).replace(/^(\d+):\d+:/, 'line $1:')}`,
    );
  }
  const lacking = entries - sitemap.pages.length - sitemap.sitemaps.length;
  if (lacking > 0)
    logger.warn(
      `The sitemap ${source} has ${count(lacking, 'entry', 'entries')} with no <loc>, from which no route is read.`,
    );
  else if (entries === 0) logger.warn(`The sitemap ${source} has no entries.`);
  return sitemap;
}

/** Without comments, and without the heading and quotes of a spreadsheet's column. */
function linesOfList(text: string): string[] {
  return text
    .split('\n')
    .map((line) => line.trim().replace(/^"(.*)"$/, '$1'))
    .filter(
      (line, index) =>
        line !== '' && !/^#(?![/!])/.test(line) && (index > 0 || !/^(urls?|loc|address)$/i.test(line)),
    );
}

function unpack(body: Buffer, source: string): Buffer {
  try {
    const bytes =
      body[0] === 0x1f && body[1] === 0x8b ? gunzipSync(body, { maxOutputLength: MAX_BYTES }) : body;
    if (bytes.length > MAX_BYTES) throw new RangeError();
    return bytes;
  } catch (error) {
    const cause =
      error instanceof RangeError
        ? `is larger than a sitemap's limit of ${MAX_BYTES} bytes. Split it`
        : `cannot be unpacked: ${messageOf(error)}`;
    throw new RouteproofError(`${source} ${cause}.`);
  }
}
