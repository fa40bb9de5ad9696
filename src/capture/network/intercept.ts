import type { BrowserContext, Route } from 'playwright';
import { messageOf } from '../../messages/errors.js';
import { logger } from '../../messages/logger.js';
import type { Answer } from '../../model/http.js';
import { originalOf } from '../page/protocol.js';
import { isBlocked, type CaptureSettings } from '../settings.js';
import { divert, movedUrl, type MovedPorts } from './divert.js';
import { stillSvg } from './still-svg.js';

const MAX_REDIRECTS = 20;
const SVG_URL = /^https?:[^?#]*\.svg\b/;

const answered = new WeakMap<BrowserContext, Set<string>>();

/** Whether a mock or a moved server answered a URL, in place of the server that the URL names. */
export function wasAnsweredElsewhere(context: BrowserContext, url: string): boolean {
  return answered.get(context)?.has(url) ?? false;
}

/** Does through Playwright's routing what cannot be done more cheaply. Routing turns the browser's cache off. */
export async function intercept(
  context: BrowserContext,
  settings: CaptureSettings,
  {
    answer,
    block,
    addHeaders,
    holdsSvg,
    movedPorts = new Map(),
  }: { answer?: Answer; movedPorts?: MovedPorts; block: boolean; addHeaders: boolean; holdsSvg: boolean },
): Promise<void> {
  const elsewhere = new Set<string>();
  answered.set(context, elsewhere);
  const handle = async (route: Route): Promise<void> => {
    const request = route.request();
    const [url, headers] = [originalOf(request.url()), request.headers()];
    const mocked = await answer?.({
      url,
      method: request.method(),
      headers,
      body: request.postDataBuffer() ?? undefined,
    });
    const moved = movedUrl(url, movedPorts);
    if (mocked ?? moved) elsewhere.add(request.url());
    if (mocked) return mocked.status === 0 ? route.abort() : route.fulfill(mocked);
    if (moved) return divert(route, moved);
    if (isBlocked(settings, url)) return route.abort('blockedbyclient');
    const isSvg = holdsSvg && SVG_URL.test(url) && request.resourceType() === 'image';
    return isSvg || (addHeaders && new URL(url).origin === settings.origin)
      ? relay(route, settings, isSvg)
      : route.fallback();
  };
  const wantsAll = answer ?? (block || addHeaders || movedPorts.size > 0);
  if (!wantsAll && !holdsSvg) return;
  await context.route(wantsAll ? /^https?:/ : SVG_URL, (route) =>
    handle(route).catch((error: unknown) => {
      logger.debug(`Request failed: ${messageOf(error)}`);
      return route.abort().catch(() => undefined);
    }),
  );
  if (block)
    await context.routeWebSocket(
      (url) => isBlocked(settings, url.href),
      (socket) => socket.close(),
    );
}

/** Fetches in the browser's place, one hop at a time. Headers given to `continue` would follow a redirect to another host. */
async function relay(route: Route, settings: CaptureSettings, isSvg: boolean): Promise<void> {
  const request = route.request();
  // Playwright adds the cookies that belong to each hop.
  const own = Object.entries(request.headers()).filter(([name]) => !/^(host|cookie)$/.test(name));
  for (let url = request.url(), hops = 0; hops < MAX_REDIRECTS && !isBlocked(settings, url); hops++) {
    const isHome = new URL(url).origin === new URL(request.url()).origin;
    const headers = {
      ...Object.fromEntries(own.filter(([name]) => isHome || name !== 'authorization')),
      ...(new URL(url).origin === settings.origin && settings.headers),
    };
    const response = await route.fetch({ url, headers, maxRedirects: 0 });
    const location = response.status() >= 300 && response.status() < 400 && response.headers().location;
    if (!location)
      return route.fulfill({ response, body: isSvg ? stillSvg(await response.body()) : undefined });
    url = new URL(location, url).href;
    // A page must learn its new address, and these browsers take no redirect from us.
    if (request.isNavigationRequest()) {
      return route.fulfill({
        contentType: 'text/html',
        body: `<meta http-equiv="refresh" content="0;url=${url.replaceAll('&', '&amp;').replaceAll('"', '%22')}">`,
      });
    }
  }
  return route.abort();
}
