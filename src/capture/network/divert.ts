// Sends what a base's page asks of a local port to the base's own copy of that server.
import type { BrowserContext, Route } from 'playwright';
import { isLoopback } from '../../model/route-path.js';

/** From the port that a page names to the port that answers it. */
export type MovedPorts = Map<number, number>;

/** The port of a URL on this machine. */
export function localPortOf(url: string): number | undefined {
  if (!URL.canParse(url)) return undefined;
  const { hostname, port } = new URL(url);
  return port && isLoopback(hostname) ? Number(port) : undefined;
}

/** The URL on its moved port. Nothing if its port is not moved. */
export function movedUrl(url: string, ports: MovedPorts): string | undefined {
  const port = ports.get(localPortOf(url) ?? 0);
  return port ? Object.assign(new URL(url), { port }).href : undefined;
}

/** Answers a request from `url`. The page still sees the address that it asked for. */
export async function divert(route: Route, url: string): Promise<void> {
  const request = route.request();
  const { origin } = request.headers();
  if (!origin || request.resourceType() === 'eventsource') return route.continue({ url });
  // The server allows the site's origin, and does not know the base's.
  const response = await route.fetch({ url, maxRedirects: 0 });
  const allowed = { 'access-control-allow-origin': origin, 'access-control-allow-credentials': 'true' };
  return route.fulfill({ response, headers: { ...response.headers(), ...allowed } });
}

/** Routing cannot change where a WebSocket goes, so the page's constructor does. */
export async function divertSockets(context: BrowserContext, ports: MovedPorts): Promise<void> {
  await context.addInitScript(`{
    const ports = new Map(${JSON.stringify([...ports])});
    globalThis.WebSocket = new Proxy(WebSocket, {
      construct(target, [address, ...rest], newTarget) {
        const url = new URL(address, document.baseURI);
        const port = /^((.+\\.)?localhost|127(\\.\\d+){3}|\\[::1\\]|0\\.0\\.0\\.0)$/.test(url.hostname) && ports.get(Number(url.port));
        return Reflect.construct(target, [port ? Object.assign(url, { port }).href : address, ...rest], newTarget);
      },
    });
  }`);
}
