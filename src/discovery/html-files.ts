import path from 'node:path';
import { glob } from 'tinyglobby';
import type { ServeOptions } from '../config/keys.js';
import type { ResolvedConfig } from '../config/types.js';
import { pathOfFile, routeBelow } from '../model/route-path.js';
import { isInside } from '../system/files.js';

/** The pages of a served folder: `about.html` is `/about.html`, and `docs/index.html` is `/docs/`. */
export async function htmlFiles(
  { dir }: ServeOptions,
  { outDir, baseUrl = '' }: ResolvedConfig,
): Promise<string[]> {
  const files = await glob('**/*.{html,htm}', {
    cwd: dir,
    ignore: ['**/node_modules/**'],
    caseSensitiveMatch: false,
  });
  const isOurOutput = (file: string): boolean =>
    outDir !== undefined && !isInside(outDir, dir) && isInside(outDir, path.join(dir, file));
  return files
    .filter((file) => !isOurOutput(file))
    .map((file) => routeBelow(pathOfFile(file).replace(/\/index\.html?$/, '/'), baseUrl))
    .sort();
}
