import { isPinned } from '../dom/layers.js';
import { isTopFrame } from '../dom/natives.js';
import { mainScroller, scrollAndTell, scrollAnimations, scrollTo } from '../dom/scroller.js';
import { findAll } from '../dom/tree.js';
import { startLookout } from '../off-screen/sightings.js';
import { listensToScroll, watching } from '../watch/observers.js';
import type { Settling, SettleStep } from './step.js';
import type { TimersStep } from './timers.js';

/** A page that grows this often when its end is reached is an endless feed. */
const MAX_FEED_LOADS = 10;
/** Page time at each stop, which outlasts the usual throttling of scroll handlers. */
export const STOP_MS = 250;
/** Past the tallest page that can be captured, there is no point in going on. */
const MAX_TOUR_HEIGHT = 65_000;

/** Scrolls through the page and back, for what it loads or reveals on the way. */
export function scrollTour({ options, warnings, undo }: Settling, timers: TimersStep): SettleStep {
  function* stops(scroller: Element): Generator<void> {
    const { scrollTop, scrollLeft } = scroller;
    const stopAt = (top: number): void => {
      timers.allow(STOP_MS);
      scrollAndTell(scroller, top);
    };
    undo.add(() => {
      watching.touring = false;
      scrollTo(scroller, scrollTop, scrollLeft);
    });

    watching.touring = true;
    const lookout = startLookout(scroller, options.masks, undo, warnings);
    for (let loads = 0, top = 0; ; loads++) {
      const end = Math.min(scroller.scrollHeight, MAX_TOUR_HEIGHT) - scroller.clientHeight;
      if (top >= end) break;
      if (loads > MAX_FEED_LOADS) {
        warnings.add(
          `The page keeps growing, like an endless feed. Scrolling stopped at the limit of ${MAX_FEED_LOADS} loads.`,
        );
        break;
      }
      while (top < end) {
        yield stopAt((top = Math.min(top + Math.ceil(scroller.clientHeight * 0.9), end)));
        lookout.look();
      }
      // What loads at the end may do so behind a timer.
      yield timers.reopen();
      lookout.look();
    }
    const keepRevealed = recordAttributes();
    yield stopAt(0);
    lookout.rest();
    yield timers.reopen();
    lookout.end();
    keepRevealed();
    yield;
  }

  let tour: Generator<void> | undefined;
  return {
    name: 'scrolling',
    work() {
      // It is asked anew until there is a tour, since a page may be short or unwatched at first.
      const scroller = options.tour && isTopFrame && !tour && scrollerToTour();
      if (scroller) tour = stops(scroller);
      return tour !== undefined && !tour.next().done;
    },
  };
}

/** Nothing if there is nowhere to scroll, or the page would not notice. */
function scrollerToTour(): Element | undefined {
  const scroller = mainScroller();
  const listens = listensToScroll([window, document, document.body, scroller]);
  // A frame may have observers of its own, and a scroll timeline moves only when a frame is drawn.
  watching.intersections ||= findAll('iframe').length > 0 || scrollAnimations().length > 0;
  const canScroll = scroller.scrollHeight > scroller.clientHeight || scroller.scrollTop !== 0;
  return canScroll && (listens || watching.intersections) ? scroller : undefined;
}

/** Some pages hide again what they revealed when it leaves the screen. The returned function undoes that. */
function recordAttributes(): () => void {
  const records: MutationRecord[] = [];
  const observer = new MutationObserver((seen) => records.push(...seen));
  observer.observe(document, { subtree: true, attributeFilter: ['class', 'style'], attributeOldValue: true });
  return () => {
    records.push(...observer.takeRecords());
    observer.disconnect();
    const wasHidden = (element: HTMLElement): boolean =>
      element.getBoundingClientRect().top >= innerHeight * 0.75 &&
      [element, ...element.querySelectorAll('*')].some(isFaded) &&
      !isPinned(element);
    const hidden = new Set(
      [...new Set(records.map(({ target }) => target as HTMLElement))].filter(wasHidden),
    );
    for (const { target, attributeName, oldValue } of records.reverse()) {
      if (!hidden.has(target as HTMLElement)) continue;
      if (attributeName === 'style') (target as HTMLElement).style.cssText = oldValue ?? '';
      else (target as Element).setAttribute('class', oldValue ?? '');
    }
  };
}

function isFaded(element: Element): boolean {
  const { opacity, visibility, transform } = getComputedStyle(element);
  return Number(opacity) < 1 || visibility !== 'visible' || transform !== 'none';
}
