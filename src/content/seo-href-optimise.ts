import type { JSDOM } from 'jsdom';
import { currentRun } from '../extension/current-run.js';
import { pathOf, splitPath } from '../model/route-path.js';
import type { HandledRoute } from '../model/route.js';

const knownRoutes = new WeakMap<HandledRoute[], Set<string>>();

/** Gives links to known routes a closing slash, which saves a redirect on static hosts, and protects outside links. */
export function seoHrefOptimise(dom: JSDOM): JSDOM {
  const { routes = [], config } = currentRun() ?? {};
  const known = knownRoutes.get(routes) ?? new Set(routes.map(({ route }) => route.replace(/\/$/, '')));
  knownRoutes.set(routes, known);
  for (const link of dom.window.document.querySelectorAll<HTMLAnchorElement>('a[href]')) {
    if (!/^https?:/.test(String(link.href))) continue;
    const { pathname, rest } = splitPath(link.getAttribute('href') ?? '');
    if (link.origin !== dom.window.location.origin) link.relList.add('noopener', 'noreferrer');
    else if (
      /[^/]$/.test(pathname) &&
      !/\.html?$/.test(pathname) &&
      known.has(pathOf(link.origin + link.pathname, config?.baseUrl ?? link.origin) ?? '')
    ) {
      link.setAttribute('href', `${pathname}/${rest}`);
    }
  }
  return dom;
}
