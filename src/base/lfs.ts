// Git LFS. Where git has no filter for it, a checkout gets small pointer files in place of the content.
import { lstatSync, readFileSync } from 'node:fs';
import { copyFile, readFile } from 'node:fs/promises';
import path from 'node:path';
import { sha256 } from '../system/hash.js';
import { git } from './git.js';

const POINTER = /^version https:\/\/git-lfs\.github\.com\/spec\/v1\r?\n(?:.*\r?\n)*?oid sha256:(\w{64})\r?\n/;
const MAX_POINTER_BYTES = 1024;

/** The settings with which git fetches the content, whatever the user's are. */
export const LFS_FILTER = [
  'filter.lfs.process=git-lfs filter-process',
  'filter.lfs.required=true',
  'lfs.fetchinclude=',
  'lfs.fetchexclude=',
].flatMap((setting) => ['-c', setting]);

/** The hash of the content that a file points to. Nothing if the file is no pointer. */
export function pointerIn(file: string): string | undefined {
  const size = sizeOf(file);
  if (size === undefined || size > MAX_POINTER_BYTES) return undefined;
  return POINTER.exec(readFileSync(file, 'utf8'))?.[1];
}

/**
 * Replaces a checkout's pointers with the working tree's files where those are the content, and gives the names of
 * the files that are still to be fetched. A file that is a pointer in the working tree stays one on both sides.
 */
export async function copyLfsFiles(repository: string, checkout: string): Promise<string[]> {
  const names = (await git(checkout, ['ls-files', '-z', '--', ':(attr:filter=lfs)'])).split('\0');
  const pointers = names.filter((name) => pointerIn(path.join(checkout, name)));
  const usesPointers = pointers.some((name) => pointerIn(path.join(repository, name)));
  const missing: string[] = [];
  for (const name of pointers) {
    const [own, target] = [path.join(repository, name), path.join(checkout, name)];
    const isDeleted = sizeOf(own) === undefined;
    if (isDeleted ? usesPointers : pointerIn(own)) continue;
    if (!isDeleted && sha256(await readFile(own)) === pointerIn(target)) await copyFile(own, target);
    else missing.push(name);
  }
  return missing;
}

/** Nothing for a folder, a link or a path that leads nowhere. */
function sizeOf(file: string): number | undefined {
  try {
    const stats = lstatSync(file);
    return stats.isFile() ? stats.size : undefined;
  } catch {
    return undefined;
  }
}
