import { listen, wrap } from '../dom/natives.js';
import {
  addTimer,
  isRealTime,
  pageTime,
  readTime,
  removeTimer,
  skip,
  slowFramesTo,
  type Timer,
} from './clock.js';

/** Puts the page's timers, frames and `performance.now` on our clock. */
export function pinTimers(): void {
  const schedule =
    (kind: Timer['kind']) =>
    (original: () => unknown, _: unknown, [handler, delay, ...rest]: unknown[]): unknown => {
      if (typeof handler !== 'function') return original();
      return addTimer(kind, () => void handler.apply(window, rest), Number(delay) | 0);
    };
  wrap(window, 'setTimeout', schedule('timeout'));
  wrap(window, 'setInterval', schedule('interval'));
  wrap(window, 'requestAnimationFrame', (_, __, [callback]) =>
    addTimer('frame', () => (callback as FrameRequestCallback)(pageTime())),
  );
  wrap(window, 'requestIdleCallback', (_, __, [callback]) => {
    // Loops that work "while there is time" need the time to run out.
    let remaining = 50;
    const deadline = { didTimeout: false, timeRemaining: (): number => Math.max((remaining -= 0.001), 0) };
    return addTimer('timeout', () => (callback as IdleRequestCallback)(deadline), 20);
  });
  for (const name of [
    'clearTimeout',
    'clearInterval',
    'cancelAnimationFrame',
    'cancelIdleCallback',
  ] as const) {
    wrap(window, name, (_, __, [id]) => removeTimer(id));
  }
  if (isRealTime()) return;

  wrap(Performance.prototype, 'now', readTime);
  // Frameworks compare an event's time with the time at which they added the listener, so it must move on.
  Object.defineProperty(Event.prototype, 'timeStamp', { configurable: true, get: pageTime });
  listen(window, ['pointerup', 'click', 'keydown', 'keyup', 'input', 'change', 'submit'], () => skip(1));
  // The browser's own autofocus comes before or after the page's scripts, as it happens.
  listen(
    window,
    ['focusin'],
    (event) => (event.composedPath()[0] as Partial<HTMLElement>).autofocus || skip(1),
  );
  // Guards against double clicks would swallow the second of two clicks.
  listen(window, ['pointerdown'], () => skip(500));
  wrap(HTMLCanvasElement.prototype, 'getContext', (original, _, [type]) => {
    const context = original();
    if (context) slowFramesTo(type === '2d' ? 50 : 500);
    return context;
  });
}
