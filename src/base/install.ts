import { existsSync, readdirSync } from 'node:fs';
import { mkdir, realpath, symlink } from 'node:fs/promises';
import path from 'node:path';
import { packageManagerOf } from '../config/package-manager.js';
import { manifestOf } from '../config/project.js';
import { isInside } from '../system/files.js';
import { foldersInRepository } from '../system/folders-up.js';

/** The roots of the user's working tree and of the checkout. */
export interface Trees {
  own: string;
  checkout: string;
}

/** The command that installs a checkout, and its folder. Nothing if none is needed. */
export async function planInstall(
  home: string,
  trees: Trees,
): Promise<{ command: string; cwd: string } | undefined> {
  const { name, root, install, hasLockFile } = packageManagerOf(home);
  if (hasLockFile)
    return { command: name === 'npm' ? 'npm ci --prefer-offline --no-audit' : install, cwd: root };

  // With no lock file, an install would take newer versions than the user has, and they would be blamed on the change.
  const folders = foldersInRepository(home);
  const ownOf = (folder: string): string => path.join(trees.own, path.relative(trees.checkout, folder));
  if (folders.some((folder) => wantsOf(folder) !== wantsOf(ownOf(folder))))
    return { command: `${name} install`, cwd: folders.findLast(hasManifest) ?? home };
  for (const folder of folders)
    await borrow(path.join(ownOf(folder), 'node_modules'), path.join(folder, 'node_modules'), trees);
  return undefined;
}

const hasManifest = (folder: string): boolean => existsSync(path.join(folder, 'package.json'));

/** The packages that the site may be made of. Adding these tests to a project does not change them. */
function wantsOf(folder: string): string {
  const { dependencies, devDependencies } = manifestOf(folder);
  const wanted = Object.entries({ ...dependencies, ...devDependencies });
  return JSON.stringify(wanted.filter(([name]) => !/^(routeproof|vitest|jest)$/.test(name)).sort());
}

/** Links each installed package. One that is the repository's own is linked to the checkout's version of it. */
async function borrow(from: string, to: string, trees: Trees): Promise<void> {
  if (!existsSync(from)) return;
  await mkdir(to, { recursive: true });
  for (const name of readdirSync(from).filter((one) => one === '.bin' || !one.startsWith('.'))) {
    const [source, link] = [path.join(from, name), path.join(to, name)];
    if (name.startsWith('@')) await borrow(source, link, trees);
    if (existsSync(link) || !existsSync(source)) continue;
    const real = await realpath(source);
    const relative = path.relative(trees.own, real);
    const isOwn = isInside(trees.own, real) && !relative.split(path.sep).includes('node_modules');
    await symlink(isOwn ? path.join(trees.checkout, relative) : real, link, 'junction');
  }
}
