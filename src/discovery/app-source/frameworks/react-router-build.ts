import { readFileSync } from 'node:fs';
import path from 'node:path';
import { isFile } from '../modules.js';
import type { RouteModules, RouteRecord } from '../route-records.js';

const ENDINGS = ['', '/route', '/index'].flatMap((stem) =>
  ['tsx', 'jsx', 'ts', 'js', 'mdx', 'md'].map((end) => `${stem}.${end}`),
);

interface ManifestRoute {
  id: string;
  parentId?: string;
  path?: string;
  index?: boolean;
  hasDefaultExport?: boolean;
}

/** Nothing for the manifest of a version that does not tell pages from resource routes. */
export function manifestRoutes(file: string): ManifestRoute[] | undefined {
  const json = /^window\.__reactRouterManifest=([^]*);\s*$/.exec(readFileSync(file, 'utf8'))?.[1];
  const routes = json
    ? Object.values((JSON.parse(json) as { routes: Record<string, ManifestRoute> }).routes)
    : [];
  return routes.some((route) => route.hasDefaultExport !== undefined) ? routes : undefined;
}

export function manifestRecords(
  routes: ManifestRoute[],
  modules: RouteModules,
  parent?: string,
): RouteRecord[] {
  return routes
    .filter(({ parentId }) => parentId === parent)
    .map(({ id, path: own, index, hasDefaultExport }): RouteRecord => {
      const children = manifestRecords(routes, modules, id);
      if (!own && !index) return { kind: 'group', children };
      if (!hasDefaultExport) return { path: own ?? '', kind: 'no page', children };
      // An id is the module's path, unless the app chose another.
      const file = ENDINGS.map((ending) => id + ending).find((name) =>
        isFile(path.join(modules.folder, name)),
      );
      return modules.record(own ?? '', file ?? id, children);
    });
}
