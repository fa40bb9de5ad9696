// Notes what the page shows on the way while it is scrolled through, so that `OffScreenReader` can tell what has gone again.
import { overlaps } from '../../../model/rect.js';
import type { Mask } from '../../../model/route.js';
import { isPinned } from '../dom/layers.js';
import { outline } from '../dom/outline.js';
import { scrollAnimations } from '../dom/scroller.js';
import { allRoots, ancestorsOf, isShown, screenBox, selectorOf } from '../dom/tree.js';
import type { Undo } from '../dom/undo.js';
import { traits } from '../watch/pending.js';
import { Clipping } from './clipping.js';
import { isTransparent } from './hiding.js';
import { inkOf, piecesIn, type Piece } from './pieces.js';

export interface Sighting {
  /** Missing for a bar that only changed its look. */
  piece?: Piece;
  element: Element;
  selector: string;
  /** The scroll position. */
  top: number;
  /** Where the element was on the page. */
  y: number;
}

/** Enough for a long page whose every part is revealed by script. */
const MAX_SIGHTINGS = 5000;

let sightings: Sighting[] = [];
/** Elements whose text goes on changing while nothing scrolls, as a countdown's does. */
let restless = new WeakSet<Element>();

export interface Lookout {
  /** Call it at each stop, once the page has reacted. */
  look(): void;
  /** The page is back at the top. What changes from now on does so by itself. */
  rest(): void;
  end(): void;
}

export function startLookout(scroller: Element, masks: Mask[], undo: Undo, warnings: Set<string>): Lookout {
  const changed = new Set<Element>();
  const restyled = new Set<Element>();
  /** The elements whose `style` has changed while the page was scrolled, and those of them that were then seen in a bar. */
  const inlineStyled = new Set<Element>();
  const styledInBars = new Set<Element>();
  const noted = new WeakMap<Element, Set<string>>();
  let isResting = false;
  const note = (records: MutationRecord[]): void => {
    for (const { target, type, attributeName, oldValue } of records) {
      const element = target instanceof Element ? target : target.parentElement;
      if (!element || (attributeName && oldValue === element.getAttribute(attributeName))) continue;
      changed.add(element);
      if (isResting && type !== 'attributes') restless.add(element);
      if (attributeName === 'class') restyled.add(element);
      if (attributeName === 'style') inlineStyled.add(element);
    }
  };
  const observer = new MutationObserver(note);
  for (const root of allRoots())
    observer.observe(root, { subtree: true, childList: true, characterData: true, attributeOldValue: true });
  undo.add(() => {
    observer.disconnect();
    [sightings, restless] = [[], new WeakSet()];
  });

  const isNew = (element: Element, what: string): boolean => {
    const known = noted.get(element) ?? new Set<string>();
    if (known.has(what)) return false;
    if (sightings.length >= MAX_SIGHTINGS) {
      warnings.add(
        `The page shows more than ${MAX_SIGHTINGS} new texts while it is scrolled. Further ones are checked only if the screenshot shows them.`,
      );
      return false;
    }
    noted.set(element, known.add(what));
    return true;
  };
  const add = (element: Element, piece?: Piece): void => {
    const top = scroller.scrollTop;
    const y = element.getBoundingClientRect().y + top;
    sightings.push({ piece, element, selector: selectorOf(element), top, y });
  };

  return {
    look() {
      note(observer.takeRecords());
      for (const { effect } of scrollAnimations())
        changed.add((effect as KeyframeEffect).target ?? document.body);
      const clipping = new Clipping(screenBox());
      const isMasked = maskTest(masks, scroller.scrollTop);
      const entered = new Set<Element>();
      const enters = (element: Element): boolean =>
        !entered.has(element) && Boolean(entered.add(element)) && mayBeOnScreen(element);
      for (const root of changed) {
        if (!root.isConnected) changed.delete(root);
        for (const piece of piecesIn(root, enters)) {
          const { element, text } = piece;
          if (noted.get(element)?.has(text) || isTransparent(piece) || isMasked(element)) continue;
          if (clipping.cutContent(element, inkOf(piece)).shown > 0 && isNew(element, text))
            add(element, piece);
        }
      }
      for (const bar of restyled.size > 0 ? barsAmong(restyled) : []) {
        if (isOnScreen(bar) && !isMasked(bar) && isNew(bar, '')) add(bar);
      }
      restyled.clear();
      for (const element of inlineStyled)
        if (isOnScreen(element) && isPinned(element) && !isMasked(element)) styledInBars.add(element);
      inlineStyled.clear();
    },
    rest() {
      note(observer.takeRecords());
      isResting = true;
    },
    end() {
      note(observer.takeRecords());
      observer.disconnect();
      warnOfUnpictured([...styledInBars]);
    },
  };
}

