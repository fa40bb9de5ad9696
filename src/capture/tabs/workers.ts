// A page cannot tell whether its worker is done, so this looks into the worker itself.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page, Worker } from 'playwright';
import { seconds } from '../../messages/wording.js';
import { withDeadline } from '../../system/deadline.js';
import { shownUrl } from '../network/traffic.js';

/** How long a page's workers may keep its screenshot waiting. */
const WORK_LIMIT = 10_000;
/** An interval may never end, and a timer from before we could look may be over. They count for this long. */
const DOUBT_LIMIT = 5000;
/** A worker that takes this long to answer is computing. */
const ANSWER_MS = 500;
const POLL_MS = 20;

interface WorkerTimers {
  /** The milliseconds that each has left. */
  timeouts: number[];
  mayHaveMore: boolean;
}

/** Runs in the worker, and the first time starts to follow its timers. */
function readTimers(): WorkerTimers {
  const key = Symbol.for('routeproof.timers');
  const scope = globalThis as unknown as Record<string, (...args: unknown[]) => unknown> & {
    [key]?: () => WorkerTimers;
  };
  if (scope[key]) return scope[key]();
  const ends = new Map<unknown, number>();
  const intervals = new Set<unknown>();
  // Ids count up from 1, so this tells whether the worker has set a timer already.
  const hadTimers = Number(setTimeout(() => undefined)) > 1;
  const follow = (name: string, note: (id: unknown, args: unknown[]) => unknown): void => {
    const original = scope[name] as (...args: unknown[]) => unknown;
    scope[name] = (...args) => {
      const id = original(...args);
      note(id, args);
      return id;
    };
  };
  follow('setTimeout', (id, [, delay]) => ends.set(id, performance.now() + (Number(delay) || 0)));
  follow('setInterval', (id, [, delay]) => !(Number(delay) >= 2000) && intervals.add(id));
  for (const name of ['clearTimeout', 'clearInterval'])
    follow(name, (_, [id]) => ends.delete(id) || intervals.delete(id));
  scope[key] = () => {
    // One that is only just due may not have run yet.
    for (const [id, end] of ends) if (end < performance.now() - 50) ends.delete(id);
    return {
      timeouts: [...ends.values()].map((end) => end - performance.now()),
      mayHaveMore: hadTimers || intervals.size > 0,
    };
  };
  return scope[key]();
}

/** The dedicated workers of a page. */
export class Workers {
  readonly #page: Page;
  readonly #limit: number;
  readonly #born = new WeakMap<Worker, number>();
  readonly #spent = new WeakMap<Worker, number>();
  readonly #abandoned = new WeakSet<Worker>();

  constructor(page: Page, timeout: number) {
    this.#page = page;
    this.#limit = Math.min(WORK_LIMIT, timeout / 2);
    page.on('worker', (worker) => {
      this.#born.set(worker, performance.now());
      worker.evaluate(readTimers).catch(() => undefined);
    });
  }

  /** Says which were still at work when their time was up. */
  get warnings(): string[] {
    return this.#page
      .workers()
      .filter((worker) => this.#abandoned.has(worker))
      .map((worker) => {
        const name = /^https?:/.test(worker.url())
          ? `the worker ${shownUrl(worker.url(), this.#page)}`
          : 'a worker';
        return `Went on without ${name}, which had not answered in ${seconds(this.#limit)}.`;
      });
  }

  /** Resolves when no worker is computing or has a timer about to fire. */
  async quiet(): Promise<void> {
    await Promise.all(this.#page.workers().map((worker) => this.#await(worker)));
  }

  async #await(worker: Worker): Promise<void> {
    const start = performance.now() - (this.#spent.get(worker) ?? 0);
    while (!this.#abandoned.has(worker)) {
      const left = this.#limit - (performance.now() - start);
      const idle: WorkerTimers = { timeouts: [], mayHaveMore: false };
      const timers = await withDeadline<WorkerTimers | undefined>(
        worker.evaluate(readTimers).catch(() => idle),
        ANSWER_MS,
        () => undefined,
      );
      const age = performance.now() - (this.#born.get(worker) ?? -Infinity);
      const isAtWork = !timers || timers.timeouts.some((timeout) => timeout < WORK_LIMIT);
      if (!isAtWork && !(timers.mayHaveMore && age < Math.min(DOUBT_LIMIT, this.#limit))) break;
      if (left <= 0) this.#abandoned.add(worker);
      else await sleep(POLL_MS);
    }
    this.#spent.set(worker, performance.now() - start);
  }
}
