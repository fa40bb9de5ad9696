import type { Page, Request, Response } from 'playwright';
import { CONTENT_HASH_HEADER } from '../../model/http.js';
import { withDeadline } from '../../system/deadline.js';
import { sha256 } from '../../system/hash.js';
import { originalOf } from '../page/protocol.js';
import { isBlocked, type CaptureSettings } from '../settings.js';
import { call, callAll } from '../tabs/runtime-calls.js';
import { sentHeaders } from './sent-headers.js';

/** One response that went into a screenshot, and how to ask for it again. */
export interface Dependency {
  /** Without the origin if it is the site's, whose port may change. */
  url: string;
  method: string;
  /** As the browser sent them, less those of the config. `cookie` has only the names. */
  headers: Record<string, string>;
  /** Not all headers are known, so only a mock or a served folder may be asked. */
  isPartial?: boolean;
  digest: string;
  /** Set for a text of which a page may use only a part. */
  source?: LoadedSource;
}

export interface LoadedSource {
  kind: 'document' | 'stylesheet' | 'script';
  /** Of the body. */
  hash: string;
}

/** The texts that were read from the browser. Those of a served folder are not. */
export const bodyOf = new WeakMap<Dependency, Buffer>();

interface Body {
  hash: string;
  text?: Buffer;
}

const TEXTS = /^(document|stylesheet|script)$/;

/** What recording needs of a tab. */
interface Recorded {
  page: Page;
  settings: CaptureSettings;
}

/** Response headers that can change what a page shows. */
const SIGNIFICANT =
  /^(content-type|content-disposition|content-security-policy|location|link|refresh|x-frame-options|x-content-type-options|access-control-(allow|expose)-.*|cross-origin-.*|(permissions|referrer)-policy)$/;
/** Response headers that only the transport reads. A script can read, and show, any other. */
const TRANSPORT =
  /^(date|age|expires|etag|last-modified|cache-control|pragma|vary|via|server|server-timing|connection|keep-alive|transfer-encoding|content-(length|encoding|range)|accept-ranges|alt-svc|nel|report-to|strict-transport-security|cf-.*|x-(amz|vercel|cache|served|timer|runtime|response-time).*|.*-id)$/;
/** A body that is still arriving this long after the screenshot is a stream. */
const BODY_LIMIT_MS = 2000;

/** Equal for two responses that a page cannot tell apart. */
export function digestOf(
  status: number,
  headers: Record<string, string>,
  bodyHash: string,
  origin = '',
): string {
  const isData = /json|text\/plain/.test(headers['content-type'] ?? '');
  const lines = Object.entries(headers)
    .filter(([name]) => (isData ? !TRANSPORT.test(name) : SIGNIFICANT.test(name)))
    .map(([name, value]) => `${name}: ${value.replaceAll(origin, '').replace(/\n|, /g, ',')}`);
  const isRedirect = status >= 300 && status < 400;
  return sha256([status, ...lines.sort(), isRedirect ? '' : bodyHash].join('\n')).slice(0, 32);
}

