import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import { addSecret, redact } from '../../messages/secrets.js';
import { oneLine, shorten } from '../../messages/wording.js';
import { proxyAgentFor } from '../../site/proxy-agent.js';
import { sendRequest } from '../../site/send-request.js';

const ATTEMPTS = 3;
const MAX_REDIRECTS = 3;
const MAX_PAGES = 100;
const TIMEOUT_SECONDS = 30;
/** A spent limit may last an hour, which no job should sit out. */
const MAX_WAIT_SECONDS = 60;

type HttpMethod = 'GET' | 'POST' | 'PUT' | 'PATCH';

interface ApiAnswer {
  status: number;
  headers: Headers;
  url: URL;
  text: string;
}

/** An answer that is neither a success nor a rate limit. */
export class StatusError extends RouteproofError {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export function hasStatus(error: unknown, ...statuses: number[]): error is StatusError {
  return error instanceof StatusError && statuses.includes(error.status);
}

/** The token in a variable, if it is set. From here on it is kept out of all output. */
export function tokenIn(env: NodeJS.ProcessEnv, name: string): string | undefined {
  const token = env[name]?.trim();
  if (!token) return undefined;
  addSecret(token);
  if (/^[!-~]+$/.test(token)) return token;
  throw new RouteproofError(`${name} holds a space or another character that no token has.`, {
    remedy: 'Set it again.',
  });
}

/** An address without its last slash. `source` names the variable or flag that gave it. */
export function webAddress(value: string, source: string): string {
  const url = URL.canParse(value) ? new URL(value) : undefined;
  if (url?.username || url?.password)
    throw new RouteproofError(`${source} must not hold a user or password.`);
  if (url && /^https?:$/.test(url.protocol)) return url.href.replace(/(?<!\/)\/+$/, '');
  throw new RouteproofError(`${source} needs an address that starts with https://, not "${value}".`);
}

/** A REST API. Its headers, which hold the token, go to the origin of `root` and nowhere else. */
export class Api {
  readonly #headers: Record<string, string>;

  constructor(
    readonly service: string,
    readonly root: string,
    headers: Record<string, string>,
  ) {
    this.#headers = { 'user-agent': 'routeproof', ...headers };
  }

  async call<Reply>(method: HttpMethod, path: string, body?: object): Promise<Reply> {
    return this.#parse(await this.#send(method, new URL(this.root + path), body)) as Reply;
  }

  /** The items of all pages. */
  async list<Item>(path: string): Promise<Item[]> {
    const items: Item[] = [];
    let url = new URL(this.root + path);
    for (let page = 0; page < MAX_PAGES; page++) {
      const answer = await this.#send('GET', url);
      const reply = this.#parse(answer);
      if (!Array.isArray(reply)) throw this.#notAnApi(answer, 'a list');
      items.push(...(reply as Item[]));
      const next = /<([^<>]*)>[^<]*;\s*rel="?next\b/.exec(answer.headers.get('link') ?? '')?.[1];
      if (!next) return items;
      url = this.#within(next, answer.url);
    }
    throw new RouteproofError(`${this.service} gave more than ${MAX_PAGES} pages for ${url.pathname}.`);
  }

  async #send(method: HttpMethod, url: URL, body?: object): Promise<ApiAnswer> {
    const request = `${method} ${url.pathname}`;
    for (let attempt = 1; ; attempt++) {
      // A POST that failed may have taken effect all the same.
      const mayRepeat = attempt < ATTEMPTS && method !== 'POST';
      const answer = await this.#follow(method, url, body).catch((error: unknown) => {
        if (error instanceof RouteproofError) throw error;
        if (mayRepeat) return undefined;
        throw new RouteproofError(
          `${this.service} gave no answer to ${request} at ${url.origin}: ${messageOf(error)}.`,
          { remedy: 'Run the job again.' },
        );
      });
      if (answer && answer.status < 300) return answer;
      const wait = answer && rateLimitWait(answer);
      if (wait !== undefined && (attempt === ATTEMPTS || wait > MAX_WAIT_SECONDS)) {
        throw new RouteproofError(
          `${this.service}'s rate limit refused ${request}, and asks to wait ${wait} s.`,
          { remedy: 'Run the job again later.' },
        );
      }
      if (answer && wait === undefined && !(answer.status >= 500 && mayRepeat)) {
        throw new StatusError(
          answer.status,
          `${this.service} answered ${request} with status ${answer.status}${reasonIn(answer)}.`,
        );
      }
      await sleep(wait === undefined ? attempt * 500 : wait * 1000);
    }
  }

  /** A repository that was renamed redirects. `fetch` would turn a POST into a GET, and take a token to any host. */
  async #follow(method: HttpMethod, url: URL, body?: object, redirects = 0): Promise<ApiAnswer> {
    const encoded = body instanceof FormData ? new Response(body) : body && Response.json(body);
    const bytes = encoded && new Uint8Array(await encoded.arrayBuffer());
    const response = await sendRequest(url.href, {
      method,
      headers: {
        ...this.#headers,
        ...Object.fromEntries(encoded?.headers ?? []),
        ...(bytes && { 'content-length': String(bytes.length) }),
      },
      body: bytes,
      agent: await proxyAgentFor(url),
      signal: AbortSignal.timeout(TIMEOUT_SECONDS * 1000),
    });
    const { status, headers } = response;
    const [text, location] = [await response.text(), headers.get('location')];
    return location && [301, 302, 307, 308].includes(status) && redirects < MAX_REDIRECTS
      ? this.#follow(method, this.#within(location, url), body, redirects + 1)
      : { status, headers, url, text };
  }

  #within(link: string, from: URL): URL {
    const url = new URL(link, from);
    if (url.origin === from.origin) return url;
    throw new RouteproofError(
      `${this.service} at ${from.origin} pointed to ${url.origin}, where the token is not sent.`,
      { remedy: "If that is its address, set it as the API's." },
    );
  }

  #parse(answer: ApiAnswer): unknown {
    const reply = jsonIn(answer);
    if (typeof reply === 'object' && reply !== null) return reply;
    throw this.#notAnApi(answer, 'JSON');
  }

  #notAnApi({ url }: ApiAnswer, expected: string): Error {
    return new RouteproofError(`The answer for ${url.pathname} is not ${expected}.`, {
      remedy: `Check that ${this.root} is ${this.service}'s API.`,
    });
  }
}

function jsonIn({ text }: ApiAnswer): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function reasonIn(answer: ApiAnswer): string {
  const { message, error } = Object(jsonIn(answer)) as { message?: unknown; error?: unknown };
  const reason = message ?? error;
  if (reason === undefined) return '';
  return ` (${shorten(oneLine(redact(typeof reason === 'string' ? reason : JSON.stringify(reason))), 200)})`;
}

/** The seconds to wait, if the answer is a rate limit. GitHub gives some of those the status 403. */
function rateLimitWait({ status, headers, text }: ApiAnswer): number | undefined {
  const after = headers.get('retry-after');
  const isSpent = headers.get('x-ratelimit-remaining') === '0';
  if (status !== 429 && !(status === 403 && (after || isSpent || /rate limit/i.test(text)))) return undefined;
  const reset = isSpent ? headers.get('x-ratelimit-reset') : headers.get('ratelimit-reset');
  const until = after ? Date.parse(after) : Number(reset ?? NaN) * 1000;
  const seconds = after && Number(after) >= 0 ? Number(after) : (until - Date.now()) / 1000;
  return Number.isNaN(seconds) ? MAX_WAIT_SECONDS : Math.max(Math.ceil(seconds), 0);
}
