// What a page's scripts learn about its files, other than by running and applying them.
import { cutLater } from '../cuts.js';
import { listen, rulesOf, wrap, wrapGetters } from '../dom/natives.js';

const QUOTE_LENGTH = 80;
export const MAX_QUOTED = 200;
const NATIVE_SOURCE = /^function [^(]*\(\) \{\s*\[native code\]\s*\}$/;
/** Vite's preloader starts with this query. It then reads the address of each link, only to add none twice. */
const VITE_PRELOADER = 'meta[property=csp-nonce]';
const VITE_STYLE = 'style[data-vite-dev-id]';

export const reads = {
  addresses: new Set<string>(),
  anyAddress: false,
  /** The starts of the functions whose source was read. */
  quoted: new Set<string>(),
  rules: false,
  sizes: false,
  stacks: false,
};

let isOwnRead = false;
let isPreloading = false;

/** Runs code of the runtime, whose reads are not the page's. */
export function unwatched<Value>(read: () => Value): Value {
  const before = isOwnRead;
  isOwnRead = true;
  try {
    return read();
  } finally {
    isOwnRead = before;
  }
}

export function watchFileReads(): void {
  watchAddresses();
  watchRules();
  watchStacks();
  const noteSizes = after(() => (reads.sizes = true));
  const timing = PerformanceResourceTiming.prototype;
  wrapGetters(timing, ['transferSize', 'encodedBodySize', 'decodedBodySize'], noteSizes);
  wrap(timing, 'toJSON', noteSizes);
  wrap(Function.prototype, 'toString', (original) => {
    const source = original() as string;
    if (!NATIVE_SOURCE.test(source) && reads.quoted.size <= MAX_QUOTED)
      reads.quoted.add(cutLater(source, QUOTE_LENGTH));
    return source;
  });
}

/** A wrapper that tells `note` of each read by the page. */
function after(note: (self: unknown, value: unknown, args: unknown[]) => void) {
  return (original: () => unknown, self: unknown, args: unknown[] = []): unknown => {
    const value = original();
    if (!isOwnRead) unwatched(() => note(self, value, args));
    return value;
  };
}

/** Notes that the page knows the address of a script or a link. Other values are ignored. */
export function noteAddressOf(element: unknown): void {
  if (element instanceof HTMLScriptElement) reads.addresses.add(element.src);
  if (element instanceof HTMLLinkElement) reads.addresses.add(element.href);
}

function watchAddresses(): void {
  const noteElement = after(noteAddressOf);
  wrapGetters(HTMLScriptElement.prototype, ['src'], noteElement);
  wrapGetters(
    HTMLLinkElement.prototype,
    ['href'],
    after((link) => {
      if (!isPreloading) noteAddressOf(link);
    }),
  );
  wrap(Document.prototype, 'querySelector', (original, _, [selector]) => {
    if (selector === VITE_PRELOADER) {
      isPreloading = true;
      queueMicrotask(() => (isPreloading = false));
    }
    return original();
  });

  const noteAttribute = after((element, _, args) => {
    const isFile = element instanceof HTMLScriptElement || element instanceof HTMLLinkElement;
    if (isFile && args.some((name) => /^(src|href)$/i.test(String(name)))) noteAddressOf(element);
  });
  for (const method of ['getAttribute', 'getAttributeNS', 'getAttributeNode', 'getAttributeNodeNS'] as const)
    wrap(Element.prototype, method, noteAttribute);
  wrapGetters(Element.prototype, ['attributes'], noteElement);

  const noteValue = after((_, address) => {
    if (typeof address === 'string') reads.addresses.add(address);
  });
  wrapGetters(StyleSheet.prototype, ['href'], noteValue);
  wrapGetters(PerformanceEntry.prototype, ['name'], noteValue);

  const noteMarkup = after((_, markup) => {
    reads.anyAddress ||= /<(script|link)\s/i.test(String(markup));
    reads.rules ||= String(markup).includes('data-vite-dev-id');
  });
  for (const owner of [Element.prototype, ShadowRoot.prototype]) {
    wrapGetters(owner, ['innerHTML', 'outerHTML'], noteMarkup);
    wrap(owner, 'getHTML', noteMarkup);
  }
  wrap(XMLSerializer.prototype, 'serializeToString', noteMarkup);
}

function watchRules(): void {
  // An imported CSS module has neither an address nor an element, like a sheet that the page has made.
  const madeByPage = new WeakSet<CSSStyleSheet>();
  const noteSheet = (original: () => unknown, self: unknown): unknown => {
    const sheet = self as CSSStyleSheet;
    unwatched(() => {
      const { href, ownerNode } = sheet;
      if (href) reads.rules = true;
      else if (ownerNode) reads.rules ||= ownerNode instanceof Element && ownerNode.matches(VITE_STYLE);
      else if (rulesOf(sheet).length === 0) madeByPage.add(sheet);
      else reads.rules ||= !madeByPage.has(sheet);
    });
    return original();
  };
  wrapGetters(CSSStyleSheet.prototype, ['cssRules', 'rules'], noteSheet);
  for (const method of [
    'insertRule',
    'deleteRule',
    'addRule',
    'removeRule',
    'replace',
    'replaceSync',
  ] as const)
    wrap(CSSStyleSheet.prototype, method, noteSheet);
  wrapGetters(
    Node.prototype,
    ['textContent'],
    after((node) => (reads.rules ||= node instanceof HTMLStyleElement && node.matches(VITE_STYLE))),
  );
}

/** V8 looks up `Error.prepareStackTrace` when a stack is first read, so a getter there learns of each such read. */
function watchStacks(): void {
  let prepare: unknown;
  Object.defineProperty(Error, 'prepareStackTrace', {
    configurable: true,
    get() {
      reads.stacks ||= !isOwnRead;
      return prepare;
    },
    set: (value: unknown) => (prepare = value),
  });
  // An uncaught error tells its file and its line.
  listen(window, ['error'], (event) => (reads.stacks ||= event instanceof ErrorEvent));
}