/** Without the origin if it is the site's. */
export function shortUrl(url: string, { origin }: CaptureSettings): string {
  const address = originalOf(url.replace(/#.*/, ''));
  return origin && address.startsWith(`${origin}/`) ? address.slice(origin.length) : address;
}

const assetBodies = new WeakMap<Recorded, Map<string, Body>>();

/**
 * Starts to note what a page loads. The returned function ends that, and gives the list,
 * or nothing if the page used something that cannot be asked for again, or that no request told of.
 */
export function record(tab: Recorded): () => Promise<Dependency[] | undefined> {
  const requests = new Map<Request, Response | undefined>();
  let sockets = 0;
  const onRequest = (request: Request): void => void requests.set(request, undefined);
  const onResponse = (response: Response): void =>
    void (requests.has(response.request()) && requests.set(response.request(), response));
  const onSocket = (): void => void sockets++;
  tab.page.on('request', onRequest).on('response', onResponse).on('websocket', onSocket);

  return async () => {
    const timelines = await callAll(tab.page, 'loadedUrls', () => []).catch(() => undefined);
    tab.page.off('request', onRequest).off('response', onResponse).off('websocket', onSocket);
    const requested = new Set([...requests.keys()].map((request) => shortUrl(request.url(), tab.settings)));
    const isRequested = (url: string): boolean => requested.has(shortUrl(url, tab.settings));
    if (!timelines?.every(({ value: urls }) => urls?.every(isRequested))) return undefined;
    // What was blocked stays blocked, unless a mock answered it.
    const used = [...requests].filter(
      ([request, response]) =>
        /^https?:/.test(request.url()) && (response || !isBlocked(tab.settings, request.url())),
    );
    const all = await Promise.all(
      used.map(([request, response]) => dependencyOf(tab, request, response).catch(() => undefined)),
    );
    const usedSocket = sockets > 0 && sockets > (await call(tab.page.mainFrame(), 'hotSockets'));
    if (usedSocket || !all.every((dependency) => dependency !== undefined)) return undefined;
    // Only a served folder is known to ignore the cookies that a page got on the way.
    const isStatic = used.every(([, response]) => response?.headers()[CONTENT_HASH_HEADER]);
    if (!isStatic && (await hasNewCookies(tab))) return undefined;
    return [...new Map(all.map((dependency) => [JSON.stringify(dependency), dependency])).values()];
  };
}

export async function hasNewCookies({ page, settings }: Recorded): Promise<boolean> {
  const list = (
    cookies: { name: string; value: string; domain: string; path: string; expires: number }[],
  ): string =>
    cookies
      .filter(({ expires }) => expires < 0 || expires * 1000 > Date.now())
      .map(({ domain, path, name, value }) => [domain, path, name, value].join(' '))
      .sort()
      .join('\n');
  return list(await page.context().cookies()) !== list(settings.storageState?.cookies ?? []);
}

/** Nothing if the request cannot be made again, or its body cannot be read. */
export async function dependencyOf(
  tab: Recorded,
  request: Request,
  response: Response | undefined,
): Promise<Dependency | undefined> {
  const { origin } = tab.settings;
  const method = request.method();
  if (!response || !/^(GET|HEAD)$/.test(method) || request.resourceType() === 'eventsource') return undefined;
  const isOnServedFolder = response.headers()[CONTENT_HASH_HEADER] !== undefined;
  const sent = await sentHeaders(tab.page, tab.settings, request, isOnServedFolder);
  if (!sent) return undefined;

  const headers = response.headers();
  const wholeFileHash = headers[CONTENT_HASH_HEADER];
  if (response.status() === 206 && !wholeFileHash) return undefined;
  const status = response.status() === 206 ? 200 : response.status();
  const hasBody = method === 'GET' && status !== 204 && (status < 300 || status >= 400);
  const body: Body | undefined =
    hasBody && !wholeFileHash ? await knownBody(tab, response) : { hash: wholeFileHash ?? sha256('') };
  if (!body) return undefined;
  const kind = request.resourceType() as LoadedSource['kind'];
  const dependency = {
    url: shortUrl(request.url(), tab.settings),
    method,
    // All that a served folder reads is `accept`, and that only when a file is missing.
    headers: !isOnServedFolder
      ? sent
      : status === 200 && !request.isNavigationRequest()
        ? {}
        : { accept: sent.accept ?? (request.isNavigationRequest() ? 'text/html' : '*/*') },
    isPartial: !('accept-encoding' in sent) || undefined,
    digest: digestOf(status, headers, body.hash, origin),
    source: hasBody && TEXTS.test(kind) ? { kind, hash: body.hash } : undefined,
  };
  if (body.text) bodyOf.set(dependency, body.text);
  return dependency;
}

/** Equal for two responses that are known to have the same body. */
export function assetVersion(response: Response): string | undefined {
  const { date, etag, 'last-modified': modified, [CONTENT_HASH_HEADER]: hash } = response.headers();
  // An asset that comes from the browser's cache again has the same headers, to the second of its date.
  const isCacheable =
    date && (etag ?? modified) && /script|stylesheet|font|image/.test(response.request().resourceType());
  return hash ?? (isCacheable ? [response.url(), date, etag, modified].join() : undefined);
}

async function knownBody(tab: Recorded, response: Response): Promise<Body | undefined> {
  const known = assetBodies.get(tab) ?? new Map<string, Body>();
  assetBodies.set(tab, known);
  const version = assetVersion(response);
  const body = (version && known.get(version)) || (await readBody(response));
  if (version && body) known.set(version, body);
  return body;
}

function readBody(response: Response): Promise<Body | undefined> {
  const isText = TEXTS.test(response.request().resourceType());
  const body = response.body().then((bytes) => ({ hash: sha256(bytes), text: isText ? bytes : undefined }));
  // One that has arrived is only slow to read, on a busy machine.
  const hasArrived = (): boolean => response.request().timing().responseEnd >= 0;
  return withDeadline<Body | undefined>(body, BODY_LIMIT_MS, () => (hasArrived() ? body : undefined));
}

/** The hash of a response's body, or nothing if that cannot be read. */
export async function bodyHashOf(tab: Recorded, response: Response): Promise<string | undefined> {
  return (
    response.headers()[CONTENT_HASH_HEADER] ?? (await knownBody(tab, response).catch(() => undefined))?.hash
  );
}
