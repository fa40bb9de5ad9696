import pLimit from 'p-limit';
import { followsScully } from '../extension/current-run.js';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { logger } from '../messages/logger.js';
import type { HandledRoute, RouterConfig } from '../model/route.js';
import { charsetOf, httpGet, parseJson, urlInMessage } from '../site/http-get.js';
import { renderTemplate, splitPattern } from './patterns.js';

const PARALLEL = 6;
const MAX_PAGES = 1000;
/** Where APIs usually put the list, when a reply holds several. */
const WRAPPERS = ['data', 'items', 'results', 'records', 'entries', 'rows', 'value', 'content', 'docs'];

interface JsonSource {
  url: string;
  property?: string;
  headers?: Record<string, string>;
  /** A `/` in a value parts segments, and is not encoded. */
  keepSlashes?: boolean;
  resultsHandler?(reply: unknown): unknown;
}

function validateJsonRouter(pattern: string, config: RouterConfig): string[] {
  return splitPattern(pattern, config)
    .params.filter(({ part }) => typeof (config[part] as JsonSource | undefined)?.url !== 'string')
    .map(({ part }) => `:${part} is not filled. Add ${part}: { url: '…', property: 'id' }.`);
}

/** Fills each parameter from a JSON list. A later one's `url` may use the earlier ones. */
export async function jsonRouter(pattern: string, config: RouterConfig): Promise<HandledRoute[]> {
  const unfilled = validateJsonRouter(pattern, config);
  if (unfilled.length > 0) throw new RouteproofError(unfilled.join(' '));
  const { params, createPath } = splitPattern(pattern, config);
  const limit = pLimit(PARALLEL);
  const replies = new Map<string, Promise<unknown[]>>();
  const pagesOf = (url: string, { headers }: JsonSource): Promise<unknown[]> => {
    const key = JSON.stringify([url, headers]);
    if (!replies.has(key)) replies.set(key, limit(getPages, url, headers));
    return replies.get(key) as Promise<unknown[]>;
  };

  /** For each parameter, a value with a slash that was encoded without the config's word. */
  const undecided = new Map<string, string>();

  const expand = async (values: string[]): Promise<HandledRoute[]> => {
    const route = createPath(...values);
    const name = params[values.length]?.part;
    if (name === undefined) return [{ route, type: config.type }];
    try {
      const source = config[name] as JsonSource;
      const url = renderTemplate(
        source.url,
        Object.fromEntries(values.map((value, index) => [params[index]?.part ?? '', value])),
      );
      const pages = await pagesOf(url, source);
      const lists = await Promise.all(
        pages.map(async (page) =>
          listIn(source.resultsHandler ? await source.resultsHandler(page) : page, url),
        ),
      );
      const found = lists.flat().map((row, index) => {
        const where = `Row ${index + 1} of ${urlInMessage(url)}`;
        const value = valueIn(row, source.property, where);
        if (value instanceof Error) return value;
        const keepSlashes = source.keepSlashes ?? (followsScully() || undefined);
        if (keepSlashes === undefined && value.includes('/')) undecided.set(name, value);
        return inPath(value, keepSlashes === true, where);
      });
      if (found.length === 0 && values.length === 0)
        logger.warn(`${urlInMessage(url)} gave an empty list, so ${pattern} has no routes.`);
      const good = new Set(found.filter((value) => typeof value === 'string'));
      const bad = found.filter((value) => value instanceof Error);
      const below = await Promise.all([...good].map((value) => expand([...values, value])));
      const error =
        bad.length > 1 ? `${bad[0]?.message} So do ${bad.length - 1} more rows.` : bad[0]?.message;
      return [...below.flat(), ...(error ? [{ route, error }] : [])];
    } catch (error) {
      return [{ route, error: `The json router could not fill :${name} in ${route}. ${messageOf(error)}` }];
    }
  };
  const routes = await expand([]);
  for (const [name, value] of undecided)
    logger.warn(
      `In ${pattern}, the "/" of values such as "${value}" is encoded as %2F. To keep it, add keepSlashes: true to "${name}"; false ends this warning.`,
    );
  return routes;
}

async function getPages(first: string, headers?: Record<string, string>): Promise<unknown[]> {
  const pages = new Map<string, unknown>();
  let origin: string | undefined;
  for (let url: string | undefined = first; url && !pages.has(url);) {
    if (pages.size === MAX_PAGES)
      throw new RouteproofError(`${urlInMessage(first)} has more than the limit of ${MAX_PAGES} pages.`);
    const download = await httpGet(url, {
      headers: !origin || new URL(url).origin === origin ? headers : undefined,
    });
    origin ??= new URL(first, download.url).origin;
    pages.set(
      download.url,
      parseJson(download.body, `The answer of ${urlInMessage(url)}`, charsetOf(download)),
    );
    const next: string | undefined = /<([^<>]*)>[^<]*\brel="?(?:[^"<]* )?next\b/i.exec(
      download.headers.get('link') ?? '',
    )?.[1];
    url = next && new URL(next, download.url).href;
  }
  return [...pages.values()];
}

function listIn(reply: unknown, url: string, depth = 0): unknown[] {
  if (Array.isArray(reply)) return reply;
  const fields = typeof reply === 'object' && reply ? Object.entries(reply as Record<string, unknown>) : [];
  const lists = fields.filter(([, value]) => Array.isArray(value));
  const [wrapper, ...rivals] =
    lists.length === 1
      ? lists
      : fields.filter(([key, value]) => WRAPPERS.includes(key.toLowerCase()) && typeof value === 'object');
  if (wrapper && rivals.length === 0 && depth < 3) return listIn(wrapper[1], url, depth + 1);
  const has = lists.length > 1 ? `several lists (${lists.map(([key]) => key).join(', ')})` : 'no list';
  throw new RouteproofError(`The answer of ${urlInMessage(url)} has ${has}.`, {
    remedy: 'Pick the list with resultsHandler.',
  });
}

/** A value encoded for a URL. One that came encoded is not encoded again. */
function inPath(value: string, keepSlashes: boolean, where: string): string | Error {
  const segments = (keepSlashes ? value.replace(/^\/+/, '').split('/') : [value]).map(decoded);
  if (segments.some((segment) => /^\.\.?$/.test(segment)))
    return new Error(`${where} has the value "${value}", which cannot be part of a path.`);
  return segments.map((segment) => encodeURIComponent(segment.normalize())).join('/');
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    // Its percent sign is a letter, as in "50% off".
    return text;
  }
}

/** The row's value, or what is wrong with the row. */
function valueIn(row: unknown, property: string | undefined, where: string): string | Error {
  const field = (holder: unknown, key: string): unknown => {
    const fields = Object(holder) as Record<string, unknown>;
    const alike = Object.keys(fields).filter((other) => other.trim().toLowerCase() === key.toLowerCase());
    return Object.hasOwn(fields, key)
      ? fields[key]
      : alike.length === 1
        ? fields[alike[0] as string]
        : undefined;
  };
  const value = property ? (field(row, property) ?? property.split('.').reduce(field, row)) : row;
  if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
    return new Error(`${where} has a number that is too large to read exactly. Send it as a string.`);
  }
  const text = /string|number|boolean/.test(typeof value) ? String(value).trim() : '';
  if (text) return text;
  return new Error(
    property
      ? `${where} has no value for the property "${property}".`
      : `${where} is not a plain value. Set "property".`,
  );
}
