import type { Rect } from '../../../model/rect.js';
import { findAll, shadowRootOf } from '../dom/tree.js';
import type { Undo } from '../dom/undo.js';
import type { MaskSize, MaskSizes } from '../protocol.js';

const PAINT = '#ff00ff';

/** The elements that are painted over while the page is prepared. */
export const masked = new Set<Element>();

/**
 * Paints over the elements that a selector matches. Each is held at the size that it had in the baseline,
 * so that what varies inside it does not move the rest of the page. Throws on a bad selector.
 */
export function maskElements(selector: string, known: MaskSizes, undo: Undo): MaskSize[] {
  const elements = findAll(selector).filter((element) => element.getClientRects().length > 0);
  const stored = Object.hasOwn(known, selector) ? known[selector] : undefined;
  for (const element of elements) {
    if (getComputedStyle(element).display === 'inline') undo.restyle(element, { display: 'inline-block' });
  }
  const sizes = elements.map((element, index) => {
    const { width, height } = getComputedStyle(element);
    return stored?.[index] ?? { width, height };
  });
  elements.forEach((element, index) => paintOver(element, sizes[index] as MaskSize, undo));
  return sizes;
}

function paintOver(element: HTMLElement, { width, height }: MaskSize, undo: Undo): void {
  masked.add(element);
  undo.add(() => masked.delete(element));
  // A shape inside a drawing has no background to paint.
  if (element instanceof SVGElement && element.ownerSVGElement)
    return undo.restyle(element, { display: 'none' });
  undo.restyle(element, {
    ...{ width, 'min-width': width, 'max-width': width, height, 'min-height': height, 'max-height': height },
    background: PAINT,
    'border-color': PAINT,
    'content-visibility': 'hidden',
    // For what that does not hide: table parts, form controls and, in some browsers, images.
    color: 'transparent',
    'text-shadow': 'none',
    appearance: 'none',
    overflow: 'hidden',
    'object-fit': 'none',
    'object-position': '-100000px 0',
    ...(getComputedStyle(element).display.startsWith('table-') && { 'font-size': '0' }),
  });
  for (const child of [...element.children, ...(shadowRootOf(element)?.children ?? [])]) {
    // Cells that were taken out of the layout would collapse their row.
    if (getComputedStyle(child).display.startsWith('table-')) undo.restyle(child, { visibility: 'hidden' });
    else undo.restyle(child, { display: 'none' });
  }
}

export function maskRect(rect: Rect, undo: Undo): void {
  const cover = document.createElement('routeproof-mask');
  layOver(cover, rect, undo);
  cover.style.background = PAINT;
}

/** Puts an element of ours over a rectangle of the document, above even a modal dialog. */
export function layOver(cover: HTMLElement, { x, y, width, height }: Rect, undo: Undo): void {
  cover.style.cssText =
    `all: initial; display: block; position: absolute; z-index: 2147483647;` +
    `left: ${x}px; top: ${y}px; width: ${width}px; height: ${height}px`;
  document.documentElement.append(cover);
  masked.add(cover);
  undo.add(() => {
    masked.delete(cover);
    cover.remove();
  });
  if (document.querySelector(':modal, :popover-open')) {
    cover.popover = 'manual';
    cover.showPopover();
  }
}
