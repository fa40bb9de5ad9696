import { RouteproofError } from '../../messages/errors.js';
import { listSome, shorten } from '../../messages/wording.js';
import { isSameRoute } from '../../model/route-path.js';
import { shownUrl } from '../network/traffic.js';
import { isBlocked } from '../settings.js';
import { call } from '../tabs/runtime-calls.js';
import { MAX_ERRORS } from '../tabs/page-log.js';
import type { Tab } from '../tabs/tab.js';

export interface RenderOptions {
  /** The status to expect, if not 2xx. */
  status?: number;
  /** The whole title, or a pattern for it. */
  title?: string | RegExp;
  /** Text that must be visible on the page. */
  text?: string | RegExp;
  /** Must match a visible element. */
  selector?: string;
  /** The path or URL at which the route should end. */
  redirectsTo?: string;
  /** Pass in spite of uncaught errors and lost scripts or stylesheets. */
  allowErrors?: boolean;
}

/** A tab shows another page than the route: an error page with this status, or the one that it was sent on to. */
export class ArrivalError extends RouteproofError {
  readonly status?: number;
  readonly endedAt?: string;

  constructor({ page, log }: Tab, problem: string, options?: { remedy?: string }) {
    super(problem, options);
    if ((log.status ?? 0) >= 400) this.status = log.status;
    else this.endedAt = page.url();
  }
}

/** Why the page that a tab shows is not the route that was asked for. `expectedUrl` may be left out. */
export function arrivalProblem(
  tab: Tab,
  expectedUrl: string | undefined,
  status?: number,
): string | undefined {
  const { page, log } = tab;
  if (log.status !== undefined && (status ? log.status !== status : log.status < 200 || log.status > 299)) {
    return `It answered with status ${log.status}, not ${status ?? '2xx'}.`;
  }
  if (!expectedUrl || isSameRoute(expectedUrl, page.url())) return undefined;
  const show = (url: string): string => shownUrl(url, page) + (/#!?\/[^?]*/.exec(url)?.[0] ?? '');
  // Unless the server is pinned too, only the page's own scripts know the pinned date.
  const { clock, server } = tab.settings.pin;
  const mayBeClock =
    clock !== false && (server || isSameRoute(expectedUrl.replace(/#.*/, ''), log.firstUrl ?? ''));
  const hint = mayBeClock
    ? ` If the page checks a token's dates, "pin.clock" (${clock}) may be the cause.`
    : '';
  return `It ended at ${show(page.url())}, not ${show(expectedUrl)}: a redirect. If that is a login page, set "auth".${hint}`;
}

export const EMPTY_PAGE = 'The page is empty: it shows nothing.';

export class EmptyPageError extends RouteproofError {
  /** False if a request was given up, got no answer or was turned away. The page may then be empty by chance. */
  readonly hasAllAnswers: boolean;

  constructor(
    tab: Tab,
    { baselineWarnings, leftPending }: { baselineWarnings: string[]; leftPending: string[] },
  ) {
    super([EMPTY_PAGE, ...pageProblems(tab), ...serviceWorkerWarning(tab), ...baselineWarnings].join(' '));
    this.hasAllAnswers =
      leftPending.length === 0 &&
      [...tab.log.unfinished].every((request) => isBlocked(tab.settings, request.url())) &&
      tab.log.failedRequests.every((request) => /\(status (400|404|410|500)\)$/.test(request));
  }
}

/** A page whose elements show nothing is empty if it has crashed, or if its screenshot has one colour all over. */
export async function isEmpty(
  tab: Tab,
  screenshot?: { png: Buffer; showsSomething: boolean },
): Promise<boolean> {
  const frame = tab.page.mainFrame();
  if ((screenshot ?? (await call(frame, 'aftermath'))).showsSomething) return false;
  if (pageProblems(tab).length > 0) return true;
  const png = screenshot?.png ?? (await tab.page.screenshot({ fullPage: true, caret: 'initial' }));
  return call(frame, 'isBlank', png.toString('base64'));
}

export function serviceWorkerWarning({ log, settings }: Tab): string[] {
  return log.hasBlockedServiceWorker && !settings.serviceWorkers
    ? [
        `Routeproof blocked the page's service worker, so what that brings is missing. Set serviceWorkers: 'allow', or give its answers as "mocks". 'block' silences this.`,
      ]
    : [];
}

const HYDRATION = /hydrat|server[- ]rendered|React error #(418|423|425)/i;
const TWO_CLOCKS =
  'The app may not be at fault: "pin.clock" gives the page another date than its server has, which is enough for a hydration error. Set "pin.server" to true if Routeproof starts the server, and otherwise "pin.clock" to false.';

/** Uncaught errors and lost assets. */
export function pageProblems({ log, settings }: Tab): string[] {
  return [
    ...log.pageErrors.slice(0, 5).map((message) => `Uncaught error on the page: ${message}`),
    ...(log.pageErrors.some((message) => HYDRATION.test(message)) &&
    settings.pin.clock &&
    !settings.pin.server
      ? [TWO_CLOCKS]
      : []),
    ...(log.lostAssets.length > 0 ? [`The page could not load its ${listSome(log.lostAssets)}.`] : []),
    ...(log.hasDroppedErrors
      ? [`The page has more than ${MAX_ERRORS} uncaught errors or lost files. Further ones are not compared.`]
      : []),
  ];
}

/** Its uncaught errors and lost assets, each in words that stay the same from run to run. Those of a kind are in the order in which they happened. */
export function errorsOf({ log, page }: Tab): string[] {
  const origin = URL.canParse(page.url()) ? new URL(page.url()).origin : '';
  return [
    ...log.pageErrors.map((message) => `Uncaught error: ${message.replaceAll(origin, '')}`),
    ...[...log.lostAssets, ...log.lostMedia].map((asset) => `Lost ${asset.replace(/ \([^(]*\)$/, '')}`),
  ];
}

/** Everything that keeps a settled page from passing `toRenderRoute`. `redirectsTo` is already in `expectedUrl`. */
export async function renderProblems(
  tab: Tab,
  expectedUrl: string,
  options: RenderOptions,
): Promise<string[]> {
  const { page } = tab;
  const { title, text, selector } = options;
  const arrival = arrivalProblem(tab, expectedUrl, options.status);
  if (arrival) return [arrival];
  const problems = options.allowErrors ? [] : pageProblems(tab);
  const { problem } = await call(page.mainFrame(), 'aftermath');
  if (problem) return [problem];
  if (await isEmpty(tab)) problems.unshift(EMPTY_PAGE);
  if (title !== undefined) {
    const actual = await page.title();
    if (typeof title === 'string' ? actual !== title : actual.search(title) < 0)
      problems.push(`Its title is "${actual}", not ${quote(title)}.`);
  }
  if (text !== undefined) {
    const squeeze = (words: string): string => words.replace(/\s+/g, ' ').trim();
    const forms = (await call(page.mainFrame(), 'visibleText')).map(squeeze);
    const [shown = ''] = forms;
    if (
      !forms.some((form) =>
        typeof text === 'string' ? form.includes(squeeze(text)) : form.search(text) >= 0,
      )
    ) {
      problems.push(`It does not show the text ${quote(text)}. It begins: "${shorten(shown, 120)}"`);
    }
  }
  if (selector !== undefined && (await page.locator(selector).filter({ visible: true }).count()) === 0) {
    problems.push(`No visible element matches "${selector}".`);
  }
  return problems;
}

function quote(wanted: string | RegExp): string {
  return typeof wanted === 'string' ? `"${wanted}"` : String(wanted);
}
