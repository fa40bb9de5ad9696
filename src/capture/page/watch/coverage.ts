// What a page shows to selectors, and what it reads of its own files, from its first moment on.
import type { Coverage } from '../../../model/coverage.js';
import { cutLater } from '../cuts.js';
import { wrap, wrapGetters } from '../dom/natives.js';
import { isSecretField, shadowRootOf } from '../dom/tree.js';

/** Past this many names or words, nothing is told. */
const MAX_ENTRIES = 20_000;
const MAX_QUOTED = 200;
const QUOTE_LENGTH = 80;
const WORDS = /[\w-]{6,}/g;
/** Attributes and elements that load a file, and do not show its name. */
const UNSHOWN_ATTRIBUTE = /^(src|srcset|poster|style|class|d)$|-url$/;
const UNSHOWN_ELEMENT = /^(script|style|link)$/;
const EVERYTHING = {
  subtree: true,
  childList: true,
  attributeOldValue: true,
  characterDataOldValue: true,
};

const names = new Set<string>();
const words = new Set<string>();
const exact = new Set<string>();
const modules = new Set<string>();
const quoted = new Set<string>();
const observed = new WeakSet<Node>();
const observer = new MutationObserver(noteRecords);
let firstWidth: number | undefined;
let isWatching = false;
let anyRuleMatters = false;
let anyByteMatters = false;

export function watchCoverage(): void {
  isWatching = true;
  firstWidth = innerWidth;
  observe(document);
  wrap(Element.prototype, 'attachShadow', (attach) => observe(attach() as ShadowRoot));

  const touch = (original: () => unknown, sheet: unknown): unknown => {
    const { href, ownerNode } = sheet as CSSStyleSheet;
    anyRuleMatters ||= Boolean(href ?? (ownerNode as HTMLElement | null)?.dataset?.viteDevId);
    return original();
  };
  wrapGetters(CSSStyleSheet.prototype, ['cssRules', 'rules'], touch);
  for (const method of ['insertRule', 'deleteRule', 'addRule', 'removeRule'] as const)
    wrap(CSSStyleSheet.prototype, method, touch);
  wrapGetters(
    PerformanceResourceTiming.prototype,
    ['transferSize', 'encodedBodySize', 'decodedBodySize'],
    (original) => ((anyByteMatters = true), original()),
  );
  wrap(Function.prototype, 'toString', (original) => {
    const source = original() as string;
    if (!source.includes('[native code]') && quoted.size <= MAX_QUOTED)
      quoted.add(cutLater(source, QUOTE_LENGTH));
    return source;
  });
  for (const context of [CanvasRenderingContext2D, window.OffscreenCanvasRenderingContext2D])
    for (const method of ['fillText', 'strokeText'] as const)
      wrap(context?.prototype, method, (original, _, [text]) => {
        if (typeof text === 'string') noteWords(text);
        return original();
      });
}

/** Nothing if the page was not watched, or may depend on any byte of its files. */
export function coverage(): Omit<Coverage, 'idle'> | undefined {
  if (!isWatching) return undefined;
  noteRecords(observer.takeRecords());
  noteTree(document);
  if (anyByteMatters || Math.max(names.size, words.size) > MAX_ENTRIES || quoted.size > MAX_QUOTED)
    return undefined;
  const isPlain = firstWidth === innerWidth && matchMedia(`screen and (width: ${innerWidth / 16}em)`).matches;
  return {
    names: anyRuleMatters ? undefined : [...names],
    width: isPlain ? innerWidth : undefined,
    words: [...words],
    exact: [...exact],
    modules: [...modules],
    quoted: [...quoted],
  };
}

function observe<Root extends Node>(root: Root): Root {
  observed.add(root);
  observer.observe(root, EVERYTHING);
  return root;
}

/** What is added is still there at the end, unless it turns up here as removed or as an old value. */
function noteRecords(records: MutationRecord[]): void {
  for (const { type, target, attributeName, oldValue, removedNodes } of records) {
    if (type === 'childList') {
      for (const node of removedNodes) if (node instanceof Element || isShownIn(target)) noteTree(node);
    } else if (attributeName) noteAttribute(target as Element, attributeName, oldValue ?? '');
    else if (isShownIn(target.parentNode)) noteWords(oldValue ?? '');
  }
}

function isShownIn(parent: Node | null): boolean {
  return !(parent instanceof Element && UNSHOWN_ELEMENT.test(parent.localName));
}

function noteTree(root: Node): void {
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_ELEMENT | NodeFilter.SHOW_TEXT);
  for (let node: Node | null = root; node; node = walker.nextNode()) {
    if (node instanceof Element) noteElement(node);
    else if (node instanceof Text && isShownIn(node.parentNode)) noteWords(node.data);
  }
}

function noteElement(element: Element): void {
  // A form's fields take the place of its properties of the same name.
  if (typeof element.localName !== 'string' || !(element.attributes instanceof NamedNodeMap))
    return void (anyByteMatters = true);
  names.add(element.localName.toLowerCase());
  for (const { localName, value } of element.attributes) noteAttribute(element, localName, value);
  if (element instanceof HTMLInputElement || element instanceof HTMLTextAreaElement)
    noteWords(isSecretField(element) ? '' : element.value);
  if (element instanceof HTMLScriptElement && element.integrity) exact.add(element.src);
  if (element instanceof HTMLLinkElement && element.integrity) exact.add(element.href);
  if (element instanceof HTMLScriptElement && element.type === 'module') modules.add(element.src);
  if (element instanceof HTMLScriptElement && element.type === 'importmap')
    anyByteMatters ||= element.text.includes('integrity');
  // The elements of another file may be styled here, and cannot be read.
  if (element instanceof SVGUseElement) anyRuleMatters ||= /^[^#]/.test(element.href.baseVal);
  const shadow = shadowRootOf(element);
  if (!shadow) return;
  anyRuleMatters ||= !observed.has(shadow);
  noteTree(shadow);
}

function noteAttribute(element: Element, name: string, value: string): void {
  names.add(`[${name.toLowerCase()}`);
  if (names.size > MAX_ENTRIES) return;
  if (name === 'id') names.add(`#${value.toLowerCase()}`);
  if (name === 'class') for (const one of value.toLowerCase().split(/[\t\n\f\r ]+/)) names.add(`.${one}`);
  const isHidden =
    element instanceof HTMLInputElement && (element.type === 'hidden' || isSecretField(element));
  if (!UNSHOWN_ATTRIBUTE.test(name) && isShownIn(element) && element.localName !== 'meta' && !isHidden)
    noteWords(value);
}

function noteWords(text: string): void {
  if (words.size <= MAX_ENTRIES) for (const word of text.match(WORDS) ?? []) words.add(word);
}
