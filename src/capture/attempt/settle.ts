import { messageOf, RouteproofError } from '../../messages/errors.js';
import { certificateRemedy } from '../../site/send-request.js';
import type { SettleOptions } from '../page/protocol.js';
import { callAll, isNavigationError } from '../tabs/runtime-calls.js';
import type { Tab } from '../tabs/tab.js';

/** The browser saves what a URL answers with, and shows no page. */
export class DownloadError extends RouteproofError {}

export type SettleRequest = Partial<Omit<SettleOptions, 'requestLimit'>>;

/** Sends a tab to a URL. With `html`, that is the answer, and its scripts do not run. */
export async function navigate(tab: Tab, url: string, html?: string, isRepeat = false): Promise<void> {
  const { page } = tab;
  const address = url.replace(/#.*/, '');
  tab.doing = 'loading the page';
  // Otherwise the browser would only scroll, or keep the old page's position.
  if (page.url().replace(/#.*/, '') === address) await page.goto('about:blank');
  tab.log.clear();
  if (html !== undefined) {
    const headers = {
      'content-type': 'text/html; charset=utf-8',
      'content-security-policy': "script-src 'none'",
    };
    await page.route(
      (wanted) => wanted.href === address,
      (route) => route.fulfill({ headers, body: html }),
      { times: 1 },
    );
  }
  try {
    await page.goto(url, { waitUntil: 'commit', timeout: 0 });
  } catch (error) {
    const message = messageOf(error);
    // A page that redirects at once, or an error status with no body: the checks that follow name both.
    if (/interrupted by another navigation/.test(message) || (tab.log.status ?? 0) >= 400) return;
    if (/crash|closed/i.test(message)) throw error;
    // That is also all the browser says when the renderer that was to show the page has died.
    if (/ERR_ABORTED/.test(message) && tab.log.status !== 204 && !isRepeat)
      return navigate(tab, url, html, true);
    const failed = `Could not load ${url.replace(/[?#].*/, '')}`;
    if (/Download is starting/.test(message))
      throw new DownloadError(`${failed}: it is a download, not a page.`);
    if (tab.log.status === 204) throw new RouteproofError(`${failed}: it answers 204 and is empty.`);
    const reason = /net::\w+|NS_\w+|SEC_ERROR\w+/.exec(message)?.[0] ?? message;
    throw new RouteproofError(`${failed}: ${reason}.`, { remedy: certificateRemedy(reason) });
  }
}

/** Returns when the network is quiet and every frame has nothing left to do. */
export async function settle(tab: Tab, howToSettle: SettleRequest = {}): Promise<void> {
  const options = {
    tour: false,
    awaitReady: false,
    openEnded: [],
    masks: [],
    copiesImages: false,
    ...howToSettle,
    requestLimit: tab.settings.timeout / 2,
  };
  const sharedWorkers = async (): Promise<string[]> =>
    (await callAll(tab.page, 'sharedWorkers', () => [])).flatMap(({ value }) => value);
  for (const { timeouts } = tab; ;) {
    if (tab.timeouts !== timeouts) throw new RouteproofError('timeout: the page did not settle.');
    await tab.traffic.quiet(sharedWorkers);
    await tab.workers.quiet();
    const { started, abandoned, scripts } = tab.traffic;
    try {
      const progress = await callAll(tab.page, 'advance', () => [options, { abandoned, scripts }]);
      const unsettled = progress.find(({ value }) => !value.settled);
      if (!unsettled && started === tab.traffic.started) return;
      tab.doing = unsettled?.value.doing ?? 'loading';
    } catch (error) {
      if (tab.page.isClosed() || !isNavigationError(error)) throw error;
    }
  }
}
