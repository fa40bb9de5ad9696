import { statSync } from 'node:fs';
import path from 'node:path';
import { isFullUrl } from '../model/route-path.js';
import type { Against } from './keys.js';

/** What a word on a command line or in a variable names: a URL, else a folder, else a ref. */
export function againstOf(word: string, cwd: string): Against {
  if (isFullUrl(word)) return { url: word };
  const dir = path.resolve(cwd, word);
  const isPath = path.isAbsolute(word) || /^\.\.?([\\/]|$)/.test(word);
  return isPath || statSync(dir, { throwIfNoEntry: false })?.isDirectory() ? { dir } : { ref: word };
}

/** The config's `against`, as ROUTEPROOF_AGAINST leaves it. The options stay where they still apply. */
export function withVariable(own: Against | undefined): Against | undefined {
  const word = process.env.ROUTEPROOF_AGAINST?.trim();
  if (!word) return own;
  if (/^(0|false)$/.test(word)) return undefined;
  // A pull request's base is a branch, also where a folder has its name.
  const isBranch = [process.env.GITHUB_BASE_REF, process.env.CI_MERGE_REQUEST_TARGET_BRANCH_NAME].includes(
    word,
  );
  const given = isBranch ? { ref: word } : againstOf(word, process.cwd());
  const placeOf = (one: Against): string =>
    'url' in one ? (URL.canParse(one.url) ? new URL(one.url).origin : '') : 'dir' in one ? 'dir' : 'ref';
  return own && placeOf(own) === placeOf(given) ? { ...own, ...given } : given;
}
