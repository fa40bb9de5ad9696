// Pages that a spec holds and uses between screenshots.
import type { Locator, Page } from 'playwright';
import { RouteproofError } from '../../messages/errors.js';
import type { PagePlan } from '../../model/route.js';
import { tryFor } from '../../system/deadline.js';
import { inTime } from '../tabs/in-time.js';
import { call, callAll } from '../tabs/runtime-calls.js';
import type { Tab } from '../tabs/tab.js';
import { loadPage } from './load-page.js';
import { arrivalProblem, isEmpty, renderProblems, type RenderOptions } from './render-check.js';
import { settle } from './settle.js';
import { takeScreenshot } from './screenshot.js';
import { completeAttempt, emptyPageError, type Attempt, type AttemptOptions } from './capture-route.js';

export class LivePage {
  /** What was asked for and where that led, while the page is still there. */
  #arrival?: { expectedUrl: string; landedUrl: string; status?: number };
  #queue: Promise<unknown> = Promise.resolve();

  constructor(readonly tab: Tab) {}

  get page(): Page {
    return this.tab.page;
  }

  /** Goes to a route and waits until it has settled. */
  open(plan: PagePlan, expectedUrl: string, status?: number): Promise<void> {
    return this.#whileFrozen(() => inTime(this.tab, this.#open(plan, expectedUrl, status)));
  }

  /** Goes to a route, and gives what keeps it from passing `toRenderRoute`. With no plan, checks the page as it is. */
  check(plan: PagePlan | undefined, expectedUrl: string, options: RenderOptions): Promise<string[]> {
    const loading = (): Promise<void> =>
      plan ? this.#open(plan, expectedUrl, options.status) : settle(this.tab);
    return this.#whileFrozen(() =>
      inTime(
        this.tab,
        loading().then(() => renderProblems(this.tab, expectedUrl, options)),
      ),
    );
  }

  /** Gives `use` a function that captures the page, or one element. Page time stands still from the first attempt to the last. */
  withCamera<T>(
    target: Locator | undefined,
    allowErrors: boolean | undefined,
    use: (attempt: (options: AttemptOptions) => Promise<Attempt>) => Promise<T>,
  ): Promise<T> {
    return this.#whileFrozen(() =>
      use((options) => inTime(this.tab, this.#attempt(options, target, allowErrors))),
    );
  }

  async #attempt(options: AttemptOptions, target?: Locator, allowErrors?: boolean): Promise<Attempt> {
    const { tab, page } = this;
    await callAll(page, 'restore', () => []);
    if (await call(page.mainFrame(), 'pointerIsResting')) await page.mouse.move(-1, -1);
    const screenshot = await takeScreenshot(tab, options, {}, target);
    const { expectedUrl, landedUrl, status } = this.#arrival ?? {};
    // Once the spec has gone on to another page, only a bad status there is an error.
    const problem =
      landedUrl === page.url()
        ? arrivalProblem(tab, expectedUrl, status)
        : status !== tab.log.status && arrivalProblem(tab, undefined);
    if (problem)
      throw new RouteproofError(problem, {
        remedy: 'If that is meant, give visit() the "status" or "redirectsTo" option.',
      });
    if (await isEmpty(tab, screenshot)) throw await emptyPageError(tab);
    return completeAttempt(tab, screenshot, options, allowErrors);
  }

  async #open(plan: PagePlan, expectedUrl: string, status?: number): Promise<void> {
    await settle(this.tab, { ...(await loadPage(this.tab, plan)), tour: false });
    this.#arrival = { expectedUrl, landedUrl: this.page.url(), status };
  }

  /** One piece of work at a time, after which the page is always restored and takes input. */
  #whileFrozen<T>(work: () => Promise<T>): Promise<T> {
    const restore = (): Promise<void> =>
      tryFor(2000, Promise.all([callAll(this.page, 'finish', () => []), this.tab.ignoreInput(false)]));
    const result = this.#queue.then(work).finally(restore);
    this.#queue = result.catch(() => undefined);
    return result;
  }
}
