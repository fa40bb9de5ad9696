import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import { glob } from 'tinyglobby';
import { dependenciesOf } from '../../config/project.js';
import { RouteproofError } from '../../messages/errors.js';
import { isInside, shownPath, withSlashes } from '../../system/files.js';
import { FILE_ROUTERS, type FileRouter } from './file-routers.js';
import { routeArrays } from './route-arrays.js';

const NOT_SOURCE = [
  '**/node_modules/**',
  '{dist,build,out,coverage,public,static}/**',
  '**/*.{test,spec,stories,d}.*',
  '**/__tests__/**',
];

/** The patterns of the app in a folder, or of the route list in one file. */
export async function appRoutes(target: string, homeFolder: string): Promise<string[]> {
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
  const wanted = files.filter((file) => isInside(target, path.join(root, file)));
  const scripts = (names: string[]): string[] =>
    names.filter((file) => /\.m?[jt]sx?$/.test(file)).map((file) => withSlashes(path.join(root, file)));

  const pagesOf = (router: FileRouter): string[] =>
    wanted.flatMap((file) => {
      const name = router.page.exec(file)?.[1];
      const segments = name === undefined ? undefined : router.segments(name, path.join(root, file));
      return segments ? `/${segments.filter(Boolean).join('/')}` : [];
    });
  const packages = dependenciesOf(root);
  const used = FILE_ROUTERS.filter(
    (router) =>
      packages.some((name) => router.packages.test(name)) || files.some((file) => router.config.test(file)),
  );
  let patterns = used.flatMap(pagesOf);
  if (patterns.length === 0) patterns = routeArrays(scripts(files), scripts(wanted));
  // With nothing else to go by, the layout of the files tells the framework.
  if (patterns.length === 0) {
    const fitting = FILE_ROUTERS.find((router) => pagesOf(router).length > 0);
    patterns = FILE_ROUTERS.filter((router) => router.packages === fitting?.packages).flatMap(pagesOf);
  }
  if (patterns.length > 0) return [...new Set(patterns)];
  throw new RouteproofError(
    `discover.files found no routes in ${shownPath(target)}. It reads Next.js, Nuxt, SvelteKit, Astro, Remix, Angular, Vue Router and React Router.`,
  );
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
