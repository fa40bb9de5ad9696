import { readFileSync } from 'node:fs';
import path from 'node:path';
import { glob } from 'tinyglobby';
import type { ServeOptions } from '../config/keys.js';
import type { ResolvedConfig } from '../config/types.js';
import { pathOfFile, routeBelow } from '../model/route-path.js';
import { isInside } from '../system/files.js';

/** What single-page builds write for a host to answer unknown paths with. */
const FALLBACK = /^(200|__spa-fallback|index\.csr)\.html$/;
/** The head, what is never shown, and tags. `</head>` may be left out, so the head is not taken to run to the end. */
const NO_TEXT =
  /<head\b(?:(?!<head\b)[^])*?<\/head>|<(script|style|noscript)[\s>][^]*?(?:<\/\1>|$)|<[^<>]*>/gi;

/** The pages of a served folder: `about.html` is `/about.html`, and `docs/index.html` is `/docs/`. */
export async function htmlFiles(
  { dir }: ServeOptions,
  { outDir, baseUrl = '' }: ResolvedConfig,
): Promise<{ pages: string[]; shells: string[] }> {
  const files = await glob('**/*.{html,htm}', {
    cwd: dir,
    ignore: ['**/node_modules/**'],
    caseSensitiveMatch: false,
  });
  const isOurOutput = (file: string): boolean =>
    outDir !== undefined && !isInside(outDir, dir) && isInside(outDir, path.join(dir, file));
  const routesOf = (names: string[]): string[] =>
    names.map((file) => routeBelow(pathOfFile(file).replace(/\/index\.html?$/, '/'), baseUrl)).sort();
  const shells = files.filter((file) => FALLBACK.test(file) && isShell(path.join(dir, file)));
  return {
    pages: routesOf(files.filter((file) => !isOurOutput(file) && !shells.includes(file))),
    shells: routesOf(shells),
  };
}

/** At its own address, a shell shows only the app's "not found". One called `200.html` could also be an article. */
function isShell(file: string): boolean {
  const html = readFileSync(file, 'utf8');
  const text = html.replace(NO_TEXT, '').trim();
  return path.basename(file) !== '200.html' || (text === '' && /<script/i.test(html));
}
