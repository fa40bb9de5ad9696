import { watching } from '../watch/observers.js';
import { allElements, allRoots, hasText, isShown, paintedChildren } from './tree.js';
import type { Undo } from './undo.js';

/** Overflow of this many pixels comes from rounding, and shows nothing. */
export const SLACK = 2;
/** How deep in the body the box that holds a page may lie. */
const MAX_WRAPPERS = 5;

export function documentScroller(): Element {
  return document.scrollingElement ?? document.documentElement;
}

/** The element that scrolls in place of the document, as `<main>` does in an app shell. */
export function innerScroller(): Element | undefined {
  if (documentScroller().scrollHeight > innerHeight * 1.25) return undefined;
  const area = (element: Element): number => element.clientWidth * element.clientHeight;
  return allElements()
    .filter(
      (element) =>
        element !== document.documentElement &&
        element.clientHeight >= innerHeight * 0.5 &&
        element.clientWidth >= innerWidth * 0.4 &&
        element.scrollHeight > element.clientHeight + 1 &&
        /auto|scroll/.test(getComputedStyle(element).overflowY) &&
        isOnScreen(element),
    )
    .sort((a, b) => area(b) - area(a))[0];
}

/** A closed drawer is as large as the page's main part, but lies beside the screen. */
function isOnScreen(element: Element): boolean {
  const { left, width } = element.getBoundingClientRect();
  const middle = left + width / 2;
  return middle > 0 && middle < innerWidth && element.checkVisibility({ visibilityProperty: true });
}

export function scrollTo(element: Element, top: number, left = 0): void {
  element.scrollTo({ top, left, behavior: 'instant' });
}

/** The body hands its overflow to the viewport, unless the root has one of its own. */
export function viewportOverflowOwner(): Element {
  const { documentElement: root, body } = document;
  return body && getComputedStyle(root).overflow === 'visible' ? body : root;
}

/** The axes along which a visitor can scroll an element. Libraries that draw scrollbars hide the overflow, and listen to the wheel. */
export function scrollAxes(element: Element): { x: boolean; y: boolean } {
  const isPage = element === documentScroller();
  const { overflowX, overflowY } = getComputedStyle(isPage ? viewportOverflowOwner() : element);
  const allows = (overflow: string): boolean =>
    isPage
      ? !/hidden|clip/.test(overflow)
      : /auto|scroll/.test(overflow) || (overflow === 'hidden' && watching.wheelTargets.has(element));
  return {
    x: allows(overflowX) && element.scrollWidth > element.clientWidth + SLACK,
    y: allows(overflowY) && element.scrollHeight > element.clientHeight + SLACK,
  };
}

/**
 * The box of the screen's size that holds the page and cuts it off: under a scroll lock, or where a script
 * moves the content in place of the browser. The document's own overflow cuts nothing off a screenshot.
 */
export function pageClipper(): Element | undefined {
  const pageScrolls = documentScroller().scrollHeight > innerHeight + SLACK;
  const candidates: Element[] = [];
  const collect = (element: Element | null, depth: number): void => {
    if (!element || depth > MAX_WRAPPERS || element.scrollHeight <= innerHeight + SLACK) return;
    candidates.push(element);
    for (const child of element.children) collect(child, depth + 1);
  };
  for (const child of document.body?.children ?? []) collect(child, 1);
  return [...(document.body ? [document.body] : []), ...candidates].find((element) => {
    const { position, overflowY } = getComputedStyle(element);
    const { top, width, height } = element.getBoundingClientRect();
    const isFixed = position === 'fixed';
    if (width < innerWidth * 0.6 || (pageScrolls && !isFixed) || !isOnScreen(element)) return false;
    const cutsOff =
      /hidden|clip/.test(overflowY) &&
      element !== viewportOverflowOwner() &&
      Math.abs(top + height - innerHeight) <= SLACK;
    // A page that is as tall as what it cuts off scrolls only to drive it.
    const isDriven =
      pageScrolls && Math.abs(documentScroller().scrollHeight - element.scrollHeight) < innerHeight / 2;
    const isPage = pageScrolls
      ? isDriven
      : element === document.body || isWheeled(element) || hasOverlay(element);
    return (
      isPage &&
      (cutsOff || (isFixed && !pageScrolls && !/auto|scroll/.test(overflowY))) &&
      hasTextBelowScreen(element)
    );
  });
}

/** Whether a script scrolls an element by the wheel. */
export function isWheeled(element: Element): boolean {
  return [window, document, element, ...element.children].some((target) => watching.wheelTargets.has(target));
}

function hasOverlay(locked: Element): boolean {
  return allElements().some(
    (element) =>
      element !== locked &&
      !element.contains(locked) &&
      getComputedStyle(element).position === 'fixed' &&
      isShown(element),
  );
}

/** What is positioned there, such as a closed sheet, is out of sight on purpose. */
function hasTextBelowScreen(root: Element): boolean {
  const isBelow = (element: Element, depth: number): boolean => {
    const { position, overflowY } = getComputedStyle(element);
    const { top, bottom } = element.getBoundingClientRect();
    if (position === 'fixed' || (position === 'absolute' && (depth > 1 || top >= innerHeight - SLACK)))
      return false;
    if (overflowY !== 'visible' && bottom <= innerHeight + SLACK) return false;
    if (top >= innerHeight && isShown(element) && (hasText(element) || element.localName === 'img'))
      return true;
    return hasBelow(element, depth + 1);
  };
  const hasBelow = (parent: Element, depth: number): boolean =>
    paintedChildren(parent).some((child) => child instanceof Element && isBelow(child, depth));
  return hasBelow(root, 1);
}

/** What a visitor scrolls to read the page. */
export function mainScroller(): Element {
  const clipper = documentScroller().scrollHeight > innerHeight + SLACK ? undefined : pageClipper();
  return innerScroller() ?? clipper ?? documentScroller();
}

/** Scrolls, and tells the page at once. The browser's own event would come at no fixed point of page time. */
export function scrollAndTell(scroller: Element, top: number, left = 0): void {
  scrollTo(scroller, top, left);
  const isDocument = scroller === documentScroller();
  (isDocument ? document : scroller).dispatchEvent(new Event('scroll', { bubbles: isDocument }));
}

export function keepScroll(scroller: Element, undo: Undo): void {
  const { scrollTop, scrollLeft } = scroller;
  undo.add(() => scrollTo(scroller, scrollTop, scrollLeft));
}

/** The animations that move with a scroll position, not with time. */
export function scrollAnimations(): Animation[] {
  return allRoots()
    .flatMap((root) => root.getAnimations())
    .filter(
      ({ timeline, effect }) =>
        timeline && !(timeline instanceof DocumentTimeline) && effect instanceof KeyframeEffect,
    );
}
