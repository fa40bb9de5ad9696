import { overlaps } from '../../../model/rect.js';
import type { Bar } from '../../../model/off-screen.js';
import { holdsFixed, paints } from '../dom/layers.js';
import type { Outline } from '../dom/outline.js';
import { documentScroller, SLACK, viewportOverflowOwner } from '../dom/scroller.js';
import { ancestorsOf, boxOf, hasText, isShown, screenBox, selectorOf } from '../dom/tree.js';

/** The fixed and sticky elements that show something, and really stay in place while something scrolls. */
export function stickingBars({ fixed, sticky }: Outline): Bar[] {
  const pageScrolls = documentScroller().scrollHeight > innerHeight + SLACK;
  const staysFixed = (element: Element): boolean =>
    pageScrolls &&
    overlaps(element.getBoundingClientRect(), screenBox()) &&
    !ancestorsOf(element).some(holdsFixed);
  return [...fixed.filter(staysFixed), ...sticky.filter(sticks)]
    .filter((element) => isShown(element) && showsAnything(element))
    .map((element) => ({ selector: selectorOf(element), box: boxOf(element) }));
}

/** A sticky element needs an edge to stick to, room in its parent, and a nearest scroll container that does scroll. */
function sticks(element: Element): boolean {
  const { top, bottom, left, right } = getComputedStyle(element);
  const around = ancestorsOf(element).filter((box) => getComputedStyle(box).display !== 'contents');
  const container = around.find(
    (box) =>
      box !== document.documentElement &&
      box !== viewportOverflowOwner() &&
      /auto|scroll|hidden/.test(getComputedStyle(box).overflow),
  );
  const scroller = container ?? documentScroller();
  const parent = element.closest('table') ?? around[0] ?? scroller;
  const own = element.getBoundingClientRect();
  const room =
    parent === container
      ? { width: parent.scrollWidth, height: parent.scrollHeight }
      : parent.getBoundingClientRect();
  const hasEdge = (...edges: string[]): boolean => edges.some((edge) => edge !== 'auto');
  return (
    (hasEdge(top, bottom) &&
      room.height > own.height + SLACK &&
      scroller.scrollHeight > scroller.clientHeight + SLACK) ||
    (hasEdge(left, right) &&
      room.width > own.width + SLACK &&
      scroller.scrollWidth > scroller.clientWidth + SLACK)
  );
}

/** Apps keep empty fixed boxes ready for toasts and dialogs. */
function showsAnything(bar: Element): boolean {
  return [bar, ...bar.querySelectorAll('*')].some(
    (element) => isShown(element) && (hasText(element) || paints(element)),
  );
}
