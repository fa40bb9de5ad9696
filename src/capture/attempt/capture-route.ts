import pLimit from 'p-limit';
import { listSome } from '../../messages/wording.js';
import { respeller } from '../../model/addresses.js';
import type { Inspection } from '../../model/inspection.js';
import type { PagePlan } from '../../model/route.js';
import type { State } from '../../model/states.js';
import type { Coverage } from '../../model/coverage.js';
import { record, type Dependency } from '../network/recording.js';
import type { ElementState } from '../page/protocol.js';
import { call, callAll } from '../tabs/runtime-calls.js';
import type { Tab } from '../tabs/tab.js';
import { enterState, StepError } from './enter-state.js';
import { loadPage } from './load-page.js';
import {
  ArrivalError,
  arrivalProblem,
  EmptyPageError,
  errorsOf,
  isEmpty,
  pageProblems,
  serviceWorkerWarning,
} from './render-check.js';
import { settle, type SettleRequest } from './settle.js';
import {
  isToBeComplete,
  takeScreenshot,
  type PageScreenshot,
  type Screenshot,
  type ScreenshotOptions,
} from './screenshot.js';
import { watchCoverage } from './coverage.js';

export interface AttemptOptions extends ScreenshotOptions {
  /** Also give the page's HTML. */
  withHtml?: boolean;
  /** For a retry: fonts and images arrive only after the page's scripts have run. */
  holdsMedia?: boolean;
  /** Gets the page after its screenshot, while it is still prepared. */
  whilePrepared?: (tab: Tab, screenshot: PageScreenshot) => Promise<void>;
}

/** One screenshot, with what was learnt in taking it. */
export interface Attempt extends Screenshot {
  consoleErrors: string[];
  /** Failed requests and uncaught errors. */
  problems?: string[];
  /** Uncaught errors and lost assets of the site's own, unless they are allowed. */
  errors?: string[];
  /** Set for a page that only redirects: the route that it leads to. Its `png` is a stand-in. */
  redirectsTo?: string;
  html?: string;
  inspection?: Inspection;
  /** Set if the screenshot follows from these responses alone. */
  dependencies?: Dependency[];
  coverage?: Coverage;
}

export interface RouteLoad extends PagePlan {
  status?: number;
  allowErrors?: boolean;
  /** Gets the settled page's HTML and the URLs that it loaded. What it returns is captured in place of the page. */
  postProcess?: (html: string, assets: string[]) => Promise<string | undefined>;
  state?: State;
  /** Gets the page after its screenshot, as a visitor has it. */
  inspect?: (tab: Tab) => Promise<Inspection>;
  /** Record what the page loads. */
  record?: boolean;
  /** The tested route that a URL is. With this, a page that only redirects to one passes as a redirect. */
  routeAt?: (url: string) => string | undefined;
  /** The config names this route, so it is meant to be a page: only an instant redirect to a tested route is taken for one. */
  isListed?: boolean;
  /** For post-processed `html`: what the live page held beside its markup. */
  states?: ElementState[];
  openEnded?: string[];
}

/** Throws unless the tab shows the route. */
function requireRoute(tab: Tab, { url, status }: RouteLoad): void {
  const problem = arrivalProblem(tab, url, status);
  if (problem) throw new ArrivalError(tab, problem);
}

/** Loads a route, settles it and gives its HTML and the URLs that it loaded. */
export async function renderHtml(tab: Tab, load: RouteLoad): Promise<[html: string, assets: string[]]> {
  await settle(tab, await loadPage(tab, load, load.openEnded));
  requireRoute(tab, load);
  if (await isEmpty(tab)) throw await emptyPageError(tab);
  await call(tab.page.mainFrame(), 'finish');
  const assets = tab.page.evaluate(() => performance.getEntriesByType('resource').map(({ name }) => name));
  return Promise.all([call(tab.page.mainFrame(), 'serialize'), assets]);
}

