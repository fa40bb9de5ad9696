import { withDeadline } from '../../system/deadline.js';
import { cleanTab, emptyCache } from './clean-tab.js';
import type { Tab } from './tab.js';

/** Playwright remembers every request of a page, so a tab is replaced after this many. */
const MAX_USES = 100;
const CLEAN_MS = 2000;

export interface TabRequest {
  /** Tabs with one key are interchangeable. Without a key, the tab is new and is closed afterwards. */
  key?: string;
  /** What the browser has cached counts only within one batch, since a spec may change the site between two. */
  batch?: object;
  /** Wait until nothing else runs, and keep it so. */
  alone?: boolean;
  open(): Promise<Tab>;
}

interface Pooled {
  tab: Tab;
  key?: string;
  batch?: object;
  uses: number;
}

/** Lends a limited number of tabs at a time. A cleaned tab is ready several times sooner than a new one. */
export class TabPool {
  readonly #size: number;
  readonly #idle: Pooled[] = [];
  readonly #lent = new Set<Tab>();
  readonly #waiting: { request: TabRequest; start: (pooled?: Pooled) => void }[] = [];
  #taken = 0;
  #closed = false;

  constructor(size: number) {
    this.#size = size;
  }

  async use<T>(request: TabRequest, work: (tab: Tab) => Promise<T>): Promise<T> {
    const pooled = await this.#borrow(request);
    const { tab } = pooled;
    let isReusable = false;
    try {
      if (pooled.uses > 0) await emptyCache(tab, pooled.batch !== request.batch);
      pooled.batch = request.batch;
      pooled.uses++;
      const result = await work(tab);
      if (request.key && pooled.uses < MAX_USES)
        isReusable = await withDeadline(
          cleanTab(tab).catch(() => false),
          CLEAN_MS,
          () => false,
        );
      return result;
    } finally {
      this.#takeBack(pooled, isReusable);
      this.#release(request);
    }
  }

  /** Has a tab stand ready for a request that is expected. */
  async prepare(request: TabRequest): Promise<void> {
    this.#takeBack(await this.#borrow(request), true);
    this.#release(request);
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all(
      [...this.#idle.splice(0).map(({ tab }) => tab), ...this.#lent].map((tab) => tab.close()),
    );
  }

  async #borrow(request: TabRequest): Promise<Pooled> {
    const idle = await new Promise<Pooled | undefined>((start) => {
      this.#waiting.push({ request, start });
      this.#dispatch();
    });
    try {
      if (this.#closed) throw new Error('The run has ended.');
      const pooled = idle ?? { tab: await request.open(), key: request.key, uses: 0 };
      this.#lent.add(pooled.tab);
      return pooled;
    } catch (error) {
      if (idle) this.#takeBack(idle, false);
      this.#release(request);
      throw error;
    }
  }

  #release(request: TabRequest): void {
    this.#taken -= this.#weight(request);
    this.#dispatch();
  }

  #takeBack(pooled: Pooled, isReusable: boolean): void {
    this.#lent.delete(pooled.tab);
    if (isReusable && !this.#closed) this.#idle.push(pooled);
    else void pooled.tab.close();
    if (this.#idle.length > this.#size * 2) void this.#idle.shift()?.tab.close();
  }

  #weight(request: TabRequest): number {
    return request.alone ? this.#size : 1;
  }

  #dispatch(): void {
    const idleFor = ({ key }: TabRequest): number =>
      this.#idle.findIndex((pooled) => pooled.key === key && !pooled.tab.page.isClosed());
    for (let [first] = this.#waiting; first; [first] = this.#waiting) {
      // A request for which a tab stands ready goes ahead of one that would need a new tab.
      const next =
        (!first.request.alone && this.#waiting.find(({ request }) => idleFor(request) >= 0)) || first;
      if (this.#taken + this.#weight(next.request) > this.#size) return;
      this.#taken += this.#weight(next.request);
      this.#waiting.splice(this.#waiting.indexOf(next), 1);
      const index = idleFor(next.request);
      next.start(index >= 0 ? this.#idle.splice(index, 1)[0] : undefined);
    }
  }
}
