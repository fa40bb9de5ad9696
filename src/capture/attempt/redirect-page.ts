// Site generators write a page that only redirects for every address that has moved.
import { isFullUrl, isSameRoute } from '../../model/route-path.js';
import { shownUrl } from '../network/traffic.js';
import type { Tab } from '../tabs/tab.js';
import { ArrivalError, arrivalProblem, EMPTY_PAGE, isEmpty } from './render-check.js';
import type { RouteLoad, Attempt } from './capture-route.js';

/** One grey pixel. */
export const STAND_IN = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGM4AwAAzgDN1GaQsAAAAABJRU5ErkJggg==',
  'base64',
);
const MAX_STUB_LENGTH = 8000;
const REFRESH =
  /<meta(?=[^<>]*http-equiv\s*=\s*["']?refresh)(?=[^<>]*content\s*=\s*(?:["']\s*)?([\d.]+)\s*[;,])/i;

/** For a route that ended elsewhere: its attempt as a redirect, if it does nothing else and leads to a tested route. Throws if that is broken. */
export async function captureRedirect(
  tab: Tab,
  { url, routeAt, isListed = false }: RouteLoad,
): Promise<Attempt | undefined> {
  const { page, log } = tab;
  if (
    !routeAt ||
    !isFullUrl(page.url()) ||
    isSameRoute(url, page.url()) ||
    !(await onlyRedirects(tab, url, isListed))
  )
    return undefined;
  const target = shownUrl(page.url(), page);
  const problem = arrivalProblem(tab, undefined) ?? ((await isEmpty(tab)) && EMPTY_PAGE);
  if (problem) throw new ArrivalError(tab, `It redirects to ${target}, which is broken. ${problem}`);
  const redirectsTo = routeAt(page.url());
  if (redirectsTo)
    return {
      png: STAND_IN,
      scale: 1,
      maskSizes: [],
      warnings: [],
      consoleErrors: log.consoleErrors,
      redirectsTo,
    };
  if (isListed) return undefined;
  throw new ArrivalError(
    tab,
    `It only redirects, and ended at ${page.url().startsWith(new URL(url).origin) ? target : page.url().replace(/[?#].*/, '')}, which is not a tested route.`,
    { remedy: 'Add that as a route, or leave this one out with discover.exclude.' },
  );
}

/** A login check is no such page: it answers 302, or decides in a script. */
async function onlyRedirects(tab: Tab, url: string, mustBeInstant: boolean): Promise<boolean> {
  const { page, settings } = tab;
  const headers = { accept: 'text/html', ...(new URL(url).origin === settings.origin && settings.headers) };
  const response = await page
    .context()
    .request.get(url, { headers, maxRedirects: 0, timeout: settings.timeout / 4 })
    .catch(() => undefined);
  if (!response) return false;
  try {
    // A folder's address first gains its closing slash.
    const next = new URL(response.headers().location ?? '', url).href;
    if (next === `${url}/`) return await onlyRedirects(tab, next, mustBeInstant);
    return (
      [301, 308].includes(response.status()) ||
      (response.ok() && isRedirectMarkup(await response.text(), mustBeInstant))
    );
  } finally {
    await response.dispose();
  }
}

export function isRedirectMarkup(markup: string, mustBeInstant = false): boolean {
  const html = markup.replace(/<!--[^]*?(?:-->|$)/g, '');
  const delay = REFRESH.exec(html.replace(/<(noscript|script|template)[\s>][^]*?(?:<\/\1>|$)/gi, ''))?.[1];
  if (delay !== undefined && (!mustBeInstant || Number(delay) === 0)) return true;
  const scripts =
    html.length > MAX_STUB_LENGTH ? [] : [...html.matchAll(/<script([^<>]*)>([^]*?)(?:<\/script>|$)/gi)];
  const goesAtOnce = ([, attributes = '', code = '']: string[]): boolean =>
    !/\bsrc\b/i.test(attributes) &&
    /^(window\.|document\.)?location(\.href)?(\s*=|\.(replace|assign)\()[^;\n]*;?$/.test(code.trim()) &&
    !/\?\s/.test(code);
  return scripts.length > 0 && scripts.every(goesAtOnce);
}