/** Loads a route and captures it. Throws if the route does not render. */
export async function captureRoute(
  tab: Tab,
  load: RouteLoad,
  options: AttemptOptions,
): Promise<Attempt & PageScreenshot> {
  if (load.postProcess) {
    const html = await (load.html === undefined
      ? load.postProcess(...(await renderHtml(tab, load)))
      : load.postProcess(load.html, []));
    const problems =
      load.html === undefined
        ? [...serviceWorkerWarning(tab), ...(load.allowErrors ? [] : pageProblems(tab))]
        : [];
    const errors = load.html === undefined && !load.allowErrors ? errorsOf(tab) : [];
    const states = html !== undefined && load.html === undefined ? await statesOf(tab) : undefined;
    const processed = html === undefined ? {} : { html, states, content: undefined, status: undefined };
    const attempt = await captureRoute(tab, { ...load, ...processed, postProcess: undefined }, options);
    return {
      ...attempt,
      errors: [...new Set([...errors, ...(attempt.errors ?? [])])],
      warnings: [...new Set([...problems, ...attempt.warnings])],
    };
  }
  const endRecording = load.record ? record(tab) : undefined;
  const endCoverage = load.record && tab.settings.watchesCoverage ? await watchCoverage(tab) : undefined;
  const howToSettle = await loadPage(tab, load, load.openEnded);
  // An error page is not worth waiting for.
  if ((tab.log.status ?? 0) >= 400) requireRoute(tab, load);
  const lost = load.states?.length ? await restore(tab, load.states) : [];
  const inPlace =
    load.state &&
    (await enter(tab, load, load.state, { ...howToSettle, masks: options.masks }, endRecording));
  const screenshot = await takeScreenshot(
    tab,
    { ...options, mayScroll: true, inPlace },
    { ...howToSettle, ...(load.state && { tour: false, awaitReady: false }) },
  );
  // A step may lead to another page.
  requireRoute(tab, load.state?.steps ? { ...load, url: tab.page.url() } : load);
  if (await isEmpty(tab, screenshot)) throw await emptyPageError(tab);
  const dependencies = await endRecording?.();
  await options.whilePrepared?.(tab, screenshot);
  const attempt = await completeAttempt(tab, screenshot, options, load.allowErrors);
  if (load.state) await tab.ignoreInput(true);
  if (load.inspect) await callAll(tab.page, 'restore', () => []);
  return {
    ...attempt,
    inspection: await load.inspect?.(tab),
    // A screenshot that is taken in full is about to fail.
    coverage: await endCoverage?.(!isToBeComplete(options, screenshot.png)),
    warnings: [...attempt.warnings, ...lost],
    dependencies: screenshot.isRepeatable ? dependencies : undefined,
  };
}

/** A page that is not the route has no states to lack. */
async function enter(
  tab: Tab,
  load: RouteLoad,
  state: State,
  howToSettle: SettleRequest,
  endRecording?: () => Promise<Dependency[] | undefined>,
): Promise<boolean> {
  await settle(tab, { ...howToSettle, copiesImages: tab.gate !== undefined });
  requireRoute(tab, load);
  return enterState(tab, state).catch(async (error: unknown) => {
    if (error instanceof StepError && error.isLacking) error.dependencies = await endRecording?.();
    throw error;
  });
}

async function statesOf({ page, camera }: Tab): Promise<ElementState[]> {
  const states = await call(page.mainFrame(), 'elementStates');
  return pLimit(1).map(states, async ({ drawing, ...state }) => ({
    ...state,
    drawing:
      typeof drawing === 'object'
        ? (await camera.screenshot(drawing, await page.evaluate(() => devicePixelRatio))).toString('base64')
        : drawing,
  }));
}

/** Gives a warning for what has no place in the post-processed page. */
async function restore(tab: Tab, states: ElementState[]): Promise<string[]> {
  await settle(tab);
  await call(tab.page.mainFrame(), 'finish');
  const lost = await call(tab.page.mainFrame(), 'restoreStates', states);
  return lost.length > 0
    ? [
        `After post-processing, the screenshot lacks what scripts put into ${listSome(lost)}. Give each an id.`,
      ]
    : [];
}

export async function completeAttempt(
  tab: Tab,
  screenshot: PageScreenshot,
  { withHtml }: AttemptOptions,
  allowErrors = false,
): Promise<Attempt & PageScreenshot> {
  const { log, page, settings } = tab;
  const respell = settings.addresses ? respeller(settings.addresses) : String;
  if (withHtml) await call(page.mainFrame(), 'restore');
  return {
    ...screenshot,
    warnings: [
      ...screenshot.warnings,
      ...serviceWorkerWarning(tab),
      ...(allowErrors ? [] : pageProblems(tab)),
    ],
    problems: [...log.failedRequests, ...log.pageErrors.map((message) => `the uncaught error "${message}"`)],
    errors: allowErrors ? [] : errorsOf(tab).map((error) => respell(error)),
    consoleErrors: [...log.consoleErrors, ...log.pageErrors],
    html: withHtml ? await page.content() : undefined,
  };
}

export async function emptyPageError(tab: Tab): Promise<Error> {
  return new EmptyPageError(tab, await call(tab.page.mainFrame(), 'aftermath'));
}
