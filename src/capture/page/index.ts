// The entry of the bundle that runs in every frame, before the page's own scripts.
import { RUNTIME_KEY, type RuntimeOptions } from '../protocol.js';
import { useRealTime } from './clock.js';
import { trackShadowRoots } from './dom.js';
import { NativeDate } from './natives.js';
import { watchObservers } from './observers.js';
import { pinDate } from './pin-date.js';
import { pinRandom } from './pin-random.js';
import { pinTimers } from './pin-timers.js';
import { watchPointer } from './pointer.js';
import { createRuntime } from './runtime.js';
import { listenForReady } from './steps/ready-event.js';
import { stopVideosEarly } from './steps/video.js';
import { watchStorage } from './storage.js';
import { trackAsync } from './track-async.js';
import { trackRequests } from './track-requests.js';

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
  watchObservers();
  watchPointer();
  watchStorage();
  listenForReady();
  if (time === 'frozen') stopVideosEarly();
  Object.assign(window, globals);
  if (hideScrollbars) {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync('* { scrollbar-width: none !important }');
    document.adoptedStyleSheets = [sheet];
  }
}
