import { allElements } from './tree.js';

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
