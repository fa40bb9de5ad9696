import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import type { Tinypool } from 'tinypool';
import type { Change } from '../extension/results.js';
import { builtFile } from '../own-package.js';
import type { CompareOptions, Comparison } from './compare-bitmaps.js';
import type { Evidence } from './explain/explain.js';

/** Image work, off the thread that drives the browsers. No worker starts until two pictures differ in their bytes. */
export class ImageWorkers {
  #pool?: Promise<Tinypool>;

  async compare(expected: Buffer, actual: Buffer, options: CompareOptions = {}): Promise<Comparison> {
    return expected.equals(actual)
      ? { share: 0, regions: [] }
      : this.#run('compare', { expected, actual, options });
  }

  explain(evidence: Evidence): Promise<Change[]> {
    return this.#run('explain', evidence);
  }

  async close(): Promise<void> {
    await (await this.#pool)?.destroy();
    this.#pool = undefined;
  }

  async #run<Result>(name: string, task: object): Promise<Result> {
    this.#pool ??= import('tinypool').then(
      ({ Tinypool }) =>
        new Tinypool({
          filename: pathToFileURL(builtFile('image-worker.js')).href,
          // Processes, since sharp can crash one whose threads end, and decoded pictures are large.
          runtime: 'child_process',
          serialization: 'advanced',
          execArgv: [],
          minThreads: 1,
          maxThreads: Math.min(Math.ceil(availableParallelism() / 2), 4),
        }),
    );
    return (await this.#pool).run(task, { name }) as Promise<Result>;
  }
}
