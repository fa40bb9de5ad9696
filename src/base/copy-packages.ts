// Packages are copied, not linked: a linked one would find the working tree's files above itself, and write there.
import { constants, existsSync } from 'node:fs';
import { copyFile, mkdir, readdir, realpath, symlink } from 'node:fs/promises';
import path from 'node:path';
import { manifestOf } from '../config/project.js';
import type { Trees } from '../site/preload/protocol.js';
import { isInside } from '../system/files.js';
import { counterpartOf, targetOf } from './links.js';

const PACKAGE_MANIFEST = /\/node_modules\/((?:@[\w.-]+\/)?\w[\w.-]*)\/package\.json$/;

/**
 * Copies the `node_modules` of these folders, which are given from the root, into the checkout.
 * Gives the names of the copied packages that have an install script.
 */
export async function copyPackages(folders: string[], trees: Trees): Promise<string[]> {
  const [own] = trees.own;
  const scripted = new Set<string>();

  const copy = async (from: string, to: string): Promise<void> => {
    await mkdir(to, { recursive: true });
    const name = path.basename(to);
    // Tools keep what they have made of the working tree in folders such as `.cache` and `.vite`.
    const entries = (await readdir(from, { withFileTypes: true })).filter(
      (entry) => name !== 'node_modules' || entry.name === '.bin' || !entry.name.startsWith('.'),
    );
    const copying = entries.map(async (entry) => {
      const [source, target] = [path.join(from, entry.name), path.join(to, entry.name)];
      if (existsSync(target)) return;
      if (entry.isSymbolicLink())
        return symlink(counterpartOf(await targetOf(source), trees), target, 'junction');
      // Packages that are kept outside the working tree find none of its files.
      if (!isInside(own, source) && !/^(@|\.bin$)/.test(entry.name))
        return symlink(source, target, 'junction');
      if (entry.isDirectory()) return copy(source, target);
      const packageName = PACKAGE_MANIFEST.exec(source.replaceAll('\\', '/'))?.[1];
      if (packageName && hasInstallScript(from)) scripted.add(packageName);
      if (entry.isFile()) await copyFile(source, target, constants.COPYFILE_FICLONE);
    });
    await Promise.all(copying);
  };

  for (const folder of folders) {
    const packages = path.join(own, folder, 'node_modules');
    if (existsSync(packages))
      await copy(await realpath(packages), path.join(trees.checkout, folder, 'node_modules'));
  }
  return [...scripted].sort();
}

function hasInstallScript(folder: string): boolean {
  return Object.keys(manifestOf(folder).scripts ?? {}).some((name) => /^(pre|post)?install$/.test(name));
}
