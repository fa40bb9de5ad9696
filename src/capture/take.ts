import { RouteproofError } from '../errors.js';
import { photograph, type Photo, type PhotoOptions } from './photograph.js';
import { loadPage, type PagePlan } from './load-page.js';
import { record, type Dependency } from './recording.js';
import { arrivalFault, EMPTY_PAGE, pageFaults } from './render-check.js';
import { call } from './runtime-calls.js';
import { settle } from './settle.js';
import type { Tab } from './tab.js';

export interface TakeOptions extends PhotoOptions {
  /** Also give the page's HTML. */
  withHtml?: boolean;
}

/** One picture, with what was learnt in taking it. */
export interface Take extends Pick<
  Photo,
  'png' | 'previous' | 'scale' | 'maskSizes' | 'snapshot' | 'warnings'
> {
  consoleErrors: string[];
  html?: string;
  /** Set if the picture follows from these responses alone. */
  dependencies?: Dependency[];
}

export interface RouteLoad extends PagePlan {
  status?: number;
  allowErrors?: boolean;
  /** Gets the settled page's HTML and the URLs that it loaded. What it returns is pictured in place of the page. */
  postProcess?: (html: string, assets: string[]) => Promise<string | undefined>;
  /** Record what the page loads. */
  record?: boolean;
  openEnded?: string[];
}

/** Throws unless the tab shows the route. */
function requireRoute(tab: Tab, { url, status }: RouteLoad): void {
  const fault = arrivalFault(tab, url, status);
  if (fault) throw new RouteproofError(fault);
}

/** Loads a route, settles it and gives its HTML and the URLs that it loaded. */
export async function renderHtml(tab: Tab, load: RouteLoad): Promise<[html: string, assets: string[]]> {
  await settle(tab, await loadPage(tab, load, load.openEnded));
  requireRoute(tab, load);
  if (!(await call(tab.page.mainFrame(), 'aftermath')).showsSomething) throw emptyPageError(tab);
  await call(tab.page.mainFrame(), 'finish');
  const assets = tab.page.evaluate(() => performance.getEntriesByType('resource').map(({ name }) => name));
  return Promise.all([call(tab.page.mainFrame(), 'serialize'), assets]);
}

/** Loads a route and pictures it. Throws if the route does not render. */
export async function takeRoute(tab: Tab, load: RouteLoad, options: TakeOptions): Promise<Take & Photo> {
  if (load.postProcess) {
    const html = await (load.html === undefined
      ? load.postProcess(...(await renderHtml(tab, load)))
      : load.postProcess(load.html, []));
    const faults = load.allowErrors || load.html !== undefined ? [] : pageFaults(tab);
    const processed = html === undefined ? {} : { html, content: undefined, status: undefined };
    const take = await takeRoute(tab, { ...load, ...processed, postProcess: undefined }, options);
    return { ...take, warnings: [...new Set([...faults, ...take.warnings])] };
  }
  const endRecording = load.record ? record(tab) : undefined;
  const wishes = await loadPage(tab, load, load.openEnded);
  // An error page is not worth waiting for.
  if ((tab.log.status ?? 0) >= 400) requireRoute(tab, load);
  const photo = await photograph(tab, options, wishes);
  requireRoute(tab, load);
  if (!photo.showsSomething) throw emptyPageError(tab);
  const dependencies = await endRecording?.();
  const take = await completeTake(tab, photo, options, load.allowErrors);
  return { ...take, dependencies: photo.isRepeatable ? dependencies : undefined };
}

export async function completeTake(
  tab: Tab,
  photo: Photo,
  { withHtml }: TakeOptions,
  allowErrors = false,
): Promise<Take & Photo> {
  const { log, page } = tab;
  if (withHtml) await call(page.mainFrame(), 'unpose');
  return {
    ...photo,
    warnings: [...photo.warnings, ...(allowErrors ? [] : pageFaults(tab))],
    consoleErrors: [...log.consoleErrors, ...log.pageErrors],
    html: withHtml ? await page.content() : undefined,
  };
}

export function emptyPageError(tab: Tab): Error {
  return new RouteproofError([EMPTY_PAGE, ...pageFaults(tab)].join(' '));
}
