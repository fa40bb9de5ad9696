import { readFile } from 'node:fs/promises';
import type { StorageState } from '../config/keys.js';
import type { ResolvedConfig } from '../config/types.js';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { logger } from '../messages/logger.js';
import { addStoredSecret } from '../messages/secrets.js';
import { listSome } from '../messages/wording.js';
import { isFullUrl, isLoopback } from '../model/route-path.js';
import { codeOf } from '../system/error-code.js';
import { shownPath } from '../system/files.js';
import { decodeText } from '../text/decode-text.js';
import { parseLenientJson } from '../text/lenient-json.js';

export interface SignedInState {
  cookies: Required<NonNullable<StorageState['cookies']>[number]>[];
  origins: NonNullable<StorageState['origins']>;
}

type Cookie = SignedInState['cookies'][number];
type Loose = Record<string, unknown>;

const MAX_COOKIE_BYTES = 4096;

/** The cookies and local storage of `auth`. What was saved on localhost is moved onto a served folder's address, as is what was saved for `movedFrom` onto the site's. */
export async function loadStorageState(
  config: ResolvedConfig,
  movedFrom?: string,
): Promise<SignedInState | undefined> {
  const { auth, serve, baseUrl } = config;
  if (!auth) return undefined;
  const file = typeof auth.storageState === 'string' ? auth.storageState : undefined;
  const served = serve && baseUrl ? new URL(baseUrl) : undefined;
  try {
    const given = stateOf(file ? await readJson(file) : auth.storageState);
    const state = {
      cookies: given.cookies.map((cookie) =>
        served && isLoopback(cookie.domain.replace(/^\./, ''))
          ? { ...cookie, domain: served.hostname }
          : cookie,
      ),
      origins: given.origins.map((entry) =>
        baseUrl && (entry.origin === movedFrom || (served && isLoopback(new URL(entry.origin).hostname)))
          ? { ...entry, origin: new URL(baseUrl).origin }
          : entry,
      ),
    };
    for (const { value } of [...state.cookies, ...state.origins.flatMap((entry) => entry.localStorage)])
      addStoredSecret(value);
    requireUse(state, config);
    return state;
  } catch (error) {
    throw new RouteproofError(
      `Cannot use auth.storageState${file ? ` from ${shownPath(file)}` : ''}: ${messageOf(error)}.`,
      {
        remedy: `Save it with: npx playwright open --save-storage=${file ? shownPath(file) : 'auth.json'} <url>`,
      },
    );
  }
}

async function readJson(file: string): Promise<unknown> {
  const bytes = await readFile(file).catch((error: unknown) =>
    Promise.reject(new Error(`it cannot be read (${codeOf(error)})`)),
  );
  const text = decodeText(bytes, shownPath(file));
  try {
    return parseLenientJson(text);
  } catch (error) {
    const { line } = error as { line?: number };
    const form =
      text.trim() === '' ? ', but empty' : /\t(TRUE|FALSE)\t/.test(text) ? ', but a cookies.txt' : '';
    // The parser's own message would quote the file, which holds secrets.
    throw new RouteproofError(`it is not JSON${form || (line ? ` on line ${line}` : '')}`);
  }
}

/** Playwright's form, or a bare list of cookies, as Puppeteer, BackstopJS and browser extensions save them. */
function stateOf(given: unknown): SignedInState {
  const { cookies, origins } = (Array.isArray(given) ? { cookies: given } : Object(given)) as Loose;
  if (cookies === undefined && origins === undefined)
    throw new Error('it has neither "cookies" nor "origins"');
  return {
    cookies: listOf(cookies, '"cookies"').map(cookieOf),
    origins: listOf(origins, '"origins"').map(originOf),
  };
}

function listOf(value: unknown, name: string): Loose[] {
  if (value !== undefined && !Array.isArray(value)) throw new Error(`${name} is not a list`);
  return ((value ?? []) as unknown[]).map((item) => Object(item) as Loose);
}

