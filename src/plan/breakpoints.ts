import { mainScreen } from '../config/main-screen.js';
import type { LiveSite } from '../references/source.js';
import pLimit from 'p-limit';
import { urlOfRoute } from '../content/prepare-route.js';
import { evenlySpaced, readPage } from '../capture/visit-page.js';

export const MAX_WIDTHS = 6;
const MAX_PAGES = 12;
/** Beyond these there are hardly any screens. */
const [NARROWEST, WIDEST] = [320, 1920];
const [PHONE, DESKTOP] = [375, 1440];
/** Bounds this close are one, such as `max-width: 768px` and `min-width: 768px`. */
const NEAR = 2;

/** One width in each range that the media queries of these sites tell apart. */
export async function breakpointWidths(sides: LiveSite[]): Promise<{ widths: number[]; warning?: string }> {
  const visits = sides.flatMap((side) =>
    evenlySpaced(side.routes, MAX_PAGES).map((route) => ({ ...side, route })),
  );
  const found = await pLimit(MAX_PAGES).map(visits, ({ capture, config, route }) =>
    // If a page does not load, its own test tells why.
    readPage(capture, mainScreen(config), { url: urlOfRoute(route, config) }, 'mediaWidths').then(
      ({ value }) => value,
      () => [],
    ),
  );
  return widthsFor(found.flat());
}

/** Where there are too many ranges, the bounds that switch the most rules are kept. */
export function widthsFor(found: [width: number, rules: number][]): { widths: number[]; warning?: string } {
  const weights = new Map<number, number>();
  for (const [width, rules] of found
    .filter(([one]) => one > NARROWEST && one <= WIDEST)
    .sort((a, b) => b[0] - a[0])) {
    const bound = [...weights.keys()].find((other) => other - width <= NEAR) ?? width;
    weights.set(bound, (weights.get(bound) ?? 0) + rules);
  }
  const ranked = [...weights].sort((a, b) => b[1] - a[1] || a[0] - b[0]).map(([width]) => width);
  const [bounds, left] = [ranked.slice(0, MAX_WIDTHS - 1), ranked.slice(MAX_WIDTHS - 1)].map((some) =>
    some.sort((a, b) => a - b),
  );
  if (!bounds?.[0])
    return {
      widths: [PHONE, DESKTOP],
      warning: `No media query with a width was found, so the site is tested at ${PHONE} and ${DESKTOP} px.`,
    };
  return {
    // A range is tightest where it begins.
    widths: [Math.min(PHONE, Math.min(...ranked) - NEAR - 1), ...bounds],
    warning: left?.length
      ? `The site has more ranges than the limit of ${MAX_WIDTHS} widths. Those from ${left.join(', ')} px on are not tested; list "viewports" to choose.`
      : undefined,
  };
}
