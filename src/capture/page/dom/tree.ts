import type { Rect } from '../../../model/rect.js';
import { cutLater } from '../cuts.js';
import { structuralChanges, watchActivity } from './activity.js';
import { wrap } from './natives.js';

const shadowRoots = new WeakMap<Element, ShadowRoot>();
let known = { at: -1, elements: [] as Element[], roots: [] as (Document | ShadowRoot)[] };

function adopt(host: Element, root: ShadowRoot): ShadowRoot {
  if (!shadowRoots.has(host)) watchActivity(root);
  shadowRoots.set(host, root);
  return root;
}

export function trackShadowRoots(): void {
  wrap(Element.prototype, 'attachShadow', (attach, host) => adopt(host, attach() as ShadowRoot));
}

/** Closed ones too. */
export function shadowRootOf(element: Element): ShadowRoot | undefined {
  return shadowRoots.get(element) ?? (element.shadowRoot ? adopt(element, element.shadowRoot) : undefined);
}

function offScreen(): typeof known {
  if (known.at === structuralChanges()) return known;
  const roots: (Document | ShadowRoot)[] = [document];
  const elements: Element[] = [];
  for (const root of roots) {
    for (const element of root.querySelectorAll('*')) {
      elements.push(element);
      const shadow = shadowRootOf(element);
      if (shadow) roots.push(shadow);
    }
  }
  return (known = { at: structuralChanges(), elements, roots });
}

export function allElements(): Element[] {
  return offScreen().elements;
}

export function allRoots(): (Document | ShadowRoot)[] {
  return offScreen().roots;
}

/** `querySelectorAll` through shadow roots. */
export function findAll<Found extends Element = HTMLElement>(selector: string): Found[] {
  return allRoots().flatMap((root) => [...root.querySelectorAll<Found>(selector)]);
}

/** The parent in the tree as it is painted. */
export function parentOf(element: Element): Element | undefined {
  return element.assignedSlot ?? element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host;
}

export function paintedChildren(element: Element): Node[] {
  const assigned = element instanceof HTMLSlotElement ? element.assignedNodes() : [];
  return assigned.length > 0 ? assigned : [...(shadowRootOf(element) ?? element).childNodes];
}

export function ancestorsOf(element: Element): Element[] {
  const parent = parentOf(element);
  return parent ? [parent, ...ancestorsOf(parent)] : [];
}

/** In whole pixels. */
export function boxOf(element: Element): Rect {
  return snapped(element.getBoundingClientRect());
}

export function snapped({ x: left, y: top, width, height }: Rect): Rect {
  const [x, y] = [Math.max(Math.floor(left), 0), Math.max(Math.floor(top), 0)];
  return { x, y, width: Math.ceil(left + width) - x, height: Math.ceil(top + height) - y };
}

export function isShown(element: Element): boolean {
  const { width, height } = element.getBoundingClientRect();
  return (
    width > 0 && height > 0 && element.checkVisibility({ visibilityProperty: true, opacityProperty: true })
  );
}

/** Such as `div#cart` or `button.buy`. */
export function describe(element: Element): string {
  return (
    element.localName +
    (element.id ? `#${element.id}` : element.classList[0] ? `.${element.classList[0]}` : '')
  );
}

/** Without the query, which may hold a secret. */
export function describeUrl(url: string): string {
  return cutLater(url.replace(location.origin, '').replace(/[?#].*/, ''), 200);
}

/** Up to three steps, such as `nav#side > ul > li.item`. */
export function selectorOf(element: Element): string {
  const steps = [describe(element)];
  for (let box = element; !box.id && steps.length < 3;) {
    const parent = parentOf(box);
    if (!parent || /^(body|html)$/.test(parent.localName)) break;
    steps.unshift(describe((box = parent)));
  }
  return cutLater(steps.join(' > '), 200);
}

export function hasText(element: Element): boolean {
  return paintedChildren(element).some((node) => node instanceof Text && node.data.trim() !== '');
}

/** A "show password" button changes the type, but not what the field is for. */
export function isSecretField(element: Element): boolean {
  return (
    (element instanceof HTMLInputElement || element instanceof HTMLTextAreaElement) &&
    /passw|one-time|cc-/i.test([element.type, element.name, element.id, element.autocomplete].join())
  );
}

export function screenBox(): Rect {
  return { x: 0, y: 0, width: innerWidth, height: innerHeight };
}
