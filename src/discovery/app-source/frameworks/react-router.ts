// Remix, and React Router in its framework mode.
import path from 'node:path';
import { withSlashes } from '../../../system/files.js';
import { filesIn, type App, type Framework } from '../framework.js';
import { isFile } from '../modules.js';
import { isExported, isNoPage, sourceOf } from '../no-page.js';
import { pagesOf } from '../record-pages.js';
import { RecordReader, type RouteModules, type RouteRecord } from '../route-records.js';
import { htmlRoutes } from '../served-build.js';
import { Settings } from '../settings.js';
import { flatRoutes } from './flat-routes.js';
import { manifestRecords, manifestRoutes } from './react-router-build.js';

export const reactRouter: Framework = {
  packages: /^(@remix-run\/(react|dev)|@react-router\/(dev|fs-routes))$/,
  config: /^(remix|react-router)\.config\./,
  layout: /^app\/routes\//,
  base: (app) => settingsOf(app).textIfPlain('basename'),
  build(app) {
    const settings = settingsOf(app);
    const client = path.resolve(app.root, settings.textIfPlain('buildDirectory') ?? 'build', 'client');
    const [name, rival] = filesIn(client, '*/manifest-*.js');
    if (!name || rival) return undefined;
    const stamp = path.join(client, name);
    const routes = manifestRoutes(stamp);
    return {
      stamp,
      servedAt: `/${name}`,
      pages:
        routes &&
        (() =>
          pagesOf(manifestRecords(routes, routeModulesOf(app, settings))).map(({ pattern }) => ({
            pattern,
            files: [stamp],
          }))),
      prerendered: () => htmlRoutes(client),
    };
  },
  pages(app) {
    const settings = settingsOf(app);
    const routeModules = routeModulesOf(app, settings);
    const list = Settings.read(app.modules, routeModules.folder, ['routes']).root;
    // Remix has no list, so a file of that name there may be anything.
    const isList =
      list && /@react-router\/|@remix-run\/(route-config|fs-routes)|\bfile\s*:/.test(list.module.text);
    if (!isList && settings.at('routes').root) settings.warn('routes');
    const records = isList
      ? new RecordReader(app.modules, routeModules).list(list)
      : routeModules.flatRoutes(settings.root);
    return pagesOf(records).map(({ pattern, file }) => ({
      pattern,
      files: [...(file ? [file] : []), ...(isList ? [list.module.file] : [])],
    }));
  },
};

function settingsOf({ modules, root }: App): Settings {
  const own = Settings.read(modules, root, ['react-router.config', 'remix.config']);
  return own.root ? own : Settings.read(modules, root, ['vite.config'], 'remix');
}

function routeModulesOf(app: App, settings: Settings): RouteModules {
  const folder = path.resolve(app.root, settings.text('appDirectory') ?? 'app');
  const record = (route: string, name: string, children: RouteRecord[]): RouteRecord => {
    const file = path.resolve(folder, name);
    const kind = !isFile(file) || showsPage(app, route, file) ? 'page' : 'no page';
    // On a server, the address before a splat is seldom a page, so the splat counts as a parameter.
    return { path: route.replace(/\*$/, ':splat+'), kind, children, file };
  };
  return {
    folder,
    record,
    flatRoutes(given) {
      const options = new Settings(app.modules, given);
      const routes = flatRoutes(
        folder,
        options.text('rootDirectory') ?? 'routes',
        options.texts('ignoredRouteFiles') ?? [],
      );
      const indexed = new Set(routes.filter(({ isIndex }) => isIndex).map((route) => route.path));
      return routes
        .filter((route) => route.isIndex || !indexed.has(route.path))
        .map((route) => record(route.path, route.file, []));
    },
  };
}

function showsPage({ modules }: App, route: string, file: string): boolean {
  if (/\.mdx?$/.test(file)) return true;
  const program = modules.load(withSlashes(file)).nodes.find((node) => node.type === 'Program');
  // A module with no component is a resource route.
  if (program && !isExported(program.body, 'default')) return false;
  // A bare splat is the "not found" page, unless it looks up what to show.
  if (/^\/?\*$/.test(route) && !/params\b|\bloader\b/i.test(sourceOf(file))) return false;
  return !isNoPage(modules, route.replace(/\*$/, '[...splat]'), [file]);
}
