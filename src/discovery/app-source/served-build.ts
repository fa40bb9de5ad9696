// A build knows its routes better than the source tells them, but only while it is what the site serves.
import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { messageOf } from '../../messages/errors.js';
import { logger } from '../../messages/logger.js';
import { urlOf } from '../../model/route-path.js';
import { httpGet } from '../../site/http-get.js';
import { shownPath } from '../../system/files.js';
import { formMatcher, formsOf, isDynamic, literal } from '../page-patterns.js';
import { patternTest } from '../patterns.js';
import {
  filesIn,
  TEST_FILES,
  type App,
  type Build,
  type Page,
  type FrameworkRouter,
  type TestedSite,
} from './framework.js';
import { isFile } from './modules.js';

const SOURCES = '**/*.{js,jsx,mjs,cjs,ts,tsx,mts,vue,svelte,svx,md,mdx}';
const NOT_SOURCES = [
  ...TEST_FILES,
  '{dist,build,out,coverage,test,tests,e2e}/**',
  '**/*.visual.*',
  '{routeproof,vitest,jest,playwright,eslint}{,.*}.config.*',
  '*.md',
];
const NOT_PRERENDERED = /^(200|404|500|__spa-fallback)(\/index)?\.html$/;

/** The pages of the build that the site serves, with their prerendered instances. Nothing, if there is no such build to trust. */
export async function builtPages(
  framework: FrameworkRouter,
  app: App,
  site: TestedSite,
  onSite: (pattern: string) => string,
): Promise<{ pages: Page[]; instances: string[] } | undefined> {
  try {
    const build = framework.build?.(app);
    if (!build || !site.baseUrl || !isFile(build.stamp)) return undefined;
    const { body } = await httpGet(urlOf(onSite(build.servedAt), site.baseUrl));
    if (!body.equals(readFileSync(build.stamp))) return undefined;
    const newer = newerThan(build, app);
    // A served folder has this warning already.
    if (newer && !site.serve)
      logger.warn(
        `The site serves a build that is older than ${shownPath(newer)}, so the routes are read from source. Build it again.`,
      );
    if (newer) return undefined;
    const pages = build.pages?.() ?? framework.pages(app);
    const hasRouter = routerTest(site);
    const formsAt = formMatcher(pages.flatMap(({ pattern }) => formsOf(pattern)));
    const instances = build
      .prerendered()
      .filter(
        (route) => formsOf(route).flatMap(formsAt).some(isDynamic) && !formsOf(onSite(route)).some(hasRouter),
      );
    return { pages, instances };
  } catch (error) {
    logger.debug(`No build's manifest is used: ${messageOf(error)}`);
    return undefined;
  }
}

/** A pattern's router chooses its instances. */
function routerTest({ routes = [] }: TestedSite): (route: string) => boolean {
  const tests = Object.entries(Array.isArray(routes) ? {} : routes).map(([pattern, config]) =>
    patternTest(pattern, config),
  );
  return (route) => tests.some((test) => test(route));
}

function newerThan({ stamp }: Build, { root }: App): string | undefined {
  const builtAt = statSync(stamp).mtimeMs;
  // A file that was renamed keeps its `mtime`.
  return filesIn(root, SOURCES, NOT_SOURCES)
    .map((file) => path.join(root, file))
    .find((file) => Math.max(statSync(file).mtimeMs, statSync(file).ctimeMs) > builtAt);
}

/** The routes of a folder of prerendered HTML. `folderEnding` is what `a/index.html` has after `/a`. */
export function htmlRoutes(folder: string, folderEnding = ''): string[] {
  return filesIn(folder, '**/*.html')
    .filter((file) => !NOT_PRERENDERED.test(file))
    .map(
      (file) =>
        literal(`/${file}`)
          .replace(/\/index\.html$/, folderEnding)
          .replace(/\.html$/, '') || '/',
    );
}
