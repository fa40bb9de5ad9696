import type { BrowserContext, Route } from 'playwright';
import { messageOf } from '../errors.js';
import { logger } from '../logger.js';
import { isBlocked, type CaptureSettings } from './settings.js';

export interface PlainRequest {
  url: string;
  method: string;
  headers: Record<string, string>;
  body?: Buffer;
}

export interface PlainResponse {
  /** 0 stands for a network error. */
  status: number;
  headers: Record<string, string>;
  body: Buffer;
}

/** Answers a page's request in place of the network, or gives nothing to let it through. */
export type Answer = (request: PlainRequest) => Promise<PlainResponse | undefined>;

/** Does through Playwright's routing what cannot be done more cheaply. Routing turns the browser's cache off. */
export async function intercept(
  context: BrowserContext,
  settings: CaptureSettings,
  { answer, block, addHeaders }: { answer?: Answer; block: boolean; addHeaders: boolean },
): Promise<void> {
  const handle = async (route: Route): Promise<void> => {
    const request = route.request();
    const [url, headers] = [request.url(), request.headers()];
    const mocked = await answer?.({
      url,
      method: request.method(),
      headers,
      body: request.postDataBuffer() ?? undefined,
    });
    if (mocked) return mocked.status === 0 ? route.abort() : route.fulfill(mocked);
    if (isBlocked(settings, url)) return route.abort('blockedbyclient');
    if (!addHeaders || new URL(url).origin !== settings.origin) return route.fallback();
    // Headers given to `continue` would follow a redirect to another host.
    const response = await route.fetch({
      headers: { ...(await request.allHeaders()), ...settings.headers },
      maxRedirects: 0,
    });
    return route.fulfill({ response });
  };
  if (!answer && !block && !addHeaders) return;
  await context.route(/^https?:/, (route) =>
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
