// Scrolls a container from stop to stop, for Node to capture.
import { contains, intersection, type Rect } from '../../../model/rect.js';
import { quietly } from '../dom/activity.js';
import { nextFrame } from '../dom/natives.js';
import { keepScroll, mainScroller, scrollAndTell, scrollAxes, scrollTo } from '../dom/scroller.js';
import { boxOf, snapped } from '../dom/tree.js';
import { Undo } from '../dom/undo.js';
import { MAX_SCROLL_SCREENSHOTS } from '../protocol.js';
import { watching } from '../watch/observers.js';
import type { FoundContainer } from './containers.js';
import { Clipping } from './clipping.js';

/** Stops overlap, so that what a sticky header hides at one shows at another. */
const STRIDE = 0.8;

const scrolling = new Undo();
let start: { container: FoundContainer; top: number; left: number } | undefined;

/** Names the position, or gives nothing if there is no such stop. `giveTime` lets the page's timers react. */
export function scrollToStop(
  container: FoundContainer,
  stop: number,
  giveTime: () => void,
): string | undefined {
  const scroller = container.stops ? mainScroller() : container.scroller;
  if (start?.container !== container) begin(container, scroller);
  const place = container.stops
    ? container.stops.map((top) => ({ top, left: 0 }))[stop]
    : stopsOf(scroller)[stop];
  if (!place) return undefined;
  const { top, left } = place;
  if (container.kind === 'inert') scrollTo(scroller, top, left);
  else {
    giveTime();
    scrollAndTell(scroller, top, left);
  }
  return [left !== 0 && `x ${left}`, (top !== 0 || left === 0) && `y ${top}`].filter(Boolean).join(', ');
}

function begin(container: FoundContainer, scroller: Element): void {
  start = { container, top: scroller.scrollTop, left: scroller.scrollLeft };
  const wasTouring = watching.touring;
  watching.touring = true;
  scrolling.add(() => (watching.touring = wasTouring));
  if (container.kind !== 'inert')
    scrolling.add(() => scrollAndTell(scroller, scroller.scrollTop, scroller.scrollLeft));
  keepScroll(scroller, scrolling);
  if (getComputedStyle(scroller).scrollSnapType !== 'none')
    quietly(() => scrolling.restyle(scroller, { 'scroll-snap-type': 'none' }));
}

/** Every position but the one in the screenshot. They are worked out at each stop, since a list may grow on the way. */
function stopsOf(scroller: Element): { top: number; left: number }[] {
  const { scrollTop, scrollLeft, scrollWidth, scrollHeight, clientWidth, clientHeight } = scroller;
  // Positions are negative where the content runs right to left or bottom up.
  scrollTo(scroller, -scrollHeight, -scrollWidth);
  const [firstTop, firstLeft] = [scroller.scrollTop, scroller.scrollLeft];
  scrollTo(scroller, scrollTop, scrollLeft);
  const along = (scrolls: boolean, now: number, first: number, whole: number, part: number): number[] => {
    if (!scrolls) return [now];
    const stride = Math.max(Math.floor(part * STRIDE), 1);
    return Array.from({ length: Math.ceil((whole - part) / stride) + 1 }, (_, index) =>
      Math.round(first + Math.min(index * stride, whole - part)),
    );
  };
  const { x, y } = scrollAxes(scroller);
  return along(y, scrollTop, firstTop, scrollHeight, clientHeight)
    .slice(0, MAX_SCROLL_SCREENSHOTS + 2)
    .flatMap((top) =>
      along(x, scrollLeft, firstLeft, scrollWidth, clientWidth).map((left) => ({ top, left })),
    )
    .filter(({ top, left }) => top !== start?.top || left !== start.left);
}

/** A container inside another is first scrolled into view. */
export function clipOfStop({ scroller }: FoundContainer, screenshot: Rect): Rect {
  let inner = scroller;
  for (const outer of new Clipping(screenshot).scrollersOver(scroller).slice(1)) {
    const [own, around] = [inner.getBoundingClientRect(), outer.getBoundingClientRect()];
    inner = outer;
    if (contains(around, own)) continue;
    keepScroll(outer, scrolling);
    scrollTo(outer, outer.scrollTop + own.y - around.y, outer.scrollLeft + own.x - around.x);
  }
  const [box = boxOf(scroller)] = new Clipping(screenshot).cutBox(scroller).boxes;
  return intersection(snapped(box), screenshot);
}

export async function leaveStops(): Promise<void> {
  start = undefined;
  scrolling.run();
  // The browser tells of a scroll with the next frame, which must come while the page is still prepared, and so gets no scroll events.
  await nextFrame();
}
