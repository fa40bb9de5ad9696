import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import type { Tinypool } from 'tinypool';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { builtFile } from '../system/own-package.js';
import type { BandTask, ChangedBand } from './changed-bands.js';
import type { CompareOptions, Comparison } from './compare-bitmaps.js';
import type { CropPngs, CropTask } from './crop.js';

const workerEnded = (): Error =>
  new RouteproofError('The process that compares screenshots ended early.', {
    remedy: 'Mend what it printed above. If it printed nothing, it may need more memory.',
  });

/** Image work, off the thread that drives the browsers. A run in which nothing has changed starts no worker. */
export class ImageWorkers {
  #pool?: Promise<Tinypool>;
  #failure?: Error;
  #isClosed = false;

  async compare(expected: Buffer, actual: Buffer, options: CompareOptions = {}): Promise<Comparison> {
    return expected.equals(actual)
      ? { share: 0, regions: [] }
      : this.#run('compare', { expected, actual, options });
  }

  changedBands(task: BandTask): Promise<ChangedBand[] | undefined> {
    return this.#run('changedBands', task);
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
    try {
      return (await (await this.#start()).run(task, { name })) as Result;
    } catch (error) {
      throw this.#failure ?? (messageOf(error) === 'Worker exited unexpectedly' ? workerEnded() : error);
    }
  }

  async #start(): Promise<Tinypool> {
    if (this.#isClosed) throw new Error('The run has ended.');
    if (this.#failure) throw this.#failure;
    return (this.#pool ??= this.#open());
  }

  async #open(): Promise<Tinypool> {
    const { Tinypool } = await import('tinypool');
    const pool = new Tinypool({
      filename: pathToFileURL(builtFile('image-worker.js')).href,
      // Processes, since decoded screenshots are large.
      runtime: 'child_process',
      serialization: 'advanced',
      // The cores are busy with the browser, so helper threads for compiling only add to the work.
      execArgv: ['--single-threaded'],
      // A worker inherits no variable, and under Yarn's Plug'n'Play it finds no package without this one.
      env: process.versions.pnp ? { NODE_OPTIONS: process.env.NODE_OPTIONS ?? '' } : {},
      minThreads: 1,
      maxThreads: Math.min(Math.ceil(availableParallelism() / 2), 4),
    });
    // The pool replaces a worker that ends while it is idle, but not one that ends as it starts.
    pool.on('error', () => {
      if (pool.threads.length > 0) return;
      this.#failure = workerEnded();
      this.#pool = undefined;
      void pool.destroy();
    });
    return pool;
  }
}
