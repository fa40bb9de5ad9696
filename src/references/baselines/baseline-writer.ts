import { decodeScreenshot } from '../../baselines/format.js';
import type { BaselineStore } from '../../baselines/store.js';
import { RouteproofError } from '../../messages/errors.js';
import type { Verdict } from '../../report/results.js';
import { readIfPresent } from '../../system/files.js';
import { sha256 } from '../../system/hash.js';
import type { Candidate, ReferenceWriter } from '../source.js';

/** Writes and removes baselines. */
export class BaselineWriter implements ReferenceWriter {
  readonly #store: BaselineStore;
  readonly #misnamed = new Map<string, string>();

  constructor(store: BaselineStore) {
    this.#store = store;
  }

  /** Has `accept` remove the file `old` once it has written `file`. */
  moveOnAccept(old: string, file: string): void {
    this.#misnamed.set(file, old);
  }

  async accept({ candidate }: Verdict, screenshot: () => Promise<Buffer>): Promise<void> {
    if (!candidate) return;
    const bytes = await screenshot();
    if (sha256(bytes) !== candidate.hash)
      throw new RouteproofError('Its image is not the one that the run took.', {
        remedy: 'Run the tests again.',
      });
    decodeScreenshot(bytes);
    await this.#store.write(candidate.file, bytes);
    const old = this.#misnamed.get(candidate.file);
    if (old) await this.remove(old);
  }

  /** For an approval after the run. Throws if the baseline is neither the candidate nor what the run compared it with. */
  async hasAlready({ file, hash, replaces }: Candidate): Promise<boolean> {
    const bytes = await readIfPresent(this.#store.pathOf(file));
    const current = bytes ? sha256(bytes) : null;
    if (current === hash || current === replaces) return current === hash;
    throw new RouteproofError('Its baseline has changed since that run.', { remedy: 'Run the tests again.' });
  }

  remove(file: string): Promise<void> {
    return this.#store.remove(file);
  }
}
