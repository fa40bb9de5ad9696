// Elements with equal content hashes look the same, so they need no screenshots. Different hashes prove nothing.
import { isSecretField, paintedChildren } from '../dom/tree.js';
import { WEB_FONTS } from '../protocol.js';
import { imageName } from '../read/painting-styles.js';

export interface ContentHash {
  /** Missing if an element draws what cannot be read, such as a canvas. */
  hash?: string;
  /** The addresses of the files that the elements show. */
  assets: string[];
}

/** Past this, screenshots are the quicker way to know. */
const MAX_ELEMENTS = 2000;
const UNREADABLE = /^(canvas|video|iframe|embed|object)$/;
/** Whatever paints, and does not show in the boxes. */
const PROPERTIES =
  `color background background-blend-mode opacity visibility display position z-index overflow
  font-family font-size font-weight font-style font-stretch font-variant font-feature-settings font-variation-settings
  line-height letter-spacing word-spacing text-align text-indent text-transform text-decoration text-underline-offset
  text-shadow text-overflow text-emphasis white-space direction writing-mode tab-size -webkit-text-fill-color -webkit-text-stroke
  -webkit-text-security padding border-width border-style border-color border-radius border-image border-collapse outline
  outline-offset box-shadow column-rule filter backdrop-filter mix-blend-mode clip clip-path mask transform rotate scale
  object-fit object-position image-rendering list-style appearance accent-color color-scheme counter-reset
  counter-increment vertical-align align-items justify-content`.split(/\s+/);
const OF_DRAWINGS =
  'fill fill-opacity fill-rule stroke stroke-width stroke-opacity stroke-dasharray stroke-dashoffset stroke-linecap stroke-linejoin'.split(
    ' ',
  );
/** A pseudo-element has no box to read. */
const OF_PSEUDOS = [...PROPERTIES, 'content', 'inset', 'width', 'height', 'margin', 'translate'];

/** `origin` is the corner that boxes are measured from. */
export function contentHashOf(elements: Element[], origin: { x: number; y: number }): ContentHash {
  if (elements.length > MAX_ELEMENTS || elements.some(({ localName }) => UNREADABLE.test(localName)))
    return { assets: [] };
  const assets = new Set<string>();
  const text = elements
    .map((element) => lookOf(element, origin))
    .join('\n')
    .replace(/url\("((?:[^"\\]|\\.)*)"\)/g, (whole, url: string) => {
      if (/^(data:|#)/.test(url)) return whole;
      assets.add(url.replace(/#.*/, ''));
      return imageName(url);
    });
  const usesWebFont = [...document.fonts].some(
    ({ status, family }) =>
      status === 'loaded' && text.toLowerCase().includes(family.replaceAll('"', '').toLowerCase()),
  );
  return { hash: hashOf(text), assets: [...assets, ...(usesWebFont ? [WEB_FONTS] : [])] };
}

function lookOf(element: Element, origin: { x: number; y: number }): string {
  const read = (style: CSSStyleDeclaration, names: string[]): string =>
    names.map((name) => style.getPropertyValue(name)).join();
  const style = getComputedStyle(element);
  const { x, y, width, height } = element.getBoundingClientRect();
  const parts: unknown[] = [
    element.localName,
    x - origin.x,
    y - origin.y,
    width,
    height,
    read(style, PROPERTIES),
  ];
  for (const child of paintedChildren(element)) parts.push(child instanceof Text ? child.data : '|');
  for (const pseudo of ['::before', '::after']) {
    const generated = getComputedStyle(element, pseudo);
    if (generated.content !== 'none') parts.push(read(generated, OF_PSEUDOS));
  }
  if (style.display === 'list-item')
    parts.push(
      read(getComputedStyle(element, '::marker'), ['color', 'content', 'font']),
      element.getAttribute('value'),
    );
  if (element instanceof HTMLImageElement)
    parts.push(element.currentSrc && `url("${element.currentSrc}")`, element.naturalWidth || element.alt);
  if (element instanceof SVGElement) parts.push(read(style, OF_DRAWINGS), drawingOf(element));
  if (/^(input|textarea|select|option|progress|meter|ol)$/.test(element.localName)) {
    const { value, checked, indeterminate, selected, disabled, type, placeholder, max, start } =
      element as HTMLInputElement & HTMLOptionElement & HTMLOListElement;
    parts.push(
      isSecretField(element) ? value.length : value,
      checked,
      indeterminate,
      selected,
      disabled,
      type,
      placeholder,
      max,
      start,
    );
    if (placeholder) parts.push(getComputedStyle(element, '::placeholder').color);
  }
  return parts.join(' ');
}

/** A shape is in its attributes, and `<use>` shows one from elsewhere. */
function drawingOf(element: SVGElement): string {
  const own = [...element.attributes].map(({ name, value }) => `${name}=${value}`).join();
  const { href } = element as Partial<SVGUseElement>;
  const link = href?.baseVal ?? '';
  if (link.startsWith('#')) return own + document.getElementById(link.slice(1))?.outerHTML;
  return link && URL.canParse(link, document.baseURI) && element.localName !== 'a'
    ? `${own} url("${new URL(link, document.baseURI).href}")`
    : own + (element.querySelector('defs')?.outerHTML ?? '');
}

/** 64 bits, from two lanes that multiply and rotate. `crypto.subtle` is missing on plain HTTP. */
export function hashOf(text: string): string {
  let [low, high] = [0x811c9dc5, text.length];
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    low = Math.imul(low ^ code, 0x01000193);
    high = Math.imul(((high << 13) | (high >>> 19)) ^ code, 0x85ebca6b);
  }
  return [low, high].map((lane) => (lane >>> 0).toString(16).padStart(8, '0')).join('');
}
