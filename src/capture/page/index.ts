// The entry of the bundle that runs in every frame, before the page's own scripts.
import { isTopFrame, NativeDate } from './dom/natives.js';
import { trackShadowRoots } from './dom/tree.js';
import { useRealTime } from './pins/clock.js';
import { pinDate } from './pins/pin-date.js';
import { pinRandom } from './pins/pin-random.js';
import { pinTimers } from './pins/pin-timers.js';
import { RUNTIME_KEY, type RuntimeOptions } from './protocol.js';
import { createRuntime } from './runtime.js';
import { listenForReady } from './settle/ready-event.js';
import { stopVideosEarly } from './settle/video.js';
import { watchEarlyMeasures } from './watch/early-measures.js';
import { watchLoads } from './watch/loads.js';
import { watchObservers } from './watch/observers.js';
import { watchPointer } from './watch/pointer.js';
import { orderResponses } from './watch/response-order.js';
import { watchStorage } from './watch/storage.js';
import { trackAsync } from './watch/track-async.js';
import { trackRequests } from './watch/track-requests.js';
import { trackWorkers } from './watch/track-workers.js';
import { watchCoverage } from './watch/coverage.js';

export function install(options: RuntimeOptions): void {
  const { time, epoch, seed, hideScrollbars, globals } = options;
  const key = Symbol.for(RUNTIME_KEY);
  if (key in window) return;
  Object.defineProperty(window, key, { value: createRuntime(options) });
  if (time === 'real') useRealTime();
  pinTimers();
  // Libraries measure their animations by the date, so it moves with virtual time even when it is not pinned.
  if (epoch !== undefined || time !== 'real') pinDate(epoch ?? NativeDate.now());
  if (seed !== undefined) pinRandom(seed);
  trackShadowRoots();
  trackRequests();
  trackAsync();
  trackWorkers();
  watchLoads();
  watchObservers();
  watchPointer();
  watchStorage();
  listenForReady();
  if (options.watchesCoverage && isTopFrame) watchCoverage();
  if (time === 'frozen') {
    stopVideosEarly();
    orderResponses();
    watchEarlyMeasures();
  }
  Object.assign(window, globals);
  if (hideScrollbars) {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync('* { scrollbar-width: none !important }');
    document.adoptedStyleSheets = [sheet];
  }
}
