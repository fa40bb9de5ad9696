import pLimit from 'p-limit';
import { digestOf, type Dependency } from '../capture/network/recording.js';
import type { SeenAnswers } from '../capture/network/seen-answers.js';
import { OWN_ORIGIN } from '../capture/network/sent-headers.js';
import { isBlocked, type CaptureSettings } from '../capture/settings.js';
import { CONTENT_HASH_HEADER, type Answer, type PlainResponse } from '../model/http.js';
import { sendRequest } from '../site/send-request.js';
import { sha256 } from '../system/hash.js';
import { encodingOf, encodingOfData, type Encoding } from './decoding.js';

const PARALLEL = 8;
/** Past this, loading the page is the quicker way to know. */
const TIMEOUT_MS = 5000;

export interface Reply extends PlainResponse {
  /** Of the body. */
  hash: string;
  digest: string;
}

interface ReplayOptions {
  /** Gets every answer. */
  seen?: SeenAnswers;
  /** An answer counts although it sets a new cookie. No pass may rest on such an answer. */
  ignoresCookies?: boolean;
  /** Once this has fired, no more is asked. */
  signal?: AbortSignal;
}

interface Summary {
  digest: string;
  /** Set for a text, unless a served folder gave the hash of its bytes. */
  encoding?: Encoding;
}

/** Asks again for recorded responses. It remembers each digest, so it is good for one batch. */
export class Replay {
  readonly #limit = pLimit(PARALLEL);
  readonly #summaries = new Map<string, Promise<Summary | undefined>>();

  constructor(
    readonly settings: CaptureSettings,
    /** What answers in place of the network. */
    readonly answer?: Answer,
    readonly options: ReplayOptions = {},
  ) {}

  async isUnchanged(dependencies: Dependency[]): Promise<boolean> {
    const digests = await Promise.all(dependencies.map((dependency) => this.digestOf(dependency)));
    return digests.length > 0 && digests.every((digest, index) => digest === dependencies[index]?.digest);
  }

  async digestOf(dependency: Dependency): Promise<string | undefined> {
    return (await this.#summaryOf(dependency))?.digest;
  }

  /**
   * Whether equal digests mean equal texts. The browser hands out a text decoded, so the recorded digest is of its
   * UTF-8 form. A file in Windows-1252 that is later saved as UTF-8 has that digest, and shows garbled.
   */
  async areReadAsUtf8(dependencies: Dependency[]): Promise<boolean> {
    const summaries = await Promise.all(dependencies.map((dependency) => this.#summaryOf(dependency)));
    const ofPage = summaries[dependencies.findIndex(({ source }) => source?.kind === 'document')]?.encoding;
    return summaries.every((summary) => {
      const encoding = summary?.encoding;
      return !encoding || encoding.isAscii || (encoding.isUtf8 ?? ofPage?.isUtf8 ?? false);
    });
  }

  #summaryOf(dependency: Dependency): Promise<Summary | undefined> {
    const { method, url, headers, source } = dependency;
    const summarize = async (): Promise<Summary | undefined> => {
      const reply = await this.ask(dependency);
      if (!reply) return undefined;
      const { digest, body, headers: received } = reply;
      if (received[CONTENT_HASH_HEADER]) return { digest };
      const type = received['content-type'] ?? '';
      return { digest, encoding: source ? encodingOf(source.kind, body, type) : encodingOfData(body, type) };
    };
    const key = JSON.stringify([method, url, headers]);
    const summary = this.#summaries.get(key) ?? summarize();
    this.#summaries.set(key, summary);
    return summary;
  }

  /** Nothing if it cannot be asked for, or gives no answer. */
  async ask(dependency: Dependency): Promise<Reply | undefined> {
    const reply = await this.#limit(() => this.#send(dependency)).catch(() => undefined);
    if (reply) this.options.seen?.note(dependency, reply.digest, reply.body);
    return reply;
  }

  async #send({ url: stored, method, headers: recorded, isPartial }: Dependency): Promise<Reply | undefined> {
    if (method !== 'GET' && method !== 'HEAD') return undefined;
    const { settings, options } = this;
    options.signal?.throwIfAborted();
    const url = new URL(stored.startsWith('/') ? `${settings.origin}${stored}` : stored);
    const configured = Object.entries((url.origin === settings.origin && settings.headers) || {});
    const headers = {
      ...Object.fromEntries(
        Object.entries(recorded).map(([name, value]) => [
          name,
          value.replace(OWN_ORIGIN, settings.origin ?? ''),
        ]),
      ),
      ...cookieHeader(settings, url, isPartial ? undefined : (recorded.cookie?.split('; ') ?? [])),
      ...Object.fromEntries(configured.map(([name, value]) => [name.toLowerCase(), value])),
    };
    const response =
      (await this.answer?.({ url: url.href, method, headers })) ??
      (isPartial || isBlocked(settings, url.href)
        ? undefined
        : await download(url, method, headers, settings, options));
    if (!response) return undefined;
    const hash = response.headers[CONTENT_HASH_HEADER] ?? sha256(response.body);
    return { ...response, hash, digest: digestOf(response.status, response.headers, hash, settings.origin) };
  }
}

async function download(
  url: URL,
  method: string,
  headers: Record<string, string>,
  { ignoreHTTPSErrors }: CaptureSettings,
  { ignoresCookies }: ReplayOptions,
): Promise<PlainResponse | undefined> {
  const response = await sendRequest(url.href, {
    method,
    headers,
    ignoreHTTPSErrors,
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  const body = Buffer.from(await response.arrayBuffer());
  // The recorded load got no new cookie. One that is set now could change any later answer.
  const sent = headers.cookie?.split('; ') ?? [];
  const isNew = (cookie: string): boolean => !sent.includes(cookie.split(';')[0] ?? '');
  if (!ignoresCookies && response.headers.getSetCookie().some(isNew)) return undefined;
  const received = [...response.headers].filter(([name]) => name !== 'set-cookie');
  return { status: response.status, headers: Object.fromEntries(received), body };
}

/** `names` are those of the cookies that the browser sent, if that is known. */
function cookieHeader(
  { storageState }: CaptureSettings,
  { hostname, pathname, protocol }: URL,
  names?: string[],
): { cookie?: string } {
  const cookies = (storageState?.cookies ?? []).filter(
    ({ name, domain, path, expires, secure }) =>
      (names?.includes(name) ?? true) &&
      (domain.startsWith('.') ? `.${hostname}`.endsWith(domain) : hostname === domain) &&
      pathname.startsWith(path) &&
      (expires < 0 || expires * 1000 > Date.now()) &&
      (!secure || protocol === 'https:' || /^(localhost|127\.0\.0\.1)$/.test(hostname)),
  );
  return cookies.length > 0
    ? { cookie: cookies.map(({ name, value }) => `${name}=${value}`).join('; ') }
    : {};
}
