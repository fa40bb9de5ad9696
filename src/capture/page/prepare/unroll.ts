import type { OffScreenContent } from '../../../model/off-screen.js';
import {
  documentScroller,
  innerScroller,
  isWheeled,
  keepScroll,
  pageClipper,
  scrollAxes,
  scrollTo,
  SLACK,
} from '../dom/scroller.js';
import { ancestorsOf } from '../dom/tree.js';
import type { Undo } from '../dom/undo.js';

/** Lays out at full height what scrolls in place of the document, or is locked. Gives how the page scrolls for a visitor. */
export function unrollPage(undo: Undo): OffScreenContent['scrolling'] {
  const inner = innerScroller();
  if (inner) return (unroll(inner, undo), 'free');
  const page = documentScroller();
  const isTall = page.scrollHeight > innerHeight + SLACK;
  const clipper = pageClipper();
  const scrolls = scrollAxes(page).y || (clipper !== undefined && isWheeled(clipper));
  if (clipper) {
    const { scrollHeight } = clipper;
    unroll(clipper, undo, isTall ? [] : ancestorsOf(clipper));
    undo.restyle(document.documentElement, {
      'min-height': `${Math.max(scrollHeight, page.scrollHeight)}px`,
    });
  }
  return scrolls ? 'free' : isTall || clipper ? 'locked' : 'none';
}

/** Makes an app shell as tall as the content that scrolls inside it. The viewport keeps its size. */
function unroll(scroller: Element, undo: Undo, around = ancestorsOf(scroller)): void {
  const hidden = scroller.scrollHeight - scroller.clientHeight;
  const heightOf = (element: Element): number => parseFloat(getComputedStyle(element).height);
  const boxes = [scroller, ...around].map((element) => [element, heightOf(element) + hidden] as const);
  // A child that is sized by the scroller would grow along with it.
  const children = [...scroller.children].map((element) => [element, heightOf(element)] as const);
  keepScroll(scroller, undo);
  for (const [element, height] of children) {
    if (height >= scroller.clientHeight / 4)
      undo.restyle(element, { 'min-height': `${height}px`, 'max-height': `${height}px` });
  }
  for (const [element, height] of boxes) undo.restyle(element, { 'min-height': `${height}px` });
  scrollTo(scroller, 0);
}
