import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import { escapePath, glob } from 'tinyglobby';
import { manifestOf } from '../config/project.js';
import type { ResolvedConfig } from '../config/types.js';
import { isInside, shownPath, withSlashes } from '../system/files.js';

const SOURCES =
  '**/*.{html,htm,css,scss,sass,less,styl,js,jsx,mjs,cjs,ts,tsx,mts,vue,svelte,astro,md,mdx,adoc,njk,liquid,pug,hbs,ejs,json,yaml,yml,toml,svg,png,jpg,jpeg,webp,avif,gif,woff,woff2}';
/** What a site is not built from. Other folders with a leading dot are left out too. */
const NO_SOURCES = [
  '**/{node_modules,dist,build,out,coverage,cache,test,tests,e2e,__tests__,__baselines__,__accepted__,__snapshots__,test-results,playwright-report}/**',
  '**/*.{test,spec,visual,d}.*',
  '{routeproof,vitest,jest,playwright,eslint}{,.*}.config.*',
  '{*.md,*.json,pnpm-lock.yaml}',
];
const USUAL_OUTPUT = /(^|[\\/])(dist|build|out|_site)($|[\\/])/;
/** Files that were written together are of one age. */
const SLACK_MS = 100;

/** The newest source file of a served folder, if that is newer than all in the folder. */
export async function newerSource({
  serve,
  homeFolder,
  baselineDir,
  outDir,
}: ResolvedConfig): Promise<string | undefined> {
  if (!serve || !existsSync(serve.dir) || isInside(serve.dir, homeFolder)) return undefined;
  const root = projectOf(serve.dir) ?? homeFolder;
  const isBuilt =
    serve.build ?? manifestOf(root).scripts?.build ?? USUAL_OUTPUT.test(path.relative(root, serve.dir));
  if (!isBuilt || !isInside(root, serve.dir)) return undefined;
  const ours = [serve.dir, baselineDir, outDir].flatMap((folder) =>
    folder && isInside(root, folder) ? `${escapePath(withSlashes(path.relative(root, folder)))}/**` : [],
  );
  const options = { absolute: true, followSymbolicLinks: false };
  const [sources, built] = await Promise.all([
    glob([SOURCES, `**/.{vitepress,storybook}/${SOURCES}`], {
      ...options,
      cwd: root,
      ignore: [...NO_SOURCES, ...ours],
    }),
    glob('**', { ...options, cwd: serve.dir }),
  ]);
  const timeOf = (file: string): number => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const builtAt = built.reduce((latest, file) => Math.max(latest, timeOf(file)), 0);
  const newer = sources
    .map((file) => ({ file, time: timeOf(file) }))
    .filter(({ time }) => time > builtAt + SLACK_MS);
  return newer.sort((a, b) => b.time - a.time)[0]?.file;
}

function projectOf(folder: string): string | undefined {
  const parent = path.dirname(folder);
  if (parent === folder) return undefined;
  return existsSync(path.join(parent, 'package.json')) ? parent : projectOf(parent);
}

export async function staleBuildWarning(config: ResolvedConfig): Promise<string | undefined> {
  const source = await newerSource(config);
  const remedy = config.serve?.build
    ? 'The tests build it first.'
    : `Build it, or have that done first with serve.build, such as build: 'npm run build'.`;
  return (
    source &&
    `The build in ${shownPath(config.serve?.dir ?? '')} is older than its sources (${shownPath(source)}), so it lacks the latest edits. ${remedy}`
  );
}
