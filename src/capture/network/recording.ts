import type { Page, Request, Response } from 'playwright';
import { CONTENT_HASH_HEADER } from '../../model/http.js';
import { withDeadline } from '../../system/deadline.js';
import { sha256 } from '../../system/hash.js';
import { originalOf } from '../page/protocol.js';
import { isBlocked, type CaptureSettings } from '../settings.js';
import { sentHeaders } from './sent-headers.js';

/** One response that went into a picture, and how to ask for it again. */
export interface Dependency {
  /** Without the origin if it is the site's, whose port may change. */
  url: string;
  method: string;
  /** As the browser sent them, less those of the config. `cookie` has only the names. */
  headers: Record<string, string>;
  /** Not all headers are known, so only a mock or a served folder may be asked. */
  isPartial?: boolean;
  digest: string;
}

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
/** A body that is still arriving this long after the picture is a stream. */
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

const assetHashes = new WeakMap<Recorded, Map<string, string>>();

/**
 * Starts to note what a page loads. The returned function ends that, and gives the list,
 * or nothing if the page used something that cannot be asked for again.
 */
export function record(tab: Recorded): () => Promise<Dependency[] | undefined> {
  const requests = new Map<Request, Response | undefined>();
  let usedSocket = false;
  const onRequest = (request: Request): void => void requests.set(request, undefined);
  const onResponse = (response: Response): void =>
    void (requests.has(response.request()) && requests.set(response.request(), response));
  const onSocket = (): void => void (usedSocket = true);
  tab.page.on('request', onRequest).on('response', onResponse).on('websocket', onSocket);

  return async () => {
    tab.page.off('request', onRequest).off('response', onResponse).off('websocket', onSocket);
    // What was blocked stays blocked, unless a mock answered it.
    const used = [...requests].filter(
      ([request, response]) =>
        /^https?:/.test(request.url()) && (response || !isBlocked(tab.settings, request.url())),
    );
    const all = await Promise.all(
      used.map(([request, response]) => dependencyOf(tab, request, response).catch(() => undefined)),
    );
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

async function dependencyOf(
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

  const url = originalOf(request.url().replace(/#.*/, ''));
  const headers = response.headers();
  const wholeFileHash = headers[CONTENT_HASH_HEADER];
  if (response.status() === 206 && !wholeFileHash) return undefined;
  const status = response.status() === 206 ? 200 : response.status();
  const hasBody = method === 'GET' && status !== 204 && (status < 300 || status >= 400);
  const bodyHash = wholeFileHash ?? (hasBody ? await hashBody(tab, response) : sha256(''));
  if (!bodyHash) return undefined;
  return {
    url: origin && url.startsWith(`${origin}/`) ? url.slice(origin.length) : url,
    method,
    // All that a served folder reads is `accept`, and that only when a file is missing.
    headers: !isOnServedFolder
      ? sent
      : status === 200 && !request.isNavigationRequest()
        ? {}
        : { accept: sent.accept ?? (request.isNavigationRequest() ? 'text/html' : '*/*') },
    isPartial: !('accept-encoding' in sent) || undefined,
    digest: digestOf(status, headers, bodyHash, origin),
  };
}

/** Equal for two responses that are known to have the same body. */
export function assetVersion(response: Response): string | undefined {
  const { date, etag, 'last-modified': modified, [CONTENT_HASH_HEADER]: hash } = response.headers();
  // An asset that comes from the browser's cache again has the same headers, to the second of its date.
  const isCacheable =
    date && (etag ?? modified) && /script|stylesheet|font|image/.test(response.request().resourceType());
  return hash ?? (isCacheable ? [response.url(), date, etag, modified].join() : undefined);
}

async function hashBody(tab: Recorded, response: Response): Promise<string | undefined> {
  const known = assetHashes.get(tab) ?? new Map<string, string>();
  assetHashes.set(tab, known);
  const version = assetVersion(response);
  const hash = (version && known.get(version)) ?? (await readHash(response));
  if (version && hash) known.set(version, hash);
  return hash;
}

function readHash(response: Response): Promise<string | undefined> {
  const hash = response.body().then(sha256);
  // One that has arrived is only slow to read, on a busy machine.
  const hasArrived = (): boolean => response.request().timing().responseEnd >= 0;
  return withDeadline<string | undefined>(hash, BODY_LIMIT_MS, () => (hasArrived() ? hash : undefined));
}

/** The hash of a response's body, or nothing if that cannot be read. */
export async function bodyHashOf(tab: Recorded, response: Response): Promise<string | undefined> {
  return response.headers()[CONTENT_HASH_HEADER] ?? hashBody(tab, response).catch(() => undefined);
}
