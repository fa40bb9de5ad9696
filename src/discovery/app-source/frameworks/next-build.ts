import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { isFile } from '../modules.js';

const APP_PATHS = 'app-path-routes-manifest.json';

export interface NextManifests {
  /** A file of this build alone, as a path in its folder. */
  stamp: string;
  /** The files in `app/` and in `pages/`, with no extension. */
  names(router: 'app' | 'pages'): string[];
  /** Each path that was prerendered, with its status. */
  statuses(): Map<string, number>;
  /** The prerendered pages of routes with parameters. */
  instances(): string[];
}

interface Prerendered {
  initialStatus?: number;
  srcRoute?: string | null;
  dataRoute?: string | null;
}

/** `next dev` writes no `BUILD_ID`. */
export function nextManifests(folder: string): NextManifests | undefined {
  if (!isFile(path.join(folder, 'BUILD_ID'))) return undefined;
  const text = (name: string): string => readFileSync(path.join(folder, name), 'utf8');
  const has = (name: string): boolean => isFile(path.join(folder, name));
  const keysOf = (name: string): string[] =>
    Object.keys(JSON.parse(text(name)) as object).map((key) => key.slice(1));
  const prerendered = (): Record<string, Prerendered> =>
    (JSON.parse(text('prerender-manifest.json')) as { routes: Record<string, Prerendered> }).routes;
  const statusIn = (meta: string): number | undefined =>
    has(meta) ? (JSON.parse(text(meta)) as { status?: number }).status : undefined;
  const statuses = (): Map<string, number> =>
    new Map(
      Object.entries(prerendered()).map(([route, { initialStatus }]) => [
        route,
        initialStatus ?? statusIn(`server/app${route === '/' ? '/index' : route}.meta`) ?? 200,
      ]),
    );
  return {
    stamp: `static/${text('BUILD_ID').trim()}/_ssgManifest.js`,
    names(router) {
      if (router === 'app')
        return existsSync(path.join(folder, 'server/app')) || has(APP_PATHS) ? keysOf(APP_PATHS) : [];
      // With locales, a static page is listed once for each, `/de/404` too.
      const { i18n } = JSON.parse(text('routes-manifest.json')) as { i18n?: { locales: string[] } };
      return keysOf('server/pages-manifest.json').map((name) => {
        const [first = '', ...rest] = name.split('/');
        return i18n?.locales.includes(first) ? rest.join('/') : name;
      });
    },
    statuses,
    instances() {
      const routes = prerendered();
      return [...statuses()]
        .filter(([route, status]) => {
          // What a route handler wrote has no data route.
          const { srcRoute, dataRoute } = routes[route] ?? {};
          return status === 200 && srcRoute?.includes('[') && dataRoute;
        })
        .map(([route]) => route);
    },
  };
}
