import type { DomFingerprint, DomNode } from '../../../model/dom-fingerprint.js';
import { overlaps } from '../../../model/rect.js';
import type { Mask } from '../../../model/route.js';
import { penOf } from '../dom/bitmaps.js';
import { isSecretField, paintedChildren } from '../dom/tree.js';
import { DEV_TOOLBARS } from '../prepare/prepare.js';
import { declaredStyles } from './declared-styles.js';

const MAX_NODES = 100_000;
/** The attributes and properties of HTML elements that show without any style. */
const ATTRIBUTES =
  /^(type|placeholder|disabled|readonly|open|alt|dir|lang|start|reversed|(col|row)?span|width|height|size|rows|cols|multiple|min|max|low|high|optimum|label|v?align|bgcolor|border|cell.*|color|face|nowrap|controls|value)$/;
const PROPERTIES = ['value', 'checked', 'indeterminate', 'selectedIndex', 'scrollTop', 'scrollLeft'];
const FILES = ['currentSrc', 'poster'];

/** A file stands in it as `url("…")`, for Node to put its hash in. */
export function domFingerprint(masks: Mask[]): DomFingerprint {
  const declared = declaredStyles();
  const result: DomFingerprint = { nodes: [], general: declared.unreadable, isPartial: false };
  const add = (node: DomNode): number => result.nodes.push(node) - 1;
  const selectors = masks.flatMap((mask) =>
    'selector' in mask && CSS.supports(`selector(:is(${mask.selector}))`) ? mask.selector : [],
  );
  const rects = masks.flatMap((mask) => ('rect' in mask ? mask.rect : []));

  const visit = (element: Element, parent: number): void => {
    const { display, whiteSpace } = getComputedStyle(element);
    if (display === 'none' || element.matches(DEV_TOOLBARS)) return;
    if (result.nodes.length >= MAX_NODES) return void (result.isPartial = true);
    if (selectors.some((selector) => element.matches(selector)))
      return void add({ parent, tag: '#mask', facts: {} });
    const isCovered = rects.some((rect) => overlaps(rect, element.getBoundingClientRect()));
    const drawing = element instanceof HTMLCanvasElement && !isCovered ? drawingOf(element) : '';
    result.isPartial ||= drawing === undefined || /^(embed|object)$/.test(element.localName);
    const styles = declared.of(element);
    const index = add({
      parent,
      tag: element.localName,
      classes: element.getAttribute('class') ?? undefined,
      facts: {
        ...stylesOf(element, '', styles.get('')),
        ...(!isCovered && attributesOf(element)),
        ...(drawing && { drawing }),
      },
    });
    for (const pseudo of [...styles.keys()].sort()) {
      const isDrawn = /before|after/.test(pseudo)
        ? getComputedStyle(element, pseudo).content !== 'none'
        : pseudo;
      if (isDrawn) add({ parent: index, tag: pseudo, facts: stylesOf(element, pseudo, styles.get(pseudo)) });
    }
    for (const child of paintedChildren(element)) {
      if (child instanceof Element) visit(child, index);
      if (!(child instanceof Text) || isCovered) continue;
      const text = /pre|break/.test(whiteSpace) ? child.data : child.data.replace(/[ \t\r\n]+/g, ' ');
      if (text) add({ parent: index, tag: '#text', facts: { text } });
    }
  };

  visit(document.documentElement, -1);
  return result;
}

/** As written where the browser tells that, since a resolved `auto` follows from the fonts. */
function stylesOf(element: Element, pseudo: string, names: Iterable<string> = []): Record<string, string> {
  const resolved = getComputedStyle(element, pseudo);
  const typed = pseudo ? undefined : (element as Partial<Element>).computedStyleMap?.();
  // An animation's keyframes have entries that are no properties.
  const read = (name: string): string =>
    (name in resolved && typed?.getAll(name).join()) || resolved.getPropertyValue(name);
  return Object.fromEntries([...names].sort().map((name) => [name, read(name)]));
}

function attributesOf(element: Element): Record<string, string> {
  const isHtml = element instanceof HTMLElement;
  const isShown = (name: string): boolean =>
    isHtml ? ATTRIBUTES.test(name) : !/^(class|style|id|data-.*|aria-.*)$/.test(name);
  const own = element as unknown as Record<string, unknown>;
  const facts = [
    ...[...element.attributes]
      .filter(({ name }) => isShown(name))
      .map(({ name, value }) => [`@${name}`, value]),
    ...PROPERTIES.filter((name) => own[name]).map((name) => [`.${name}`, String(own[name])]),
    ...FILES.filter((name) => own[name]).map((name) => [`.${name}`, `url("${String(own[name])}")`]),
    ...(element.matches(':any-link, :focus') ? [['.state', String(element.matches(':focus'))]] : []),
  ];
  const isSecret = isSecretField(element);
  return Object.fromEntries(facts.filter(([name]) => !isSecret || !name?.endsWith('value'))) as Record<
    string,
    string
  >;
}

/** Nothing for one that cannot be read. */
function drawingOf(canvas: HTMLCanvasElement): string | undefined {
  try {
    const drawing = canvas.toDataURL();
    const blank = Object.assign(document.createElement('canvas'), {
      width: canvas.width,
      height: canvas.height,
    });
    penOf(blank);
    // One that WebGL has drawn on may read as blank.
    return drawing === blank.toDataURL() ? undefined : `url("${drawing}")`;
  } catch {
    return undefined;
  }
}
