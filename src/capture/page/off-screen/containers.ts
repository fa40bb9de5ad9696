// The parts of a page that show more when they are scrolled.
import { THE_PAGE } from '../../../model/off-screen.js';
import { overlaps } from '../../../model/rect.js';
import { isOpaque, isPinned } from '../dom/layers.js';
import { isTopFrame } from '../dom/natives.js';
import type { Outline } from '../dom/outline.js';
import { documentScroller, scrollAxes, viewportOverflowOwner } from '../dom/scroller.js';
import {
  ancestorsOf,
  boxOf,
  isSecretField,
  isShown,
  paintedChildren,
  screenBox,
  selectorOf,
} from '../dom/tree.js';
import { masked } from '../prepare/masks.js';
import type { FrameContainer } from '../protocol.js';
import { listensToScroll, watching } from '../watch/observers.js';
import type { Clipping } from './clipping.js';
import { scrollToUncover } from './hiding.js';
import { isRendered, type Piece } from './pieces.js';
import type { Sighting } from './sightings.js';

export interface FoundContainer extends FrameContainer {
  scroller: Element;
  /** For the page: the positions at which it shows what the screenshot does not. */
  stops?: number[];
}

/** The elements that scroll by themselves and that a visitor can get at. In a frame, its document is one. */
export function innerContainers(
  { clipping: boxes }: Outline,
  root: Element,
  clipping: Clipping,
  mayScroll: boolean,
): FoundContainer[] {
  const page = documentScroller();
  const isInner = (element: Element): boolean =>
    element !== page && element !== document.documentElement && element !== viewportOverflowOwner();
  const scrollers = [...(isTopFrame ? [] : [page]), ...boxes.filter(isInner)];
  return scrollers.flatMap((scroller): FoundContainer | [] => {
    const { x, y } = scrollAxes(scroller);
    const around = x || y ? [scroller, ...ancestorsOf(scroller)] : [];
    if (!around.includes(root) || around.some((box) => masked.has(box)) || isSecretField(scroller)) return [];
    const isPage = scroller === page;
    if (!isPage && (!isShown(scroller) || clipping.cutBox(scroller).boxes.length === 0)) return [];
    const box = isPage ? screenBox() : boxOf(scroller);
    const inside = elementsIn(isPage ? document.documentElement : scroller);
    const isWatched =
      mayScroll &&
      (listensToScroll(isPage ? [window, document] : [scroller]) ||
        inside.some((element) => element !== scroller && watching.observed.has(element)));
    return {
      scroller,
      selector: isPage ? 'the frame' : selectorOf(scroller),
      box,
      kind: isWatched ? 'watched' : 'inert',
    };
  });
}

function elementsIn(root: Element): Element[] {
  const elements = [root];
  for (const parent of elements) {
    if (masked.has(parent)) continue;
    for (const child of paintedChildren(parent))
      if (child instanceof Element && isRendered(child)) elements.push(child);
  }
  return elements;
}

/** The page as a scroll container, if it shows something on the way, or a fixed bar covers a part of its first screen. */
export function pageContainer(
  { fixed, sticky }: Outline,
  pieces: Piece[],
  passing: Sighting[],
): FoundContainer[] {
  const stops = passing.map(({ top }) => top);
  const low = [...fixed, ...sticky].filter(
    (bar) => isShown(bar) && bar.getBoundingClientRect().bottom > innerHeight / 4,
  );
  for (const cover of low.flatMap((bar) => [bar, ...bar.children])) {
    const stop = scrollToUncover(cover);
    if (stop === undefined || !isOpaque(cover)) continue;
    const box = cover.getBoundingClientRect();
    if (pieces.some(({ element }) => overlaps(element.getBoundingClientRect(), box) && !isPinned(element)))
      stops.push(stop);
  }
  if (stops.length === 0) return [];
  return [
    {
      scroller: documentScroller(),
      selector: THE_PAGE,
      box: screenBox(),
      kind: 'page',
      stops: [...new Set(stops)].sort((a, b) => a - b),
    },
  ];
}
