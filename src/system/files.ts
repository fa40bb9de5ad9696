import { randomBytes } from 'node:crypto';
import { mkdir, readFile, realpath, rename, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from './error-code.js';
import { namingFile } from './full-disk.js';

/** Writes by rename, so that a kill or a full disk leaves the old file or the new one. `via` is a folder for the temporary file, where that can be used. */
export async function writeAtomically(
  file: string,
  data: string | Uint8Array,
  { durable = false, via }: { durable?: boolean; via?: string } = {},
): Promise<void> {
  await mkdir(path.dirname(file), { recursive: true });
  const temporary = `${via ? path.join(via, path.basename(file)) : file}.${randomBytes(4).toString('hex')}.tmp`;
  try {
    await writeFile(temporary, data, { flag: 'wx', flush: durable });
    await move(temporary, file);
  } catch (error) {
    await rm(temporary, { force: true });
    if (via && /^(EXDEV|ENOENT)$/.test(codeOf(error) ?? '')) return writeAtomically(file, data, { durable });
    throw namingFile(file, error);
  }
}

/** The pauses between the tries of a rename, 3 s in all. */
const RENAME_PAUSES_MS = [10, 20, 40, 80, 150, 300, 600, 800, 1000];

/**
 * Renames, with more tries. Windows refuses while a virus scanner, the indexer or any reader has either file
 * open, also on a drive that it lends to WSL or a container.
 */
export async function move(from: string, to: string): Promise<void> {
  for (const pause of RENAME_PAUSES_MS) {
    try {
      return await rename(from, to);
    } catch (error) {
      if (!/^(EPERM|EBUSY|EACCES)$/.test(codeOf(error) ?? '')) throw error;
      await sleep(pause);
    }
  }
  await rename(from, to);
}

/** Only a file that is not there counts as absent; any other error is thrown. */
export async function readIfPresent(file: string): Promise<Buffer | undefined> {
  try {
    return await readFile(file);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

export function isInside(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative !== '..' && !relative.startsWith(`..${path.sep}`) && !path.isAbsolute(relative);
}

/** Like `isInside`, with symbolic links followed. Neither path has to exist yet. */
export async function staysInside(folder: string, file: string): Promise<boolean> {
  return isInside(await resolveLinks(folder), await resolveLinks(file));
}

async function resolveLinks(file: string): Promise<string> {
  try {
    return await realpath(file);
  } catch (error) {
    const parent = path.dirname(file);
    if (codeOf(error) !== 'ENOENT' || parent === file) throw error;
    return path.join(await resolveLinks(parent), path.basename(file));
  }
}

export function withSlashes(file: string): string {
  return file.split(path.sep).join('/');
}

/** A path as a message shows it: short where it is under the working folder. */
export function shownPath(file: string): string {
  return isInside(process.cwd(), file) ? path.relative(process.cwd(), file) || '.' : file;
}
