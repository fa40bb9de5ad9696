import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import { glob } from 'tinyglobby';
import { manifestOf } from '../config/project.js';
import type { ResolvedConfig } from '../config/types.js';
import { isInside, shownPath } from '../system/files.js';
import { sourceFiles } from './source-files.js';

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
  const [sources, built] = await Promise.all([
    sourceFiles(root, [serve.dir, baselineDir, outDir]),
    glob('**', { cwd: serve.dir, absolute: true, followSymbolicLinks: false }),
  ]);
  const timeOf = (file: string): number => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const builtAt = built.reduce((latest, file) => Math.max(latest, timeOf(file)), 0);
  const newer = sources
    .map((file) => ({ file, time: timeOf(file) }))
    .filter(({ time }) => time > builtAt + SLACK_MS);
  return newer.sort((a, b) => b.time - a.time)[0]?.file;
}

/** The nearest folder above a built one that has a package.json. */
export function projectOf(folder: string): string | undefined {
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
