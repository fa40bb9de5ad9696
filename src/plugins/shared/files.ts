import { randomUUID } from 'node:crypto';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import path from 'node:path';

export async function save(file: string, data: string | Uint8Array): Promise<void> {
  await mkdir(path.dirname(file), { recursive: true });
  const temporary = `${file}.${randomUUID()}.tmp`;
  await writeFile(temporary, data);
  await rename(temporary, file);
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
