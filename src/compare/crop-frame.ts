import { grown, intersection, overlaps, union, type Rect } from '../model/rect.js';

/** What a crop is to show. */
export interface CropSubject {
  /** The box of what changed. Missing if it is all that differs. */
  box?: Rect;
  /** The screenshot that has it, if only one does. `box` is then in that one, and otherwise in the later one. */
  onlyIn?: 'before' | 'after';
}

/** Enough of the surroundings to tell where on the page it is. */
const MARGIN = 48;
const SMALLEST = { width: 400, height: 160 };
/** A box up to this size is shown whole. Of a larger one, such as a paragraph or the body, only what differs is. */
const SMALL_BOX = { width: 640, height: 400 };
/** Of a change that goes on down the page, the start is shown. */
const MAX_FOCUS_HEIGHT = 700;
/** How far from its box an element may paint, as with a shadow. */
const REACH = 24;

/** The parts of the changed regions that lie at a box. */
export function changedPartsAt(box: Rect, regions: Rect[]): Rect[] {
  const reach = grown(box, REACH);
  return regions.filter((region) => overlaps(region, reach)).map((region) => intersection(region, reach));
}

/** The part of a screenshot in which a change can be seen, without its surroundings. */
export function focusOf({ box, onlyIn }: CropSubject, regions: Rect[], screenshot: Rect): Rect {
  const own = box && box.width * box.height > 0 && overlaps(box, screenshot) ? [box] : [];
  const parts = own.flatMap((one) => changedPartsAt(one, regions));
  const isSmall = own.every(({ width, height }) => width <= SMALL_BOX.width && height <= SMALL_BOX.height);
  // A cause with no changed pixel of its own has moved other things.
  const nearest = regions.toSorted((a, b) => Math.abs(a.y - (box?.y ?? 0)) - Math.abs(b.y - (box?.y ?? 0)));
  const choices = [
    onlyIn ? own : [],
    isSmall && parts.length > 0 ? [...own, ...parts] : parts,
    box ? nearest.slice(0, 1) : regions,
    own,
  ];
  const shown = choices.find((rects) => rects.length > 0) ?? [screenshot];
  const top = Math.min(...shown.map(({ y }) => y));
  const focus = shown.filter(({ y }) => y < top + MAX_FOCUS_HEIGHT).reduce(union);
  return { ...focus, height: Math.min(focus.height, MAX_FOCUS_HEIGHT) };
}

/** A focus with its surroundings, inside the screenshot. */
export function frameAround(focus: Rect, screenshot: Rect): Rect {
  const span = (start: number, length: number, least: number, limit: number): [number, number] => {
    const size = Math.min(Math.max(Math.ceil(length) + 2 * MARGIN, least), limit);
    return [Math.min(Math.max(Math.round(start + (length - size) / 2), 0), limit - size), size];
  };
  const [x, width] = span(focus.x, focus.width, SMALLEST.width, screenshot.width);
  const [y, height] = span(focus.y, focus.height, SMALLEST.height, screenshot.height);
  return { x, y, width, height };
}
