// Checkouts are kept outside the project, where no test runner, linter or bundler meets them.
import { existsSync, statSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import path from 'node:path';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { isHeldByAnother, lockFolder } from '../report/folder-lock.js';
import { writeFile } from '../system/full-disk.js';
import { sha256 } from '../system/hash.js';

const KEPT_PER_PROJECT = 4;
const KEPT_MS = 14 * 86_400_000;
/** Written last, and again on each use. */
const DONE = 'done';

function basesFolder(): string {
  const { ROUTEPROOF_BASES, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (ROUTEPROOF_BASES) return path.resolve(ROUTEPROOF_BASES);
  const usual = path.join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache');
  return path.join(XDG_CACHE_HOME || LOCALAPPDATA || usual, 'routeproof', 'bases');
}

/** The folder that `make` has filled for this key, now or in an earlier run. One that it left half made is made anew. */
export async function keptCheckout(
  project: string,
  key: unknown,
  make: (folder: string) => Promise<void>,
): Promise<string> {
  const prefix = sha256(project).slice(0, 8);
  const place = path.join(basesFolder(), `${prefix}-${sha256(JSON.stringify(key)).slice(0, 12)}`);
  const tree = path.join(place, 'tree');
  const unlock = await lockFolder(place, 'wait').catch((error: unknown) => {
    throw new RouteproofError(`Cannot keep a checkout in ${basesFolder()}: ${messageOf(error)}.`, {
      remedy: 'Name another folder with ROUTEPROOF_BASES.',
    });
  });
  try {
    if (!existsSync(path.join(place, DONE)) || !existsSync(tree)) {
      await rm(path.join(place, DONE), { force: true });
      await rm(tree, { recursive: true, force: true });
      await make(tree);
    }
    await writeFile(path.join(place, DONE), `${project}\n`);
    await removeOld(prefix);
    return tree;
  } finally {
    unlock();
  }
}

async function removeOld(prefix: string): Promise<void> {
  const usedAt = (place: string): number =>
    (
      statSync(path.join(place, DONE), { throwIfNoEntry: false }) ??
      statSync(place, { throwIfNoEntry: false })
    )?.mtimeMs ?? 0;
  const places = (await readdir(basesFolder()))
    .filter((name) => /^[\da-f]{8}-[\da-f]{12}$/.test(name))
    .map((name) => path.join(basesFolder(), name))
    .sort((a, b) => usedAt(b) - usedAt(a));
  const surplus = places.filter((place) => path.basename(place).startsWith(prefix)).slice(KEPT_PER_PROJECT);
  for (const place of places) {
    if (isHeldByAnother(place) || !(surplus.includes(place) || Date.now() - usedAt(place) > KEPT_MS))
      continue;
    // The mark goes first, so that a kill leaves nothing that passes for whole.
    for (const target of [path.join(place, DONE), place])
      await rm(target, { recursive: true, force: true }).catch(() => undefined);
  }
}
