// What the page uses to notice scrolling and resizing, kept from noticing ours.
import { noteActivity } from '../dom/activity.js';
import { isTopFrame, listen, onConstruct, wrap } from '../dom/natives.js';

export const watching = {
  intersections: false,
  sizes: false,
  /** What has scroll listeners. */
  scrollTargets: new WeakSet<EventTarget>(),
  wheelTargets: new WeakSet<EventTarget>(),
  /** What an `IntersectionObserver` has been given. */
  observed: new WeakSet<Element>(),
  /** While set, an element that has been seen is not reported as gone. */
  touring: false,
};

let deferred: (() => void)[] | undefined;

/** Holds back every sign of a change of size, until the returned function is called. */
export function mute(): () => void {
  const held = (deferred = [] as (() => void)[]);
  return () => {
    deferred = undefined;
    for (const deliver of held) queueMicrotask(deliver);
  };
}

function swallowWhileMuted(target: EventTarget, type: string): void {
  listen(target, [type], (event) => deferred && event.stopImmediatePropagation());
}

/** A tab that has just been navigated or captured may announce a size that it already has. */
function swallowIdleResizes(): void {
  const measure = (): string => `${innerWidth} ${innerHeight}`;
  let size: string | undefined;
  listen(window, ['DOMContentLoaded'], () => (size = measure()));
  listen(window, ['resize'], (event) => {
    if (event.isTrusted && (size ?? measure()) === measure()) event.stopImmediatePropagation();
    size = measure();
  });
}

function interpose<Entry>(name: string, keep: (entries: Entry[], seen: WeakSet<object>) => Entry[]): void {
  onConstruct(
    name,
    () => undefined,
    (args) => {
      const callback = args[0];
      if (typeof callback !== 'function') return;
      const seen = new WeakSet();
      args[0] = (all: Entry[], observer: unknown): void => {
        const entries = keep(all, seen);
        if (entries.length === 0) return;
        const deliver = (): void => {
          noteActivity();
          callback.call(observer, entries, observer);
        };
        if (deferred) deferred.push(deliver);
        else deliver();
      };
    },
  );
}

export function watchObservers(): void {
  interpose<ResizeObserverEntry>('ResizeObserver', (entries) => entries);
  interpose<IntersectionObserverEntry>('IntersectionObserver', (entries, seen) =>
    entries.filter(({ target, isIntersecting }) => {
      if (isIntersecting) seen.add(target);
      return isIntersecting || !watching.touring || !seen.has(target);
    }),
  );
  // An observer's first report comes with the next frame, which settling must then wait for.
  wrap(ResizeObserver.prototype, 'observe', (original) => {
    watching.sizes = true;
    noteActivity();
    return original();
  });
  wrap(IntersectionObserver.prototype, 'observe', (original, _, [target]) => {
    watching.intersections = true;
    if (target instanceof Element) watching.observed.add(target);
    noteActivity();
    return original();
  });
  wrap(EventTarget.prototype, 'addEventListener', (original, target, [type]) => {
    if (type === 'scroll') watching.scrollTargets.add(target ?? window);
    // React listens to every event on its root.
    if (type === 'wheel' && !Object.keys(target ?? {}).some((key) => key.startsWith('_reactListening')))
      watching.wheelTargets.add(target ?? window);
    return original();
  });

  swallowWhileMuted(window, 'resize');
  if (isTopFrame) swallowIdleResizes();
  swallowWhileMuted(window, 'scroll');
  // The tour sends its own scroll events. The browser's would come at no fixed point of it.
  listen(
    window,
    ['scroll'],
    (event) => watching.touring && event.isTrusted && event.stopImmediatePropagation(),
  );
  if (window.visualViewport) swallowWhileMuted(window.visualViewport, 'resize');
  wrap(window, 'matchMedia', (original) => {
    const list = original() as MediaQueryList;
    swallowWhileMuted(list, 'change');
    return list;
  });
}

export function listensToScroll(targets: (EventTarget | null)[]): boolean {
  return targets.some(
    (target) =>
      target && (watching.scrollTargets.has(target) || (target as Partial<GlobalEventHandlers>).onscroll),
  );
}
