// The page's own account of what it has loaded. It is a second witness beside the browser's request events.
import { wrap } from '../dom/natives.js';
import { unwatched } from './file-reads.js';
import { traits } from './pending.js';

const entriesByType = performance.getEntriesByType.bind(performance);
const urls = new Set<string>();
let observer: PerformanceObserver | undefined;

export function watchLoads(): void {
  // The timeline itself is full after 250 entries, and a page may clear it.
  observer = new PerformanceObserver((list) => unwatched(() => note(list.getEntries())));
  observer.observe({ type: 'resource' });
  // Neither witness tells all that a worklet loads.
  wrap(window.Worklet?.prototype, 'addModule', (original) => {
    traits.unrepeatable = true;
    return original();
  });
}

/** The URLs in the resource timeline. Nothing if the page is known to depend on more than its responses. */
export function loadedUrls(): string[] | undefined {
  // In a sandboxed frame the observer is never called.
  unwatched(() => note([...(observer?.takeRecords() ?? []), ...entriesByType('resource')]));
  return traits.unrepeatable ? undefined : [...urls];
}

function note(entries: PerformanceEntry[]): void {
  for (const { name, initiatorType } of entries as PerformanceResourceTiming[]) {
    const isTabIcon = /^(other|link)$/.test(initiatorType) && name.endsWith('/favicon.ico');
    if (/^https?:/.test(name) && !isTabIcon) urls.add(name);
  }
}
