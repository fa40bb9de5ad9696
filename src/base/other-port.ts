import { createServer } from 'node:http';
import type { ResolvedConfig } from '../config/types.js';
import { RouteproofError } from '../messages/errors.js';
import { isLoopback } from '../model/route-path.js';
import { listen, stopListening } from '../site/listen.js';
import { MOVED_PORT_VARIABLE } from '../site/preload/protocol.js';

/** The config with its site on a free port. A Node server moves even where its port is written in its own files. */
export async function onOtherPort(config: ResolvedConfig): Promise<ResolvedConfig> {
  const { serve, webServer } = config;
  if (serve) return { ...config, baseUrl: undefined, serve: { ...serve, port: 0 } };
  if (!webServer) return config;
  const { port: from, hostname } = new URL(webServer.url);
  const site = new URL(config.baseUrl ?? webServer.url);
  if (!from || site.port !== from || !isLoopback(hostname)) {
    throw new RouteproofError(
      `The base cannot be started on another port, since the site is at ${site.origin} and webServer.url is ${webServer.url}.`,
      { remedy: 'Give both one port on localhost, or start the base yourself and set against.url.' },
    );
  }
  const server = createServer();
  const to = new URL(await listen(server)).port;
  await stopListening(server);
  const moved = (text: string): string => text.replace(new RegExp(`(?<![\\w.])${from}(?!\\w)`, 'g'), to);
  const env = Object.entries({ PORT: to, ...webServer.env }).map(([name, value]) => [name, moved(value)]);
  return {
    ...config,
    baseUrl: config.baseUrl && moved(config.baseUrl),
    webServer: {
      ...webServer,
      command: moved(webServer.command),
      url: moved(webServer.url),
      env: { ...(Object.fromEntries(env) as object), [MOVED_PORT_VARIABLE]: `${from} ${to}` },
      reuseExistingServer: false,
    },
  };
}