function isOnScreen(element: Element): boolean {
  return isShown(element) && overlaps(element.getBoundingClientRect(), screenBox());
}

/** Only a new text or a new class of a bar gets a scroll screenshot. A progress bar's `style` differs at every position. */
function warnOfUnpictured(styled: Element[]): void {
  // Back at the top, text that is still on the screen is in the screenshot, and gets no scroll screenshot.
  const pictured = sightings.filter(({ piece, element }) => !piece || !isOnScreen(element));
  const isSighted = (element: Element): boolean =>
    pictured.some((sighting) => sighting.element.contains(element) || element.contains(sighting.element));
  const unpictured = styled.find((element) => !isSighted(element));
  if (!unpictured) return;
  traits.baselineWarnings.add(
    `A script sets the style of ${selectorOf(unpictured)} while the page is scrolled, and no scroll screenshot is taken for that. Check its look with a state that scrolls.`,
  );
}

/** A class on the body restyles a bar as well as one on the bar itself. */
function barsAmong(restyled: Set<Element>): Element[] {
  if (![document.documentElement, document.body].some((root) => restyled.has(root)))
    return [...restyled].filter((element) => /fixed|sticky/.test(getComputedStyle(element).position));
  const { fixed, sticky } = outline();
  return [...fixed, ...sticky];
}

/** A box with no height, or less than its content, may have its content anywhere. */
function mayBeOnScreen(element: Element): boolean {
  const { top, height } = element.getBoundingClientRect();
  return height === 0 || (top < innerHeight && top + Math.max(height, element.scrollHeight) > 0);
}

/** Masks are painted only for the screenshot, so here they are matched by hand. */
function maskTest(masks: Mask[], scrolled: number): (element: Element) => boolean {
  const covers = (mask: Mask, element: Element): boolean => {
    if ('rect' in mask)
      return [0, scrolled].some((moved) =>
        overlaps({ ...mask.rect, y: mask.rect.y - moved }, element.getBoundingClientRect()),
      );
    try {
      return [element, ...ancestorsOf(element)].some((box) => box.matches(mask.selector));
    } catch {
      // `prepare` reports a bad selector.
      return false;
    }
  };
  return (element) => masks.some((mask) => covers(mask, element));
}

/** What was seen on the way and is not in the screenshot. `isShownNow` tells that of a piece of the prepared page. */
export function passingSightings(pieces: Piece[], isShownNow: (piece: Piece) => boolean): Sighting[] {
  if (sightings.length === 0) return [];
  const byElement = new Map<Element, Piece[]>();
  for (const piece of pieces) byElement.set(piece.element, [...(byElement.get(piece.element) ?? []), piece]);
  return sightings.filter(({ piece, element, y }) => {
    if (!piece) return true;
    if (restless.has(element)) return false;
    const shown = (byElement.get(element) ?? []).filter(isShownNow);
    if (shown.some(({ text }) => text === piece.text)) return false;
    // A number that counts up when it comes into view is in the screenshot as it ends.
    const hasStayed =
      shown.length > 0 &&
      !isPinned(element) &&
      Math.abs(element.getBoundingClientRect().y - y) < innerHeight / 4;
    return !hasStayed;
  });
}
