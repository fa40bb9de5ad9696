// How elements lie over each other, by the rules of CSS. Hit testing would work only on the screen.
import { ancestorsOf, isShown, parentOf } from './tree.js';

const PAINTS_CONTENT = /^(img|svg|canvas|video|iframe|embed|object)$/;

/** Whether an element takes the viewport's place for the fixed elements inside it. */
export function holdsFixed(element: Element): boolean {
  const style = getComputedStyle(element);
  const filters = element === document.documentElement ? [] : [style.filter, style.backdropFilter];
  return (
    [style.transform, style.translate, style.rotate, style.scale, style.perspective, ...filters].some(
      (value) => value && value !== 'none',
    ) ||
    /transform|perspective|filter|paint|layout|strict|content\b/.test(`${style.willChange} ${style.contain}`)
  );
}

/** Whether an element, or one around it, is fixed or sticky. */
export function isPinned(element: Element): boolean {
  return [element, ...ancestorsOf(element)].some((box) =>
    /fixed|sticky/.test(getComputedStyle(box).position),
  );
}

/** 0 to 1. */
export function alphaOf(color: string): number {
  return Number(/(?:^rgba\(.*,|\/) ([\d.e-]+)\)$/.exec(color)?.[1] ?? 1);
}

/** Whether an element or a pseudo-element fills its box with anything. */
export function paints(element: Element, pseudo?: string): boolean {
  const { backgroundColor, backgroundImage } = getComputedStyle(element, pseudo);
  return (
    (!pseudo && PAINTS_CONTENT.test(element.localName)) ||
    backgroundImage !== 'none' ||
    alphaOf(backgroundColor) > 0
  );
}

/** Whether nothing shows through an element's box. An image is taken to be opaque unless its format often is not. */
export function isOpaque(element: Element): boolean {
  const isFilled =
    alphaOf(getComputedStyle(element).backgroundColor) === 1 ||
    (element instanceof HTMLImageElement && /\.jpe?g\b/i.test(element.currentSrc));
  return (
    isFilled &&
    isShown(element) &&
    [element, ...ancestorsOf(element)].every((box) => getComputedStyle(box).opacity === '1')
  );
}

interface Layer {
  element: Element;
  level: number;
}

/** What is in the flow lies above negative levels, and below all that is positioned. */
const IN_FLOW = -0.5;

/** The stacking contexts around an element's content, outermost first, and then its own place in the last. */
function layersOf(element: Element): Layer[] {
  const layers: Layer[] = [{ element, level: IN_FLOW }];
  for (const box of [element, ...ancestorsOf(element)].slice(0, -1)) {
    if (box.matches(':modal, :popover-open')) return [{ element: box, level: Infinity }, ...layers];
    const { position, zIndex, opacity, isolation } = getComputedStyle(box);
    const parent = parentOf(box);
    const hasLevel =
      zIndex !== 'auto' &&
      (position !== 'static' || (parent && /flex|grid/.test(getComputedStyle(parent).display)));
    const isContext =
      hasLevel ||
      /fixed|sticky/.test(position) ||
      opacity !== '1' ||
      isolation === 'isolate' ||
      holdsFixed(box);
    if (isContext || (position !== 'static' && layers.length === 1))
      layers.unshift({ element: box, level: hasLevel ? Number(zIndex) : 0 });
  }
  return layers;
}

/** Whether the box of `upper` is painted after the content of `lower`. */
export function liesOver(upper: Element, lower: Element): boolean {
  const [a, b] = [layersOf(upper), layersOf(lower)];
  const index = a.findIndex((layer, at) => layer.element !== b[at]?.element || layer.level !== b[at].level);
  const [mine, theirs] = [a[index], b[index]];
  if (!mine || !theirs) return false;
  if (mine.level !== theirs.level) return mine.level > theirs.level;
  // In the flow, all backgrounds are painted before any text.
  if (mine.level === IN_FLOW && !PAINTS_CONTENT.test(upper.localName)) return false;
  return Boolean(theirs.element.compareDocumentPosition(mine.element) & Node.DOCUMENT_POSITION_FOLLOWING);
}

/** How much an element shows: its area within the page's width, by its opacity. */
export function prominenceOf(element: Element, pseudo?: string | null): number {
  const { opacity, visibility } = getComputedStyle(element, pseudo);
  const { left, right, height } = element.getBoundingClientRect();
  const width = Math.max(Math.min(right, innerWidth) - Math.max(left, 0), 0);
  return visibility === 'visible' ? Number(opacity) * width * height : 0;
}
