import { randomUUID } from 'node:crypto';
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** With pauses that double from 10 ms, 2.5 s in all. */
const RENAME_RETRIES = 8;

export async function save(file: string, data: string | Uint8Array): Promise<void> {
  await mkdir(path.dirname(file), { recursive: true });
  const temporary = `${file}.${randomUUID()}.tmp`;
  try {
    await writeFile(temporary, data);
    await renameWhenFree(temporary, file);
  } catch (error) {
    await rm(temporary, { force: true });
    const { code = '' } = error as NodeJS.ErrnoException;
    if (!/^(ENOSPC|EDQUOT)$/.test(code)) throw error;
    throw new Error(`${code}: no space is left for ${file}. Free some space on that disk, and run again`, {
      cause: error,
    });
  }
}

/** Windows refuses a rename while another program, such as a virus scanner, has either file open. */
function renameWhenFree(from: string, to: string, retries = 0): Promise<void> {
  return rename(from, to).catch(async (error: NodeJS.ErrnoException) => {
    if (retries === RENAME_RETRIES || !/^(EPERM|EBUSY|EACCES)$/.test(error.code ?? '')) throw error;
    await sleep(10 * 2 ** retries);
    return renameWhenFree(from, to, retries + 1);
  });
}

/** A JSON file of the given format version, or nothing if there is none. One that cannot be used is left as it is. */
export async function loadVersioned<Stored extends { version: number }>(
  file: string,
  version: number,
): Promise<Stored | undefined> {
  let stored: Stored | null;
  try {
    stored = JSON.parse((await readFile(file, 'utf8')).trim()) as Stored | null;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw new Error(
      `${file} cannot be read (${(error as Error).message}). Restore it, or delete it to start anew.`,
      { cause: error },
    );
  }
  if (stored?.version === version) return stored;
  throw new Error(
    `${file} has format version ${stored?.version}, and this Routeproof reads ${version}. Upgrade Routeproof, or delete the file.`,
  );
}
