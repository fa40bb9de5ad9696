import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import pLimit from 'p-limit';
import { messageOf } from '../messages/errors.js';
import { logger } from '../messages/logger.js';
import type { RunWarning } from '../messages/run-warning.js';
import { seconds } from '../messages/wording.js';
import { withDeadline } from '../system/deadline.js';
import { builtFile } from '../system/own-package.js';
import type { Project } from './project.js';
import type { Reply, Tasks } from './worker.js';

/** For one task, from when its turn comes. */
const TIME_LIMIT_MS = 10_000;
const MEMORY_LIMIT_MB = 2048;

interface Job {
  doing: string;
  /** What the user goes without, once the job was stopped. */
  loss: string;
  /** After this many stops the run gives the job up, so that hundreds of pages do not each wait for the limit. */
  maxStops: number;
}

/** Every page's search reads the same files, so one stop is enough. */
const SEARCH: Job = {
  doing: "Searching the project's sources",
  loss: 'Causes name the served file instead.',
  maxStops: 1,
};
const JOBS: Record<keyof Tasks, Job> = {
  findSuspects: {
    doing: "Comparing a page's elements",
    loss: 'Some changes are listed with no cause.',
    maxStops: 3,
  },
  findDeclaration: SEARCH,
  findAttribute: SEARCH,
};

/**
 * Runs the computing that explanations need, which a run can do without. The thread is apart from the image workers,
 * so a stuck task delays no comparison, and as a thread it cannot outlive the process. It starts on first use.
 */
export class ExplainThread {
  readonly #inTurn = pLimit(1);
  readonly #stops = new Map<Job, number>();
  #worker?: Worker;
  #isClosed = false;

  constructor(
    readonly project: Project,
    readonly warn: (warning: RunWarning) => void,
    readonly timeLimit = TIME_LIMIT_MS,
    readonly entry = builtFile('explain-worker.js'),
  ) {}

  /** Gives nothing if the task fails or takes too long. */
  run<Name extends keyof Tasks>(
    name: Name,
    ...args: Parameters<Tasks[Name]>
  ): Promise<Awaited<ReturnType<Tasks[Name]>> | undefined> {
    return this.#inTurn(() => this.#run(name, args)) as Promise<Awaited<ReturnType<Tasks[Name]>> | undefined>;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#stop();
  }

  async #run(name: keyof Tasks, args: unknown[]): Promise<unknown> {
    const job = JOBS[name];
    const stops = this.#stops.get(job) ?? 0;
    if (this.#isClosed || stops >= job.maxStops) return undefined;
    try {
      const { result, error } = await withDeadline(this.#ask(name, args), this.timeLimit, () => {
        throw new Error(`it took more than ${seconds(this.timeLimit)}`);
      });
      if (error !== undefined) logger.debug(`${job.doing} failed:`, error);
      return result;
    } catch (error) {
      if (this.#isClosed) return undefined;
      this.#stops.set(job, stops + 1);
      this.warn({ topic: job.doing, message: `${job.doing} was stopped: ${messageOf(error)}. ${job.loss}` });
      await this.#stop();
      return undefined;
    }
  }

  async #ask(name: keyof Tasks, args: unknown[]): Promise<Reply> {
    const worker = (this.#worker ??= this.#start());
    const ended = new AbortController();
    const onExit = (): void => ended.abort();
    worker.once('exit', onExit).postMessage({ name, args });
    try {
      const [reply] = await once(worker, 'message', { signal: ended.signal });
      return reply as Reply;
    } finally {
      // An idle thread does not keep the process alive.
      worker.off('exit', onExit).unref();
    }
  }

  #start(): Worker {
    const worker = new Worker(this.entry, {
      workerData: this.project,
      // The test runner's own flags may load its hooks.
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: MEMORY_LIMIT_MB },
    });
    return worker.on('error', (error) => logger.debug('The thread for explanations failed:', error));
  }

  async #stop(): Promise<void> {
    const worker = this.#worker;
    this.#worker = undefined;
    await worker?.terminate();
  }
}
