// What a page shows to selectors and to its reader, from its first moment on.
import type { Coverage } from '../../../model/coverage.js';
import { listen, wrap } from '../dom/natives.js';
import { isSecretField, shadowRootOf } from '../dom/tree.js';
import { MAX_QUOTED, noteAddressOf, reads, unwatched, watchFileReads } from './file-reads.js';

/** Past this many names or words, nothing is told. */
const MAX_ENTRIES = 20_000;
const WORDS = /[\w-]{6,}/g;
/** Elements whose text and address are drawn only if a rule displays them. */
const UNSHOWN_ELEMENT = /^(script|style|link)$/;
/** Attributes whose values are left out of the words: they are long or many, and name no script or stylesheet. */
const UNSHOWN_ATTRIBUTE = /^(style|class|d)$/;
/** Methods that parse HTML and may make shadow roots, such as `setHTMLUnsafe`. Those that browsers add later match too. */
const PARSES_HTML = /^(?!getHTML$|insertAdjacentHTML$).*HTML|^write|^transformTo/;
const EVERYTHING = {
  subtree: true,
  childList: true,
  attributeOldValue: true,
  characterDataOldValue: true,
};

const names = new Set<string>();
const words = new Set<string>();
const exact = new Set<string>();
const observed = new WeakSet<Node>();
const observer = new MutationObserver((records) => unwatched(() => noteRecords(records)));
let firstWidth: number | undefined;
let isWatching = false;
let anyRuleMatters = false;
let anyByteMatters = false;
let namesEncoding = false;
/** Only then may styles be read. Earlier, the read could start a transition. */
let isLastLook = false;

export function watchCoverage(): void {
  isWatching = true;
  firstWidth = innerWidth;
  observe(document);
  listen(window, ['resize'], () => {
    if (innerWidth !== firstWidth) firstWidth = undefined;
  });
  watchHiddenTrees();
  watchFileReads();
  // A worklet runs scripts out of sight, like a worker.
  wrap(window.Worklet?.prototype, 'addModule', giveUp);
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
  unwatched(() => {
    noteRecords(observer.takeRecords());
    isLastLook = true;
    noteTree(document);
    isLastLook = false;
  });
  const isTooMuch = Math.max(names.size, words.size) > MAX_ENTRIES || reads.quoted.size > MAX_QUOTED;
  if (anyByteMatters || reads.sizes || isTooMuch || document.characterSet.startsWith('UTF-16'))
    return undefined;
  const isPlain = firstWidth === innerWidth && matchMedia(`screen and (width: ${innerWidth / 16}em)`).matches;
  return {
    names: anyRuleMatters || reads.rules ? undefined : [...names],
    width: isPlain ? innerWidth : undefined,
    words: [...words],
    exact: [...exact],
    readAddresses: reads.anyAddress ? undefined : [...reads.addresses].filter((url) => /^https?:/.test(url)),
    readsStacks: reads.stacks,
    defaultsToUtf8: document.characterSet === 'UTF-8' && !namesEncoding,
    quoted: [...reads.quoted],
  };
}

function giveUp(original: () => unknown): unknown {
  anyByteMatters = true;
  return original();
}

/** Only a shadow root from `attachShadow` can be watched. The parser and `cloneNode` make others, which may be closed. */
function watchHiddenTrees(): void {
  wrap(Element.prototype, 'attachShadow', (attach) => {
    const root = attach() as ShadowRoot;
    anyByteMatters ||= root.clonable;
    return observe(root);
  });
  const transformer = window.XSLTProcessor?.prototype ?? {};
  const owners: object[] = [
    Element.prototype,
    ShadowRoot.prototype,
    Document.prototype,
    Document,
    transformer,
  ];
  for (const owner of owners)
    for (const key of Object.getOwnPropertyNames(owner))
      if (PARSES_HTML.test(key) && Object.getOwnPropertyDescriptor(owner, key)?.value)
        wrap(owner as Record<string, unknown>, key, giveUp);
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
  if (typeof element.localName !== 'string' || !(element.attributes instanceof NamedNodeMap)) {
    anyByteMatters = true;
    return;
  }
  names.add(element.localName.toLowerCase());
  for (const { localName, value } of element.attributes) noteAttribute(element, localName, value);
  if (element instanceof HTMLInputElement || element instanceof HTMLTextAreaElement)
    noteWords(isSecretField(element) ? '' : element.value);
  if (UNSHOWN_ELEMENT.test(element.localName)) noteFileElement(element);
  const shadow = shadowRootOf(element);
  if (!shadow) return;
  anyByteMatters ||= !observed.has(shadow);
  noteTree(shadow);
}

function noteFileElement(element: Element): void {
  if (element instanceof HTMLScriptElement && element.integrity) exact.add(element.src);
  if (element instanceof HTMLLinkElement && element.integrity) exact.add(element.href);
  if (element instanceof HTMLScriptElement && /importmap/i.test(element.type)) {
    // With an import map, the address in an `import` need not be the one that is loaded.
    reads.anyAddress = true;
    anyByteMatters ||= /integrity|\\u/.test(element.text);
  }
  // An element that is displayed may draw its text, and its address through `attr()`.
  if (isLastLook && getComputedStyle(element).display !== 'none') {
    noteAddressOf(element);
    anyRuleMatters ||= element.localName === 'style';
  }
}

function noteAttribute(element: Element, name: string, value: string): void {
  names.add(`[${name.toLowerCase()}`);
  if (names.size > MAX_ENTRIES) return;
  namesEncoding ||= name === 'charset' && element.localName !== 'meta' && !/^utf-8$/i.test(value);
  anyByteMatters ||= name === 'integrity' && value !== '' && !element.getAttribute(name);
  // The elements of another file may be styled here, and cannot be read.
  anyRuleMatters ||= name === 'href' && element instanceof SVGUseElement && /^[^#]/.test(value);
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
