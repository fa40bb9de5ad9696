import { mainScreen } from '../config/main-screen.js';
import type { Capture } from './capture.js';
import { record, type Dependency } from './network/recording.js';
import type { PageRuntime } from './page/protocol.js';
import { call } from './tabs/runtime-calls.js';
import { loadPage } from './attempt/load-page.js';
import { arrivalProblem } from './attempt/render-check.js';
import { DownloadError, navigate, settle } from './attempt/settle.js';
import type { ResolvedConfig } from '../config/types.js';
import type { Visited } from '../discovery/crawl.js';
import type { PagePlan } from '../model/route.js';
import type { Screen } from '../model/viewport.js';

export interface Visit extends Visited {
  contentType: string;
}

/** Loads a URL in the browser, and lets it settle. Throws if it does not load. */
export function visitPage(capture: Capture, config: ResolvedConfig, url: string): Promise<Visit> {
  return capture.withTab(mainScreen(config), { url }, capture, async (tab) => {
    await navigate(tab, url);
    await settle(tab, { tour: true });
    const [contentType, links] = await Promise.all([
      tab.page.evaluate(() => document.contentType),
      call(tab.page.mainFrame(), 'links'),
    ]);
    return { url: tab.page.url(), links, status: tab.log.status, contentType };
  });
}

/** Gives nothing for what is not a page. */
export async function visitForCrawl(
  capture: Capture,
  config: ResolvedConfig,
  url: string,
): Promise<Visited | undefined> {
  try {
    const visit = await visitPage(capture, config, url);
    return /html/.test(visit.contentType) || (visit.status ?? 0) >= 400 ? visit : undefined;
  } catch (error) {
    if (error instanceof DownloadError) return undefined;
    throw error;
  }
}

/** Loads a page as for a screenshot, and asks it one thing. With `records`, also gives the responses that the answer follows from. */
export function readPage<Method extends 'controls' | 'mediaWidths'>(
  capture: Capture,
  screen: Screen,
  plan: PagePlan,
  method: Method,
  records = false,
): Promise<{ value: ReturnType<PageRuntime[Method]>; dependencies?: Dependency[] }> {
  return capture.withTab(screen, plan, capture, async (tab) => {
    const endRecording = records ? record(tab) : undefined;
    await settle(tab, await loadPage(tab, plan));
    const isThere = !arrivalProblem(tab, plan.url, tab.log.status);
    const value = isThere ? await call(tab.page.mainFrame(), method as 'controls') : [];
    return { value: value as ReturnType<PageRuntime[Method]>, dependencies: await endRecording?.() };
  });
}

export function evenlySpaced<Item>(items: Item[], most: number): Item[] {
  return items.length <= most
    ? items
    : Array.from({ length: most }, (_, index) => items[Math.floor((index * items.length) / most)] as Item);
}
