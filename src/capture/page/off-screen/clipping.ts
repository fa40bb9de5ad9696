import { intersection, sizeOf, type Rect } from '../../../model/rect.js';
import { holdsFixed } from '../dom/layers.js';
import { isTopFrame } from '../dom/natives.js';
import { documentScroller, scrollAxes, viewportOverflowOwner } from '../dom/scroller.js';
import { ancestorsOf, parentOf } from '../dom/tree.js';

/** A box that cuts off what is inside it. */
interface Clipper {
  element: Element;
  /** Endless along an axis that it does not clip. */
  box: Rect;
  scrolls: { x: boolean; y: boolean };
}

export interface Cut {
  /** The share that is left, 0 to 1. */
  shown: number;
  reason?: 'clipped' | 'inside an area that scrolls' | 'beyond the picture';
  /** What is left of it. Where that is nothing, the container that must be scrolled, if there is one. */
  boxes: Rect[];
}

const ENDLESS = 1e8;
const STILL = { x: false, y: false };

/** Tells what of a box is left by the elements around it. It is good while nothing moves. */
export class Clipping {
  readonly #inside = new Map<Element, Clipper[]>();

  constructor(
    /** The screenshot, or the screen. */
    readonly bounds: Rect,
  ) {}

  /** For boxes that are the content of an element. */
  cutContent(element: Element, boxes: Rect[]): Cut {
    return this.#cut(boxes, this.#clippersInside(element));
  }

  cutBox(element: Element): Cut {
    return this.#cut([element.getBoundingClientRect()], this.#clippersAround(element));
  }

  /** The containers that scroll an element's content, innermost first. It may be one itself. */
  scrollersOver(element: Element): Element[] {
    return this.#clippersInside(element).flatMap(({ element: box, scrolls }) =>
      scrolls.x || scrolls.y ? box : [],
    );
  }

  #cut(whole: Rect[], clippers: Clipper[]): Cut {
    const page = documentScroller();
    const edge = { element: page, box: this.bounds, scrolls: isTopFrame ? STILL : scrollAxes(page) };
    let cut: Cut = { shown: 1, boxes: whole };
    if (sizeOf(whole) === 0) return { shown: 0, reason: 'clipped', boxes: [] };
    for (const clipper of [...clippers, edge]) {
      const { box, scrolls } = clipper;
      const boxes = cut.boxes.map((part) => intersection(part, box)).filter((part) => sizeOf([part]) > 0);
      const kept = sizeOf(boxes) / sizeOf(cut.boxes);
      if (kept > 0.999) continue;
      const reach = {
        ...box,
        ...(scrolls.x && { x: -ENDLESS, width: 2 * ENDLESS }),
        ...(scrolls.y && { y: -ENDLESS, height: 2 * ENDLESS }),
      };
      const scrollsMore = sizeOf(cut.boxes.map((part) => intersection(part, reach))) > sizeOf(boxes) * 1.001;
      const reason = scrollsMore
        ? 'inside an area that scrolls'
        : clipper === edge
          ? 'beyond the picture'
          : 'clipped';
      if (kept === 0 && !scrollsMore) return { shown: 0, reason, boxes: [] };
      cut = {
        shown: cut.shown * kept,
        reason: scrollsMore ? reason : (cut.reason ?? reason),
        boxes:
          kept > 0
            ? boxes
            : [intersection(box, clipper === edge ? box : clipper.element.getBoundingClientRect())],
      };
    }
    return cut;
  }

  #clippersInside(element: Element): Clipper[] {
    let clippers = this.#inside.get(element);
    if (!clippers)
      this.#inside.set(element, (clippers = [...ownClippers(element), ...this.#clippersAround(element)]));
    return clippers;
  }

  /** A positioned element escapes the boxes between itself and the one that it is placed in. */
  #clippersAround(element: Element): Clipper[] {
    const { position } = getComputedStyle(element);
    if (position === 'fixed' && element.matches(':modal, :popover-open')) return [];
    const holder = /fixed|absolute/.test(position)
      ? ancestorsOf(element).find(
          (box) =>
            holdsFixed(box) || (position === 'absolute' && getComputedStyle(box).position !== 'static'),
        )
      : parentOf(element);
    return holder ? this.#clippersInside(holder) : [];
  }
}

function ownClippers(element: Element): Clipper[] {
  const style = getComputedStyle(element);
  // The usual ways to keep text for screen readers alone.
  if (
    /^rect\(([01]px,? ?){4}\)/.test(style.getPropertyValue('clip')) ||
    /^(inset\((50|100)%\)|circle\(0)/.test(style.clipPath)
  )
    return [{ element, box: { x: 0, y: 0, width: 0, height: 0 }, scrolls: STILL }];
  if (style.overflow === 'visible' || /^(inline|contents)$/.test(style.display)) return [];
  if (element === document.documentElement || element === viewportOverflowOwner()) return [];
  const { x, y, width, height } = element.getBoundingClientRect();
  const box = {
    ...(style.overflowX === 'visible' ? { x: -ENDLESS, width: 2 * ENDLESS } : { x, width }),
    ...(style.overflowY === 'visible' ? { y: -ENDLESS, height: 2 * ENDLESS } : { y, height }),
  };
  return [{ element, box, scrolls: scrollAxes(element) }];
}
