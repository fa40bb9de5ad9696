// Runs in the page, from its own text, so it uses nothing outside itself.
import type { PageFinding } from '../../index.js';

export interface Edges {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** A run of text that shows. */
export interface Words {
  element: Element;
  text: string;
  lines: Edges[];
}

export interface PageTools {
  blocksOthers: boolean;
  /** Those that are rendered and not masked. */
  elements: Element[];
  words: Words[];
  styleOf(element: Element): CSSStyleDeclaration;
  /** The element and those around it. */
  lineOf(element: Element): Element[];
  /** The boxes that cut an element's content, the nearest first, each with the part of it that shows. */
  clippersOf(element: Element): { element: Element; edges: Edges; scrolls: boolean }[];
  within(a: Edges, b: Edges): Edges;
  areaOf(edges: Edges): number;
  nameOf(element: Element): string;
  finding(kind: string, element: Element, message: string, edges?: Edges): PageFinding;
}

export function pageTools({ ignore, blocksOthers }: { ignore: string[]; blocksOthers: boolean }): PageTools {
  const styles = new Map<Element, CSSStyleDeclaration>();
  const styleOf = (element: Element): CSSStyleDeclaration =>
    styles.get(element) ??
    (styles.set(element, getComputedStyle(element)).get(element) as CSSStyleDeclaration);
  const lineOf = (element: Element): Element[] => {
    const parent =
      element.assignedSlot ?? element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host;
    return parent ? [element, ...lineOf(parent)] : [element];
  };
  const skipped = [
    ...ignore,
    'astro-dev-toolbar',
    'nextjs-portal',
    '#nuxt-devtools-container',
    'svg *',
    'select *',
    'textarea *',
  ].join();
  const elements: Element[] = [];
  const visit = (parent: ParentNode): void => {
    for (const element of parent.children) {
      if (
        element.matches(skipped) ||
        styleOf(element).display === 'none' ||
        Number(styleOf(element).opacity) < 0.1
      )
        continue;
      if (element.checkVisibility({ visibilityProperty: true })) elements.push(element);
      visit(element);
      if (element.shadowRoot) visit(element.shadowRoot);
    }
  };
  visit(document.documentElement);

  const within = (a: Edges, b: Edges): Edges => ({
    left: Math.max(a.left, b.left),
    top: Math.max(a.top, b.top),
    right: Math.min(a.right, b.right),
    bottom: Math.min(a.bottom, b.bottom),
  });
  const areaOf = ({ left, top, right, bottom }: Edges): number =>
    Math.max(right - left, 0) * Math.max(bottom - top, 0);
  const clippersOf: PageTools['clippersOf'] = (start) => {
    const clippers = [];
    let escapes = '';
    for (const element of lineOf(start)) {
      const { overflowX, overflowY, position, display, transform, clip, clipPath } = styleOf(element);
      // What is positioned is not cut by the boxes between it and the one that it is placed in.
      if (escapes && transform === 'none' && (escapes === 'fixed' || position === 'static')) continue;
      escapes = /absolute|fixed/.test(position) ? position : '';
      if (/^(html|body)$/.test(element.localName)) break;
      const box = element.getBoundingClientRect();
      if (clip.startsWith('rect(') || /^inset\((50|100)%/.test(clipPath))
        clippers.push({ element, edges: { ...box.toJSON(), right: box.left } as Edges, scrolls: false });
      if ((overflowX === 'visible' && overflowY === 'visible') || /^(inline|contents)$/.test(display))
        continue;
      const [cutsX, cutsY] = [overflowX !== 'visible', overflowY !== 'visible'];
      const edges = {
        left: cutsX ? box.left : -1e9,
        right: cutsX ? box.right : 1e9,
        top: cutsY ? box.top : -1e9,
        bottom: cutsY ? box.bottom : 1e9,
      };
      const scrolls =
        (/auto|scroll/.test(overflowX) && element.scrollWidth > element.clientWidth) ||
        (/auto|scroll/.test(overflowY) && element.scrollHeight > element.clientHeight);
      clippers.push({ element, edges, scrolls });
    }
    return clippers;
  };

  const range = document.createRange();
  const words = elements.flatMap((element) =>
    [...element.childNodes].flatMap((node) => {
      const { color, fontSize } = styleOf(element);
      if (
        !(node instanceof Text) ||
        !/[\p{L}\p{N}]/u.test(node.data) ||
        /^rgba\(.*, 0\)$/.test(color) ||
        element.localName === 'textarea'
      )
        return [];
      range.setStart(node, node.data.search(/\S/));
      range.setEnd(node, node.data.trimEnd().length);
      // A line's box is taller than its letters.
      const lines = [...range.getClientRects()].map(({ left, right, top, height }) => {
        const spare = Math.max(height - parseFloat(fontSize) * 0.7, 0) / 2;
        return { left, right, top: top + spare, bottom: top + height - spare };
      });
      return {
        element,
        text: node.data.trim(),
        lines: lines.filter((line) => areaOf(line) > 0 && line.right + scrollX > 0),
      };
    }),
  );

  const captionOf = (element: Element): string =>
    (element.textContent?.trim() || element.getAttribute('alt') || element.getAttribute('aria-label') || '')
      .replace(/\s+/g, ' ')
      .slice(0, 40);
  const nameOf = (element: Element): string =>
    element.localName +
    (element.id
      ? `#${element.id}`
      : [...element.classList]
          .slice(0, 2)
          .map((name) => `.${name}`)
          .join('')) +
    (captionOf(element) && ` "${captionOf(element)}"`);
  const finding: PageTools['finding'] = (
    kind,
    element,
    message,
    { left, top, right, bottom } = element.getBoundingClientRect(),
  ) => ({
    key: `${kind} ${element.localName} ${captionOf(element)}`,
    message,
    element: nameOf(element),
    box: { x: left + scrollX, y: top + scrollY, width: right - left, height: bottom - top },
  });
  return { blocksOthers, elements, words, styleOf, lineOf, clippersOf, within, areaOf, nameOf, finding };
}
