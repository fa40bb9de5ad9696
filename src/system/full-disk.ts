// Node's error for a full disk names no path where a write fails, and never says what to do.
import fs from 'node:fs';
import fsPromises from 'node:fs/promises';

export const FULL_DISK_REMEDY = 'Free some space on that disk, and run again';

export function isFullDisk(thrown: unknown): boolean {
  const { code, syscall } = Object(thrown) as NodeJS.ErrnoException;
  // Linux gives the same code when it runs out of file watchers.
  return (code === 'ENOSPC' || code === 'EDQUOT') && syscall !== 'watch';
}

/** Whether a message or another program's output says that the disk is full. */
export function tellsOfFullDisk(output: string): boolean {
  return /ENOSPC: no space|no space left on device|disk quota exceeded/i.test(output);
}

/** The message for a full disk, if the error is one and has a path. Like Node's own, it has no full stop. */
export function fullDiskMessage(thrown: unknown): string | undefined {
  const { code, path, dest = path } = Object(thrown) as NodeJS.ErrnoException & { dest?: string };
  if (!isFullDisk(thrown) || dest === undefined) return undefined;
  return `${code}: no space is left for ${dest}. ${FULL_DISK_REMEDY}`;
}

/** Has the error of a full disk name `file`, and gives it back. Any other error stays as it is. */
export function namingFile(file: string, thrown: unknown): unknown {
  if (!isFullDisk(thrown)) return thrown;
  const error = Object.assign(thrown as Error, { path: file, dest: undefined });
  return Object.assign(error, { message: fullDiskMessage(error) });
}

/** Node's function of this name, with a full disk explained. */
export async function writeFile(
  file: string,
  data: string | Uint8Array,
  options?: fs.WriteFileOptions,
): Promise<void> {
  try {
    await fsPromises.writeFile(file, data, options);
  } catch (error) {
    throw namingFile(file, error);
  }
}

/** Node's function of this name, with a full disk explained. */
export function writeFileSync(file: string, data: string | Uint8Array, options?: fs.WriteFileOptions): void {
  try {
    fs.writeFileSync(file, data, options);
  } catch (error) {
    throw namingFile(file, error);
  }
}
