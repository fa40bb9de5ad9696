import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import type { Tinypool } from 'tinypool';
import { builtFile } from '../system/own-package.js';
import type { CompareOptions, Comparison } from './compare-bitmaps.js';
import type { CropPngs, CropTask } from './crop.js';
import type { Difference, Suspects } from './explain/suspects.js';

/** Image work, off the thread that drives the browsers. A run in which nothing has changed starts no worker. */
export class ImageWorkers {
  #pool?: Promise<Tinypool>;
  #isClosed = false;

  async compare(expected: Buffer, actual: Buffer, options: CompareOptions = {}): Promise<Comparison> {
    return expected.equals(actual)
      ? { share: 0, regions: [] }
      : this.#run('compare', { expected, actual, options });
  }

  findSuspects(difference: Difference): Promise<Suspects> {
    return this.#run('findSuspects', difference);
  }

  crop(task: CropTask): Promise<CropPngs[]> {
    return this.#run('crop', task);
  }

  /** Starts a worker for a difference that is expected. */
  async warmUp(): Promise<void> {
    await this.#start().catch(() => undefined);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await (await this.#pool)?.destroy();
  }

  async #run<Result>(name: string, task: object): Promise<Result> {
    return (await this.#start()).run(task, { name }) as Promise<Result>;
  }

  async #start(): Promise<Tinypool> {
    if (this.#isClosed) throw new Error('The run has ended.');
    return (this.#pool ??= import('tinypool').then(
      ({ Tinypool }) =>
        new Tinypool({
          filename: pathToFileURL(builtFile('image-worker.js')).href,
          // Processes, since decoded pictures are large.
          runtime: 'child_process',
          serialization: 'advanced',
          // The cores are busy with the browser, so helper threads for compiling only add to the work.
          execArgv: ['--single-threaded'],
          minThreads: 1,
          maxThreads: Math.min(Math.ceil(availableParallelism() / 2), 4),
        }),
    ));
  }
}
