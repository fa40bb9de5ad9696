import { existsSync } from 'node:fs';
import path from 'node:path';

/** A folder and all those above it. */
export function foldersUp(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersUp(parent)];
}

/** The root of the git repository that a folder is in. */
export function repositoryOf(folder: string): string | undefined {
  return foldersUp(folder).find((one) => existsSync(path.join(one, '.git')));
}

/** A folder and those above it, up to the root of its repository if it is in one. */
export function foldersInRepository(folder: string): string[] {
  const [folders, root] = [foldersUp(folder), repositoryOf(folder)];
  return root ? folders.slice(0, folders.indexOf(root) + 1) : folders;
}
