import { hasNewCookies } from '../network/recording.js';
import { callAll } from './runtime-calls.js';
import type { Tab } from './tab.js';

/** Takes back what a page stored. False if it may have left more than that, and the tab must be closed. */
export async function cleanTab(tab: Tab): Promise<boolean> {
  const { page, log, traffic, session, settings } = tab;
  const isBusy = traffic.waitingFor.length > 0 || traffic.abandoned.length > 0;
  if (!session || isBusy || log.documents !== 1 || log.hasCrashed || log.hadCompany) return false;
  if (log.mayKeepFiles) return false;
  // Only while its time stands still is such a page sure to send nothing more.
  if (log.isGuarded && !settings.pin.timers) return false;
  const [frames, hasCookies] = await Promise.all([
    callAll(page, 'leave', () => []),
    hasNewCookies(tab),
    log.hasForcedLook && session.send('CSS.disable').then(() => session.send('DOM.disable')),
    log.isGuarded && page.unrouteAll({ behavior: 'ignoreErrors' }),
    // A page may show a "Back" link when the history is long.
    session.send('Page.resetNavigationHistory'),
  ]);
  if (hasCookies) {
    await page.context().clearCookies();
    await page.context().addCookies(settings.storageState?.cookies ?? []);
  }
  return frames.every(({ value }) => value);
}

/**
 * Empties the renderer's memory cache, and with `all` the browser's HTTP cache too. A page must load as in a new tab:
 * a stylesheet in memory holds on to its SVG filters and images, which a later page would then use with no request
 * to record. And from a `srcset`, the browser takes a larger image if it has that in memory.
 */
export async function emptyCache({ session }: Tab, all: boolean): Promise<void> {
  if (!session) return;
  // Turning the cache off is what evicts the memory cache.
  await Promise.all([
    session.send('Network.setCacheDisabled', { cacheDisabled: true }),
    session.send('Network.setCacheDisabled', { cacheDisabled: false }),
    all && session.send('Network.clearBrowserCache'),
  ]);
}
