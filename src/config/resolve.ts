import { availableParallelism } from 'node:os';
import path from 'node:path';
import { RouteproofError } from '../messages/errors.js';
import { addSecret } from '../messages/secrets.js';
import { fullViewport, type Viewport } from '../model/viewport.js';
import { check } from './check.js';
import type { Against, Pins } from './keys.js';
import { configSchema } from './schema.js';
import { withoutScullyKeys } from './scully-keys.js';
import { allowsShortCuts } from './short-cuts.js';
import type { Config, ResolvedConfig } from './types.js';

const DEFAULT_PINS: Pins = {
  // In the past, so that no token in `auth` looks expired to the page.
  clock: '2025-01-15T12:00:00Z',
  timers: true,
  timezone: 'UTC',
  locale: 'en-US',
  random: 1,
};

const DEFAULT_WIDTHS = [375, 768, 1440];

const PUBLIC_HEADER =
  /^(accept.*|user-agent|content-type|cache-control|pragma|origin|referer|x-forwarded-.*)$/i;

/** Validates a config and fills in its defaults. A resolved config may be passed in again. */
export function resolveConfig(input: unknown, homeFolder: string, subject = 'config'): ResolvedConfig {
  const config = (
    isObject(input) ? defined({ ...input, homeFolder: undefined, breakpoints: undefined }) : input
  ) as Config;
  check(configSchema, isObject(config) ? withoutScullyKeys(config) : config, subject);
  const absolute = (file: string): string => path.resolve(homeFolder, file);
  const { serve, webServer, auth, outDir, viewports } = config;
  const resolved: ResolvedConfig = {
    routeTests: true,
    threshold: 0,
    ignore: [],
    timeout: 30_000,
    // One more than the cores keeps them busy while a page waits; past 12 the one Node process is the limit.
    concurrency: Math.min(Math.max(availableParallelism() + 1, 3), 12),
    thirdParty: 'allow',
    plugins: [],
    ...config,
    viewports: Array.isArray(viewports)
      ? viewports.map((one) =>
          typeof one === 'number' || (typeof one === 'object' && !one.device)
            ? (one as number | Viewport)
            : fullViewport(one),
        )
      : [...DEFAULT_WIDTHS],
    ...((viewports === 'breakpoints' || (input as ResolvedConfig).breakpoints) && { breakpoints: true }),
    ...(serve && { serve: { ...serve, dir: absolute(serve.dir) } }),
    ...(webServer && { webServer: { ...webServer, cwd: absolute(webServer.cwd ?? '.') } }),
    ...(typeof auth?.storageState === 'string' && { auth: { storageState: absolute(auth.storageState) } }),
    ...(outDir && { outDir: absolute(outDir) }),
    ...credentialsAsHeader(config),
    ...(config.against && { against: resolveAgainst(config.against, absolute) }),
    browsers: [...new Set(config.browsers ?? (['chromium'] as const))],
    pin: { ...DEFAULT_PINS, ...defined(config.pin ?? {}) },
    baselineDir: absolute(config.baselineDir ?? '__baselines__'),
    cache: (config.cache ?? true) && allowsShortCuts(),
    homeFolder,
  };
  refuseConflicts(resolved, subject);
  keepSecret(resolved.headers);
  return resolved;
}

/** Not if a plugin has since chosen the viewports. */
export function hasBreakpoints({ breakpoints, viewports }: ResolvedConfig): boolean {
  return breakpoints === true && viewports.join() === DEFAULT_WIDTHS.join();
}

/** Those that are no secrets. */
export function publicHeaders(headers: Config['headers'] = {}): Record<string, string> {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => PUBLIC_HEADER.test(name)));
}

function keepSecret(headers: Config['headers'] = {}): void {
  for (const [name, value] of Object.entries(headers)) if (!PUBLIC_HEADER.test(name)) addSecret(value);
}

function resolveAgainst(against: Against, absolute: (file: string) => string): Against {
  if ('dir' in against) return { ...against, dir: absolute(against.dir) };
  if ('ref' in against) return against;
  const { baseUrl: url = against.url, headers = against.headers } = credentialsAsHeader({
    baseUrl: against.url,
    headers: against.headers,
  });
  keepSecret(headers);
  return { ...against, url, headers };
}

function refuseConflicts(config: ResolvedConfig, subject: string): void {
  const other = (['baseUrl', 'webServer'] as const).find((key) => config[key]);
  if (config.serve && other) {
    throw new RouteproofError(`Invalid ${subject}: "serve" and "${other}" each name a site.`, {
      remedy: 'Keep one of them.',
    });
  }
  const names = config.plugins.map((plugin) => plugin.name);
  const twice = names.find((name, index) => names.indexOf(name) !== index);
  if (twice) {
    throw new RouteproofError(`Invalid ${subject}: two plugins are named "${twice}".`, {
      remedy: 'Remove or rename one.',
    });
  }
}

/** `https://user:password@host` would put the password in every message that shows a URL. */
function credentialsAsHeader({ baseUrl, headers }: Config): Pick<Config, 'baseUrl' | 'headers'> {
  const url = baseUrl ? new URL(baseUrl) : undefined;
  if (!url?.username) return {};
  const credentials = Buffer.from(decodeURIComponent(`${url.username}:${url.password}`));
  url.username = url.password = '';
  return {
    baseUrl: url.href,
    headers: { authorization: `Basic ${credentials.toString('base64')}`, ...headers },
  };
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function defined<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;
}

/** With a pin off, the same responses can give another screenshot. */
export function allowsReuse({ cache, pin }: ResolvedConfig): boolean {
  return cache && pin.clock !== false && pin.random !== false && pin.timers;
}
