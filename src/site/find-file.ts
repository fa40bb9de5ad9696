import { realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import type { ServeOptions } from '../config/keys.js';
import { isInside } from '../system/files.js';

/** Never served, since `serve.dir` may be a whole project. */
export const PRIVATE_NAME = /^\.(git|env(\..*)?|routeproof|npmrc)$/i;

export type FoundFile = { file: string } | { redirect: string } | { escapes: string } | undefined;

/** What a served folder has at a URL's path: `/about` is `about`, `about.html` or the folder `about/`. */
export function findFile({ dir, base = '/' }: ServeOptions, pathname: string): FoundFile {
  const relative = belowBase(decode(pathname), decode(base).replace(/\/$/, ''));
  if (relative === undefined || relative.split(/[/\\]/).some((name) => PRIVATE_NAME.test(name)))
    return undefined;
  const target = path.join(dir, relative);
  if (!isInside(dir, target)) return undefined;
  const indexes = ['index.html', 'index.htm'].map((name) => path.join(target, name));
  const asFolder = relative.endsWith('/');
  const file = (asFolder ? indexes : relative ? [target, `${target}.html`] : []).find(isFile);
  if (file) return isInside(realpathSync(dir), realpathSync(file)) ? { file } : { escapes: file };
  // Relative links in a folder's page work only with the closing slash.
  return !asFolder && indexes.some(isFile) ? { redirect: `/${pathname.replace(/^\/+/, '')}/` } : undefined;
}

function belowBase(pathname: string, base: string): string | undefined {
  return pathname === base || pathname.startsWith(`${base}/`) ? pathname.slice(base.length) : undefined;
}

function decode(pathname: string): string {
  try {
    return decodeURIComponent(pathname.replace(/%(?![\da-f]{2})/gi, '%25'));
  } catch {
    return pathname;
  }
}

function isFile(file: string): boolean {
  try {
    return statSync(file, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}
