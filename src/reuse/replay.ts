import pLimit from 'p-limit';
import { digestOf, type Dependency } from '../capture/network/recording.js';
import type { SeenAnswers } from '../capture/network/seen-answers.js';
import { OWN_ORIGIN } from '../capture/network/sent-headers.js';
import { isBlocked, type CaptureSettings } from '../capture/settings.js';
import { CONTENT_HASH_HEADER, type Answer, type PlainResponse } from '../model/http.js';
import { sendRequest } from '../site/send-request.js';
import { sha256 } from '../system/hash.js';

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

/** Asks again for recorded responses. It remembers each digest, so it is good for one batch. */
export class Replay {
  readonly #limit = pLimit(PARALLEL);
  readonly #digests = new Map<string, Promise<string | undefined>>();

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

  digestOf(dependency: Dependency): Promise<string | undefined> {
    const key = JSON.stringify([dependency.method, dependency.url, dependency.headers]);
    const digest = this.#digests.get(key) ?? this.ask(dependency).then((reply) => reply?.digest);
    this.#digests.set(key, digest);
    return digest;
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
