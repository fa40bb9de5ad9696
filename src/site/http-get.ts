import { setTimeout as sleep } from 'node:timers/promises';
import { currentRun } from '../extension/current-run.js';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { addSecret } from '../messages/secrets.js';
import { seconds } from '../messages/wording.js';
import { isFullUrl, urlOf } from '../model/route-path.js';
import { decodeText } from '../text/decode-text.js';
import { parseLenientJson } from '../text/lenient-json.js';
import { certificateRemedy, sendRequest } from './send-request.js';

const ATTEMPTS = 3;
const MAX_RETRY_WAIT_MS = 5000;
const MAX_REDIRECTS = 10;
const MAX_BYTES = 100 * 1024 * 1024;

export interface GetOptions {
  /** Sent to the URL's own origin, not to one that it redirects to. */
  headers?: Record<string, string>;
  /** Changes where a redirect leads. */
  relocate?: (url: string) => string;
}

export interface Download {
  url: string;
  body: Buffer;
  headers: Headers;
}

/** A request has failed. `status` is that of the last answer, if the status was the reason. */
export class HttpError extends RouteproofError {
  constructor(
    url: string,
    cause: string,
    readonly status?: number,
  ) {
    super(`Could not get ${urlInMessage(url)}: ${cause}.`, { remedy: certificateRemedy(cause) });
  }
}

/** Without the values of the parameters that look like keys. */
export function urlInMessage(url: string): string {
  return url
    .replace(/\/\/[^/@]*@/, '//')
    .replace(/([?&](?=[^=&?]*(?:key|token|secret|passw|auth|sig))[^=&?]*=)[^&]*/gi, '$1…');
}

/** A GET with bounded retries, time and size. A path is taken to be on the site. Throws unless the answer is 2xx. */
export async function httpGet(
  address: string,
  { headers = {}, relocate }: GetOptions = {},
): Promise<Download> {
  const config = currentRun()?.config;
  const first = isFullUrl(address) || !config?.baseUrl ? address : urlOf(address, config.baseUrl);
  const limit = (config?.timeout ?? 30_000) / 2;
  const fail = (cause: string, status?: number): Error => new HttpError(first, cause, status);
  if (!isFullUrl(first) || !URL.canParse(first)) throw fail('it is not an http or https URL');
  for (const [name, value] of Object.entries(headers))
    if (/auth|key|token|secret|cookie/i.test(name)) addSecret(String(value));
  const isAt = (url: string, other?: string): boolean =>
    other !== undefined && new URL(url).origin === new URL(other).origin;

  for (let url = first, attempt = 1, redirects = 0; ;) {
    let cause: string;
    let status: number | undefined;
    let wait = 250 * attempt;
    const signal = AbortSignal.timeout(limit);
    try {
      const sent = { ...(isAt(url, config?.baseUrl) && config?.headers), ...(isAt(url, first) && headers) };
      const options = { headers: sent, signal };
      const response = await (config?.ignoreHTTPSErrors && url.startsWith('https:')
        ? sendRequest(url, { ...options, ignoreHTTPSErrors: true })
        : fetch(url, { ...options, redirect: 'manual' }));
      if (response.ok) return { url, headers: response.headers, body: await readBody(response, fail) };
      void response.body?.cancel().catch(() => undefined);
      const location = response.status < 400 && response.headers.get('location');
      if (location) {
        if (++redirects > MAX_REDIRECTS) throw fail('it redirects without end');
        url = new URL(location, url).href;
        url = relocate?.(url) ?? url;
        continue;
      }
      status = response.status;
      cause = `it answered with status ${status}`;
      if (status !== 429 && status < 500) throw fail(cause, status);
      wait = Number(response.headers.get('retry-after')) * 1000 || wait;
    } catch (error) {
      if (error instanceof RouteproofError) throw error;
      if (signal.aborted) throw fail(`timeout, no answer in ${seconds(limit)}`);
      cause = messageOf(error);
      if (certificateRemedy(cause)) throw fail(cause);
    }
    if (wait > MAX_RETRY_WAIT_MS) throw fail(`${cause} and asks to wait ${seconds(wait)}`, status);
    if (attempt++ === ATTEMPTS) throw fail(`${cause} (tried ${ATTEMPTS} times)`, status);
    await sleep(wait);
  }
}

async function readBody(response: Response, fail: (cause: string) => Error): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    if ((size += chunk.length) > MAX_BYTES)
      throw fail(`it is larger than the limit of ${MAX_BYTES / 2 ** 20} MiB`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export function charsetOf({ headers }: Download): string | undefined {
  return /charset="?([\w-]+)/i.exec(headers.get('content-type') ?? '')?.[1];
}

export function parseJson(body: Buffer, source: string, charset?: string): unknown {
  const text = decodeText(body, source, charset).trim();
  try {
    return parseLenientJson(text);
  } catch (error) {
    const cause = text === '' ? 'it is empty' : text.startsWith('<') ? 'it is HTML' : messageOf(error);
    throw new RouteproofError(`${source} is not JSON: ${cause}.`);
  }
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- existing plugins use the reply untyped
export async function httpGetJson<Reply = any>(
  url: string,
  options: Pick<GetOptions, 'headers'> = {},
): Promise<Reply> {
  const download = await httpGet(url, { headers: options.headers });
  // This is how a Scully plugin asks for the text itself.
  const read = /json/i.test(options.headers?.expectedContentType ?? 'json') ? parseJson : decodeText;
  return read(download.body, `The answer of ${urlInMessage(url)}`, charsetOf(download)) as Reply;
}
