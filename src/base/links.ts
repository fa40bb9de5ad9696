import { readdir, readlink, realpath, rm, symlink } from 'node:fs/promises';
import path from 'node:path';
import type { Trees } from '../site/preload/protocol.js';
import { isInside } from '../system/files.js';

/** The checkout's version of a path in the working tree. Any other path stays as it is. */
export function counterpartOf(file: string, { own, checkout }: Trees): string {
  const root = isInside(checkout, file) ? undefined : own.find((one) => isInside(one, file));
  return root ? path.join(checkout, path.relative(root, file)) : file;
}

/** Where a symbolic link leads in the end. For a broken link, where it points. */
export async function targetOf(link: string): Promise<string> {
  return realpath(link).catch(async () => path.resolve(path.dirname(link), await readlink(link)));
}

/** Points each link of the checkout that leads into the working tree at the checkout's version of its target. */
export async function turnLinksInward(trees: Trees, folder = trees.checkout): Promise<void> {
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    const file = path.join(folder, entry.name);
    if (entry.isDirectory() && entry.name !== '.git') await turnLinksInward(trees, file);
    if (!entry.isSymbolicLink()) continue;
    const target = await targetOf(file);
    if (counterpartOf(target, trees) === target) continue;
    await rm(file);
    await symlink(counterpartOf(target, trees), file);
  }
}
