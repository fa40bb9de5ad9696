import { createServer } from 'node:http';
import type { ResolvedConfig } from '../config/types.js';
import { RouteproofError } from '../messages/errors.js';
import { isLoopback } from '../model/route-path.js';
import { listen, stopListening } from '../site/listen.js';
import type { Journal } from '../site/preload/journal.js';
import { JOURNAL_VARIABLE, MOVES_PORTS_VARIABLE, TREES_VARIABLE } from '../site/preload/protocol.js';

/** A number that stands alone in a command or a variable, and so may be a port. */
const NUMBER = /(?<![\w.])\d+(?!\w)/g;

/** Whether a port is written in `webServer`, where it is replaced for servers that are not Node too. */
export function namesPort({ webServer }: ResolvedConfig, port: number): boolean {
  const texts = [webServer?.url, webServer?.command, ...Object.values(webServer?.env ?? {})];
  return texts.join(' ').match(NUMBER)?.includes(String(port)) ?? false;
}

/**
 * The config with its site on a free port. Each port in `taken` gets a free one in its place too, which `journal` notes.
 * A Node server moves even where its port is written in its own files.
 */
export async function onOtherPorts(
  config: ResolvedConfig,
  taken: number[],
  journal: Journal,
): Promise<ResolvedConfig> {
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
  const ports = await freePortsFor([...new Set([Number(from), ...taken])]);
  for (const [port, free] of ports) journal.add('moved', port, free);
  const moved = (text: string): string =>
    text.replace(NUMBER, (number) => String(ports.get(Number(number)) ?? number));
  const env = Object.entries({ PORT: from, ...webServer.env }).map(([name, value]) => [
    name,
    name === TREES_VARIABLE ? value : moved(value),
  ]);
  return {
    ...config,
    baseUrl: config.baseUrl && moved(config.baseUrl),
    webServer: {
      ...webServer,
      command: moved(webServer.command),
      url: moved(webServer.url),
      env: {
        ...(Object.fromEntries(env) as object),
        [JOURNAL_VARIABLE]: journal.file,
        [MOVES_PORTS_VARIABLE]: '1',
      },
      reuseExistingServer: false,
    },
  };
}

async function freePortsFor(ports: number[]): Promise<Map<number, number>> {
  const servers = ports.map((port) => ({ port, server: createServer() }));
  const pairs = await Promise.all(
    servers.map(async ({ port, server }) => [port, Number(new URL(await listen(server)).port)] as const),
  );
  await Promise.all(servers.map(({ server }) => stopListening(server)));
  return new Map(pairs);
}