function cookieOf(given: Loose, index: number): Cookie {
  const {
    name,
    value,
    url,
    domain = typeof url === 'string' && URL.canParse(url) ? new URL(url).hostname : undefined,
  } = given;
  const which = typeof name === 'string' ? `the cookie "${name}"` : `cookie ${index + 1}`;
  if (typeof name !== 'string' || typeof value !== 'string' || typeof domain !== 'string' || domain === '')
    throw new Error(`${which} needs a "name", a "value" and a "domain", each as text`);
  const expiry = given.expires ?? given.expirationDate ?? given.expiry;
  const seconds =
    typeof expiry === 'string' && Number.isNaN(Number(expiry)) ? Date.parse(expiry) / 1000 : Number(expiry);
  const cookie: Cookie = {
    ...given,
    name,
    value,
    domain: domain.trim().toLowerCase(),
    path: typeof given.path === 'string' && given.path !== '' ? given.path : '/',
    // Some tools count in milliseconds.
    expires: !(seconds > 0) ? -1 : seconds > 3e11 ? seconds / 1000 : seconds,
    httpOnly: isOn(given.httpOnly),
    secure: isOn(given.secure),
    sameSite: /^strict$/i.test(String(given.sameSite))
      ? 'Strict'
      : /^no/i.test(String(given.sameSite))
        ? 'None'
        : 'Lax',
  };
  const refusal = refusalOf(cookie);
  if (refusal) throw new Error(`browsers refuse ${which}, since ${refusal}`);
  return cookie;
}

function isOn(flag: unknown): boolean {
  return Boolean(flag) && !/^\s*(false|no|0)\s*$/i.test(String(flag));
}

function refusalOf({ name, value, domain, path, secure }: Cookie): string | undefined {
  if (/[;\p{Cc}]/u.test(name + value) || name.includes('='))
    return 'it holds a semicolon, a control character, or "=" in its name';
  if (Buffer.byteLength(name + value) > MAX_COOKIE_BYTES)
    return `it is larger than ${MAX_COOKIE_BYTES} bytes`;
  if (/[/\s]|:\d+$/.test(domain)) return `its domain "${domain}" is more than a host name`;
  if (/^__(secure|host)-/i.test(name) && !secure) return 'one with such a name must be "secure"';
  if (/^__host-/i.test(name) && (path !== '/' || domain.startsWith('.')))
    return 'one with such a name must be for "/" on one host';
  return undefined;
}

function originOf({ origin, localStorage, ...rest }: Loose): SignedInState['origins'][number] {
  if (typeof origin !== 'string' || !isFullUrl(origin) || !URL.canParse(origin))
    throw new Error('an entry of "origins" has no URL as its "origin"');
  const items = listOf(localStorage, `the "localStorage" of ${origin}`).map(({ name, value }) => {
    if (typeof name === 'string' && typeof value === 'string') return { name, value };
    throw new Error(`each item in the "localStorage" of ${origin} needs a "name" and a "value", as text`);
  });
  return { ...rest, origin: new URL(origin).origin, localStorage: items };
}

/** Screenshots of the signed-out site would otherwise become the baselines. */
function requireUse(
  { cookies, origins }: SignedInState,
  { baseUrl, thirdParty, routes, extraRoutes }: ResolvedConfig,
): void {
  const live = cookies.filter(({ expires }) => expires < 0 || expires * 1000 > Date.now());
  if (cookies.length > 0 && live.length + origins.length === 0)
    throw new Error('all its cookies have expired');
  if (!baseUrl || live.length + origins.length === 0) return;
  const site = new URL(baseUrl);
  // A cookie for api.example.com may be what signs in app.example.com.
  const family = (host: string): string => (isLoopback(host) ? host : host.split('.').slice(-2).join('.'));
  if (
    live.some(({ domain }) => family(domain.replace(/^\./, '')) === family(site.hostname)) ||
    origins.some(({ origin }) => origin === site.origin)
  )
    return;
  const places = listSome(
    [...new Set([...live.map(({ domain }) => domain), ...origins.map(({ origin }) => origin)])],
    3,
  );
  const cause = `it is for ${places}, and the site is at ${site.origin}`;
  const reachesOthers = thirdParty === 'allow' || /https?:/.test(JSON.stringify([routes, extraRoutes]));
  if (!reachesOthers) throw new Error(cause);
  logger.warn(`auth.storageState does not sign the site in by itself: ${cause}.`);
}
