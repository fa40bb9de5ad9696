import type { Rect } from '../../../model/rect.js';
import { SLACK } from '../dom/scroller.js';
import { isSecretField, paintedChildren } from '../dom/tree.js';
import { imageName } from '../read/painting-styles.js';

/** A run of rendered text, a field's value, or an image. */
export interface Piece {
  element: Element;
  /** Missing where the element as a whole shows it. */
  node?: Text;
  /** For an image, its name. */
  text: string;
  /** For an image, its full address. */
  image?: string;
}

/** The children of these are fallbacks or data. */
const SHOWS_NO_CHILDREN =
  /^(canvas|video|audio|iframe|object|noscript|defs|symbol|title|desc|metadata|style|script)$/;
const SHOWS_NO_VALUE = /^(checkbox|radio|range|color|file|image|hidden)$/;

/** The pieces under an element, in the order of the page. `enters` may leave out an element with all that is in it. */
export function piecesIn(root: Element, enters: (element: Element) => boolean): Piece[] {
  const pieces: Piece[] = [];
  const add = (element: Element, raw: string, node?: Text): void => {
    const text = raw.replace(/[\s\u00ad\u200b\ufeff]+/g, ' ').trim();
    if (text) pieces.push({ element, node, text });
  };
  const visit = (element: Element): void => {
    const name = element.localName;
    if (SHOWS_NO_CHILDREN.test(name) || !isRendered(element) || !enters(element)) return;
    if (element instanceof HTMLImageElement) {
      if (element.currentSrc)
        pieces.push({ element, text: imageName(element.currentSrc), image: element.currentSrc });
    } else if (element instanceof HTMLInputElement || element instanceof HTMLTextAreaElement) {
      if (!isSecretField(element) && !SHOWS_NO_VALUE.test(element.type))
        add(element, element.value || element.placeholder);
    } else if (element instanceof HTMLSelectElement && !element.multiple && element.size <= 1) {
      add(element, element.selectedOptions[0]?.text ?? '');
    } else if (element instanceof HTMLOptionElement) add(element, element.text);
    else {
      const isClosed = element instanceof HTMLDetailsElement && !element.open;
      for (const child of paintedChildren(element)) {
        if (child instanceof Element) visit(child);
        else if (child instanceof Text && !isClosed) add(element, child.data, child);
      }
    }
  };
  visit(root);
  return pieces;
}

export function isRendered(element: Element): boolean {
  return element.checkVisibility() || getComputedStyle(element).display === 'contents';
}

/** One box for each line, less the margin that holds no ink. */
export function inkOf({ element, node }: Piece): Rect[] {
  const range = new Range();
  if (node) range.selectNodeContents(node);
  return [...(node ? range : element).getClientRects()]
    .filter(({ width, height }) => width > 0 && height > 0)
    .map(({ x, y, width, height }) => {
      const [side, cap] = [Math.min(SLACK, width / 4), node ? height / 4 : Math.min(SLACK, height / 4)];
      return { x: x + side, y: y + cap, width: width - 2 * side, height: height - 2 * cap };
    });
}
