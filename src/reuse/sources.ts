import { existsSync } from 'node:fs';
import { readdir, readFile, rm } from 'node:fs/promises';
import path from 'node:path';
import { redact } from '../messages/secrets.js';
import { writeAtomically } from '../system/files.js';
import { sha256 } from '../system/hash.js';

/** A larger file is neither kept nor searched. */
export const MAX_SOURCE_BYTES = 8 * 2 ** 20;

/** The stylesheets and scripts of earlier passes, by their hashes. */
export class Sources {
  hasGrown = false;
  readonly #kept = new Map<string, Promise<void>>();

  constructor(readonly folder: string) {}

  async read(hash: string): Promise<Buffer | undefined> {
    await this.#kept.get(hash);
    const body = await readFile(path.join(this.folder, hash)).catch(() => undefined);
    if (!body || sha256(body) === hash) return body;
    await rm(path.join(this.folder, hash), { force: true });
    return undefined;
  }

  /** `get` is called only for a file that is not there yet. */
  keep(hash: string, get: () => Promise<Buffer | undefined>): Promise<void> {
    const write = async (file: string): Promise<void> => {
      const body = existsSync(file) ? undefined : await get();
      if (!body || body.length > MAX_SOURCE_BYTES || sha256(body) !== hash) return;
      if (redact(body.toString()) !== body.toString()) return;
      this.hasGrown = true;
      await writeAtomically(file, body);
    };
    const kept = this.#kept.get(hash) ?? write(path.join(this.folder, hash)).catch(() => undefined);
    this.#kept.set(hash, kept);
    return kept;
  }

  async keepOnly(hashes: Set<string>): Promise<void> {
    for (const name of await readdir(this.folder))
      if (!hashes.has(name)) await rm(path.join(this.folder, name), { force: true });
  }
}
