import type { Capture } from '../../capture/capture.js';
import { call } from '../../capture/tabs/runtime-calls.js';
import { navigate, settle } from '../../capture/take/settle.js';
import type { ResolvedConfig } from '../../config/types.js';
import type { Visited } from '../../discovery/crawl.js';
import { messageOf } from '../../messages/errors.js';
import { mainScreen } from './checks.js';

export interface Visit extends Visited {
  status?: number;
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
    if (/it is a download/.test(messageOf(error))) return undefined;
    throw error;
  }
}
