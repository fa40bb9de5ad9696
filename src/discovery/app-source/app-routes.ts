import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import { glob } from 'tinyglobby';
import { dependenciesOf } from '../../config/project.js';
import { RouteproofError } from '../../messages/errors.js';
import { routeBelow } from '../../model/route-path.js';
import { isInside, shownPath, withSlashes } from '../../system/files.js';
import { CLOSING_SLASH } from '../page-patterns.js';
import type { App, FrameworkRouter, TestedSite } from './framework.js';
import { astro } from './frameworks/astro.js';
import { next } from './frameworks/next.js';
import { nuxt } from './frameworks/nuxt.js';
import { reactRouter } from './frameworks/react-router.js';
import { svelteKit } from './frameworks/sveltekit.js';
import { servedVitePress, vitePressIn } from './frameworks/vitepress-root.js';
import { vitePress } from './frameworks/vitepress.js';
import { Modules } from './modules.js';
import { sourceOf } from './no-page.js';
import { routeArrays } from './route-arrays.js';
import { builtPages } from './served-build.js';

/** Those with the more telling layout first. */
const FRAMEWORKS = [svelteKit, reactRouter, astro, nuxt, next];
const NOT_SOURCE = [
  '**/node_modules/**',
  '{dist,build,out,coverage,public,static}/**',
  '**/*.{test,spec,stories,d}.*',
  '**/__tests__/**',
];

export interface AppRoutes {
  pages: string[];
  /** What a build prerendered of the pages with parameters. */
  instances: string[];
}

/** The patterns of the app in a folder, or of the route list in one file. */
export async function appRoutes(
  target: string,
  homeFolder: string,
  site: TestedSite = {},
): Promise<AppRoutes> {
  if (!existsSync(target))
    throw new RouteproofError(`discover.files names ${shownPath(target)}, which does not exist.`);
  const folder = statSync(target).isDirectory() ? target : path.dirname(target);
  // A file, or a folder such as `src/pages`, is read as a part of its project.
  const isPart =
    folder !== target ||
    (/^(src|app|pages|routes)$/.test(path.basename(folder)) &&
      !['src', 'pages', 'package.json'].some((name) => existsSync(path.join(folder, name))));
  const root = isPart ? projectOf(folder, homeFolder) : folder;
  const files = (await glob('**', { cwd: root, ignore: NOT_SOURCE })).sort();
  const scripts = files
    .filter((file) => /\.m?[jt]sx?$/.test(file))
    .map((file) => withSlashes(path.join(root, file)));
  const modules = new Modules(new Set(scripts));
  const isWanted = (file: string): boolean => !isPart || isInside(target, file);

  const instances: string[] = [];
  const read = async (framework: FrameworkRouter, app: App = { root, modules }): Promise<string[]> => {
    const base = framework.base(app);
    const place = (pattern: string): string => onSite(pattern, base, site.baseUrl);
    const built = isPart ? undefined : await builtPages(framework, app, site, place);
    for (const instance of built?.instances ?? []) instances.push(place(instance));
    const pages = built?.pages ?? framework.pages(app).filter((page) => page.files.some(isWanted));
    return pages.map(({ pattern }) => place(pattern));
  };
  const readDocs = (docs: string | undefined): Promise<string[]> | [] =>
    docs ? read(vitePress, { root: docs, modules }) : [];
  const packages = [...dependenciesOf(root), ...vitePlugins(root, files)];
  const has = (name: RegExp): boolean => files.some((file) => name.test(file));
  const used = FRAMEWORKS.filter(
    (framework) => packages.some((name) => framework.packages.test(name)) || has(framework.config),
  );
  // Many apps keep their docs in VitePress, so it comes first only where it is the site under test.
  const ways = [
    () => readDocs(servedVitePress(root, site)),
    async () => (await Promise.all(used.map((framework) => read(framework)))).flat(),
    () => routeArrays(modules, scripts.filter(isWanted)),
    () => readDocs(vitePressIn(root)),
    // With nothing else to go by, the layout of the files tells the framework.
    () => {
      const fitting = FRAMEWORKS.find(({ layout }) => has(layout));
      return fitting && used.length === 0 ? read(fitting) : [];
    },
  ];
  for (const way of ways) {
    const patterns = await way();
    if (patterns.length > 0) return { pages: [...new Set(patterns)], instances };
  }
  throw new RouteproofError(
    `discover.files found no routes in ${shownPath(target)}. It reads Next.js, Nuxt, SvelteKit, Astro, Remix, VitePress, Angular, Vue Router and React Router.`,
  );
}

/** In a workspace, the app's own package.json may not name its framework. */
function vitePlugins(root: string, files: string[]): string[] {
  return files
    .filter((file) => /^vite\.config\.\w+$/.test(file))
    .flatMap((file) => [...sourceOf(path.join(root, file)).matchAll(/^import .*['"](@[^'"]+)\/vite['"]/gm)])
    .map(([, name = '']) => name);
}

/** A pattern gets the app's base path, unless the site's address already has one. */
function onSite(pattern: string, base: string | undefined, baseUrl = 'http://site'): string {
  const prefix = `/${base ?? ''}`.replace(/^\/[./]*/, '/').replace(/\/$/, '');
  if (prefix === '') return pattern;
  return new URL(baseUrl).pathname === '/'
    ? prefix + (pattern === '/' ? CLOSING_SLASH : pattern)
    : routeBelow(pattern, baseUrl);
}

function projectOf(folder: string, homeFolder: string): string {
  const isTop =
    folder === homeFolder || folder === path.dirname(folder) || existsSync(path.join(folder, 'package.json'));
  return isTop ||
    existsSync(path.join(folder, 'src')) ||
    (!isInside(homeFolder, folder) && !/(^|[\\/])(src|app|pages)([\\/]|$)/.test(folder))
    ? folder
    : projectOf(path.dirname(folder), homeFolder);
}
