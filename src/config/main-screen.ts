import type { Route } from '../model/route.js';
import { viewportsOf, type Screen } from '../model/viewport.js';
import type { ResolvedConfig } from './types.js';

/** The screen for work that needs only one, such as a crawl or `outDir`. The widest layout shows the most. */
export function mainScreen(
  config: ResolvedConfig,
  wanted?: Route['viewport'],
  browser = config.browsers[0] ?? 'chromium',
): Screen {
  return {
    viewport: viewportsOf(wanted, config.viewports).reduce((a, b) => (b.width > a.width ? b : a)),
    browser,
  };
}
