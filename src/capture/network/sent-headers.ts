// What the browser really sent with a request, so that reuse can send the same.
import type { CDPSession, Page, Request } from 'playwright';
import type { CaptureSettings } from '../settings.js';

/** Request headers that hold no secrets, and are sent again. A page that sends any other is not reused. */
const REPLAYED =
  /^(accept(-language|-encoding)?|user-agent|referer|origin|cookie|x-requested-with|content-type|sec-.*|upgrade-insecure-requests|cache-control|pragma|priority|purpose)$/;
/** Request headers of the connection, and those that ask for less than the whole answer. */
const NOT_REPLAYED = /^(:.*|host|connection|range|if-.*)$/;
/** To another origin, these take a preflight request, which the browser does not tell of. */
const PREFLIGHTED = /^(x-requested-with|content-type)$/;
/** Stands for the site's origin in a header. */
export const OWN_ORIGIN = '{site}';

type HeadersByUrl = Map<string, Record<string, string>>;

const wireHeaders = new WeakMap<Page, HeadersByUrl>();

function knownOf(page: Page): HeadersByUrl {
  const known: HeadersByUrl = wireHeaders.get(page) ?? new Map();
  wireHeaders.set(page, known);
  return known;
}

/** For a page whose requests Playwright routes: it then tells only the headers that they had before the network added its own. */
export async function watchWire(page: Page, session: CDPSession): Promise<void> {
  // The hops of a redirect share an id, and the two events of a hop come in either order.
  const hops = new Map<string, { urls: string[]; headers: Record<string, string>[] }>();
  const note = (id: string, urls: string[], headers: Record<string, string>[]): void => {
    const before = hops.get(id);
    const hop = {
      urls: [...(before?.urls ?? []), ...urls],
      headers: [...(before?.headers ?? []), ...headers],
    };
    hops.set(id, hop);
    const [url, sent] = [hop.urls.at(-1), hop.headers.at(-1)];
    if (!url || !sent || hop.urls.length !== hop.headers.length) return;
    hops.delete(id);
    knownOf(page).set(
      url,
      Object.fromEntries(Object.entries(sent).map(([name, value]) => [name.toLowerCase(), value])),
    );
  };
  session.on('Network.requestWillBeSent', ({ requestId, request }) => note(requestId, [request.url], []));
  session.on('Network.requestWillBeSentExtraInfo', ({ requestId, headers }) =>
    note(requestId, [], [headers]),
  );
  await session.send('Network.enable', { maxTotalBufferSize: 1, maxResourceBufferSize: 1 });
}

/** The headers with which to ask again, or nothing if they cannot be sent again. */
export async function sentHeaders(
  page: Page,
  { origin, headers: configured = {} }: CaptureSettings,
  request: Request,
  isOnServedFolder: boolean,
): Promise<Record<string, string> | undefined> {
  const known = knownOf(page);
  const own = isOnServedFolder ? request.headers() : await request.allHeaders();
  if ('accept-encoding' in own) known.set(request.url(), own);
  // What came from the browser's cache went over the wire earlier, for another page.
  const all = { ...known.get(request.url()), ...own };
  const isConfigured = (name: string): boolean =>
    Object.keys(configured).some((key) => key.toLowerCase() === name);
  const sent = Object.entries(all).filter(([name]) => !NOT_REPLAYED.test(name) && !isConfigured(name));
  const isForeign = new URL(request.url()).origin !== new URL(page.url()).origin;
  if (!sent.every(([name]) => REPLAYED.test(name) && !(isForeign && PREFLIGHTED.test(name))))
    return undefined;
  const stored = (name: string, value: string): string =>
    name === 'cookie'
      ? value.replace(/=[^;]*/g, '')
      : origin && /^(origin|referer)$/.test(name) && `${value}/`.startsWith(`${origin}/`)
        ? value.replace(origin, OWN_ORIGIN)
        : value;
  return Object.fromEntries(sent.map(([name, value]) => [name, stored(name, value)]));
}
