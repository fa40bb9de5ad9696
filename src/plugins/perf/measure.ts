import { setTimeout as sleep } from 'node:timers/promises';
import type { Page, Request } from 'playwright';
import { builtText } from '../shared/built-text.js';
import { neutralPoint, observe, read } from './in-page.js';

/** The page is done when nothing has happened for this long, or at the latest after the second. */
const QUIET_MS = 500;
const LONGEST_WATCH_MS = 10_000;

export type Metric =
  'lcp' | 'cls' | 'fid' | 'inp' | 'tbt' | 'ttfb' | 'maxPageWeight' | 'maxBundleSize' | 'maxRequests';
export type Measures = Partial<Record<Metric, number>>;

export interface Probe {
  url: string;
  timeout: number;
  /** `true` for a harmless click and key press. */
  input?: true | ((page: Page) => unknown);
}

/** Loads a page cold and measures it. What could not be measured is left out. */
export async function measure(page: Page, { url, timeout, input }: Probe): Promise<Measures> {
  await page.addInitScript(`${builtText('web-vitals.js')};(${observe.toString()})(webVitals)`);
  const traffic = watchTraffic(page);
  const untilQuiet = async (): Promise<Measures> => {
    for (const end = Date.now() + LONGEST_WATCH_MS; ; await sleep(100)) {
      const { metrics, quietFor } = await page.evaluate(read);
      if ((quietFor >= QUIET_MS && traffic.quietFor() >= QUIET_MS) || Date.now() > end) return metrics;
    }
  };

  await page.goto(url, { waitUntil: 'load', timeout });
  const loading = { ...(await untilQuiet()), ...(await traffic.totals()) };
  if (!input) return loading;
  // An answer of 204 leaves the page where it is.
  await page.route('**', (route) =>
    route.request().isNavigationRequest() ? route.fulfill({ status: 204 }) : route.fallback(),
  );
  await (input === true ? harmlessInput(page) : input(page));
  await sleep(QUIET_MS);
  const { fid, inp, cls } = await untilQuiet();
  return { ...loading, fid, inp, cls };
}

async function harmlessInput(page: Page): Promise<void> {
  const point = await page.evaluate(neutralPoint);
  if (point) await page.mouse.click(point.x, point.y);
  await page.keyboard.press('Shift');
}

function watchTraffic(page: Page): { quietFor(): number; totals(): Promise<Measures> } {
  const open = new Set<Request>();
  const finished: Request[] = [];
  let started = 0;
  let lastActivity = Date.now();
  const end = (request: Request): boolean => open.delete(request) && Boolean((lastActivity = Date.now()));
  page.on('request', (request) => {
    if (!/^https?:/.test(request.url())) return;
    started++;
    if (request.resourceType() !== 'eventsource') open.add(request);
  });
  page.on('requestfinished', (request) => end(request) && finished.push(request)).on('requestfailed', end);

  return {
    quietFor: () => (open.size > 0 ? 0 : Date.now() - lastActivity),
    async totals() {
      const isScript = (request: Request): boolean => request.resourceType() === 'script';
      // A sum that lacks a file is no measure of the whole. A long poll that is still open carries nothing yet.
      const unfinished = [...open].filter((request) => !/fetch|xhr|ping/.test(request.resourceType()));
      const kilobytes = (requests: Request[]): Promise<number | undefined> =>
        Promise.all(requests.map(transferred)).then(
          (sizes) => sizes.reduce((a, b) => a + b, 0) / 1024,
          () => undefined,
        );
      return {
        maxRequests: started,
        maxPageWeight: unfinished.length > 0 ? undefined : await kilobytes(finished),
        maxBundleSize: unfinished.some(isScript) ? undefined : await kilobytes(finished.filter(isScript)),
      };
    },
  };
}

async function transferred(request: Request): Promise<number> {
  const { responseBodySize, responseHeadersSize } = await request.sizes();
  if (responseBodySize > 0) return responseBodySize + responseHeadersSize;
  // A mocked answer never crossed the network, and a redirect has no body.
  const body = await (await request.response())?.body().catch(() => undefined);
  return (body?.length ?? 0) + responseHeadersSize;
}
