import { RouteproofError } from '../../messages/errors.js';
import { listSome, seconds } from '../../messages/wording.js';
import { withDeadline } from '../../system/deadline.js';
import { unlessCrashed } from '../browsers/crashes.js';
import type { Tab } from './tab.js';

/** Bounds work on a page by the config's timeout. The error says what the work was waiting for. */
export function inTime<T>(tab: Tab, work: Promise<T>): Promise<T> {
  return withDeadline(unlessCrashed(tab.page, work), tab.settings.timeout, async () => {
    tab.timeouts++;
    const answers = await withDeadline(
      tab.page.evaluate('true').catch(() => true),
      500,
      () => false,
    );
    const { waitingFor } = tab.traffic;
    const cause =
      waitingFor.length > 0
        ? `It was waiting for ${listSome(waitingFor)}`
        : answers
          ? `It was at: ${tab.doing}`
          : 'A script on it never ends';
    throw new RouteproofError(
      `timeout: the page was not ready in ${seconds(tab.settings.timeout)}. ${cause}.`,
    );
  });
}
