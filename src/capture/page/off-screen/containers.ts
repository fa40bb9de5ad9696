// The parts of a page that show more when they are scrolled.
import { contains, grown, overlaps } from '../../../model/rect.js';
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
import { hashOf, contentHashOf } from './content-hash.js';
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
    const opening = grown(box, -1);
    const hidden = inside.filter(
      (element) =>
        element === scroller || !contains(opening, element.getBoundingClientRect()) || spills(element),
    );
    const { hash, assets } = isWatched ? { hash: undefined, assets: [] } : contentHashOf(hidden, box);
    return {
      scroller,
      selector: isPage ? 'the frame' : selectorOf(scroller),
      box,
      contentHash: hash && hashOf([hash, scroller.scrollWidth, scroller.scrollHeight].join()),
      assets,
      kind: isWatched ? 'watched' : 'inert',
    };
  });
}

/** Text can run out of a box that is itself in full view. */
function spills(element: Element): boolean {
  return element.scrollWidth > element.clientWidth || element.scrollHeight > element.clientHeight;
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
  const contentHashes = passing.map(({ contentHash }) => contentHash);
  const low = [...fixed, ...sticky].filter(
    (bar) => isShown(bar) && bar.getBoundingClientRect().bottom > innerHeight / 4,
  );
  for (const cover of low.flatMap((bar) => [bar, ...bar.children])) {
    const stop = scrollToUncover(cover);
    if (stop === undefined || !isOpaque(cover)) continue;
    const box = cover.getBoundingClientRect();
    const under = [...new Set(pieces.map(({ element }) => element))].filter(
      (element) => overlaps(element.getBoundingClientRect(), box) && !isPinned(element),
    );
    if (under.length === 0) continue;
    stops.push(stop);
    contentHashes.push(
      contentHashOf(
        [...new Set(under.flatMap((element) => [element, ...ancestorsOf(element).slice(0, 2)]))],
        box,
      ),
    );
  }
  if (stops.length === 0) return [];
  return [
    {
      scroller: documentScroller(),
      selector: 'the page',
      box: screenBox(),
      contentHash: contentHashes.every(({ hash }) => hash)
        ? hashOf([...stops, ...contentHashes.map(({ hash }) => hash)].join())
        : undefined,
      assets: [...new Set(contentHashes.flatMap(({ assets }) => assets))],
      kind: 'page',
      stops: [...new Set(stops)].sort((a, b) => a - b),
    },
  ];
}
