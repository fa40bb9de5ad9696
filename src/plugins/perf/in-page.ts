// These functions are sent to the page as text, so each may use nothing outside itself.
import type * as WebVitals from 'web-vitals';

export interface Observed {
  /** Only what was measured. */
  metrics: Partial<Record<'lcp' | 'cls' | 'fid' | 'inp' | 'tbt' | 'ttfb', number>>;
  /** When the page last did something that a metric counts. */
  lastActivity: number;
  /** Short timers that are still to fire. One may bring a late paint. */
  timers: Set<unknown>;
  /** These take in what the browser has measured and not yet reported. */
  flushes: (() => void)[];
}

export type Observing = typeof globalThis & { routeproofPerf: Observed };

export function observe(vitals: typeof WebVitals): void {
  if (window !== window.top) return;
  const observed: Observed = { metrics: {}, lastActivity: 0, timers: new Set(), flushes: [] };
  (globalThis as Observing).routeproofPerf = observed;
  const { metrics, timers } = observed;
  const note = (name: keyof typeof metrics, value: number): void => {
    metrics[name] = value;
    observed.lastActivity = performance.now();
  };
  const supports = (type: string): boolean => PerformanceObserver.supportedEntryTypes.includes(type);
  const watch = (type: string, onEntry: (entry: PerformanceEntry) => void): void => {
    if (!supports(type)) return;
    const observer = new PerformanceObserver((list) => list.getEntries().forEach(onEntry));
    observer.observe({ type, buffered: true, durationThreshold: 16 } as PerformanceObserverInit);
    observed.flushes.push(() => observer.takeRecords().forEach(onEntry));
  };

  for (const [name, on] of [
    ['lcp', vitals.onLCP],
    ['cls', vitals.onCLS],
    ['ttfb', vitals.onTTFB],
  ] as const)
    on(({ value }) => note(name, value), { reportAllChanges: true });
  // web-vitals reports INP only when the page is idle, which a busy machine may put off until the page is closed.
  const interactions = new Map<number, number>();
  const onInput = (entry: PerformanceEntry): void => {
    const { interactionId = 0, duration } = entry as PerformanceEntry & { interactionId?: number };
    if (interactionId === 0 && entry.entryType !== 'first-input') return;
    interactions.set(interactionId, Math.max(interactions.get(interactionId) ?? 0, duration));
    // INP is the slowest interaction, with one outlier left out for every 50.
    const { interactionCount = interactions.size } = performance as { interactionCount?: number };
    const slowest = [...interactions.values()].sort((a, b) => b - a);
    note('inp', slowest[Math.min(Math.floor(interactionCount / 50), slowest.length - 1)] ?? duration);
  };
  for (const type of ['event', 'first-input']) watch(type, onInput);
  // web-vitals has dropped FID, but the browser still reports the first input.
  watch('first-input', (entry) =>
    note('fid', (entry as PerformanceEventTiming).processingStart - entry.startTime),
  );
  if (supports('longtask')) metrics.tbt = 0;
  watch('longtask', ({ duration }) => note('tbt', (metrics.tbt ?? 0) + duration - 50));

  // A timer that other timers set, several deep, is a loop that would never let the page be done.
  const { setTimeout: set, clearTimeout: clear } = window as Window;
  let depth = 0;
  (window as Window).setTimeout = (handler: TimerHandler, delay = 0, ...args: unknown[]): number => {
    if (typeof handler !== 'function') return set(handler, delay);
    const own = depth + 1;
    const id = set(() => {
      depth = own;
      try {
        handler.apply(window, args);
      } finally {
        depth = 0;
        // Its own run may be the long task, which is reported only some time after its end.
        if (timers.delete(id)) observed.lastActivity = performance.now();
      }
    }, delay);
    if (own <= 3 && delay <= 5000) timers.add(id);
    return id;
  };
  // An interval is awaited up to its first tick.
  const repeat = window.setInterval.bind(window) as Window['setInterval'];
  (window as Window).setInterval = (handler: TimerHandler, delay = 0, ...args: unknown[]): number => {
    const id = repeat(handler, delay, ...args);
    if (delay > 5000) return id;
    timers.add(id);
    set(() => timers.delete(id) && (observed.lastActivity = performance.now()), delay + 1);
    return id;
  };
  (window as Window).clearTimeout = (window as Window).clearInterval = (id?: number): void => {
    // An interval may clear itself in the tick that brings a late paint.
    if (timers.delete(id)) observed.lastActivity = performance.now();
    clear(id);
  };
}

export function read(): { metrics: Observed['metrics']; quietFor: number } {
  const observed = (globalThis as Observing).routeproofPerf;
  for (const flush of observed.flushes) flush();
  const { metrics, timers, lastActivity } = observed;
  return { metrics, quietFor: timers.size > 0 ? 0 : performance.now() - lastActivity };
}

/** A point at which a click activates nothing. Clicks are also kept from doing what they would by default. */
export function neutralPoint(): { x: number; y: number } | undefined {
  addEventListener('click', (event) => event.preventDefault(), { capture: true });
  const active =
    'a, button, input, select, textarea, label, summary, iframe, video, [onclick], [role], [tabindex]';
  const points = [0.5, 0.98, 0.02, 0.25, 0.75].flatMap((x, _, all) =>
    all.map((y) => ({ x: x * innerWidth, y: y * innerHeight })),
  );
  return points.find(({ x, y }) => {
    const element = document.elementFromPoint(x, y);
    return element && !element.closest(active) && getComputedStyle(element).cursor !== 'pointer';
  });
}
