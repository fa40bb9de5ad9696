import { shadowRootOf } from '../dom/tree.js';

const VOID = /^(area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;
const RAW_TEXT = /^(script|style|noscript|iframe|noembed|noframes|xmp)$/;

/** The page as HTML that paints the same without scripts: with its shadow roots and the styles that scripts made. */
export function serialize(): string {
  const doctype = document.doctype ? new XMLSerializer().serializeToString(document.doctype) : '';
  return doctype + nodeHtml(document.documentElement);
}

function nodeHtml(node: Node): string {
  if (node instanceof Comment) return `<!--${node.data}-->`;
  if (node instanceof Text) {
    const isRaw = node.parentNode instanceof HTMLElement && RAW_TEXT.test(node.parentNode.localName);
    return isRaw ? node.data : escape(node.data);
  }
  if (!(node instanceof Element)) return '';
  const attributes = [...node.attributes].map(
    ({ name, value }) => ` ${name}="${escape(value).replaceAll('"', '&quot;')}"`,
  );
  const open = `<${node.localName}${attributes.join('')}>`;
  return VOID.test(node.localName) ? open : `${open}${contentHtml(node)}</${node.localName}>`;
}

function contentHtml(element: Element): string {
  if (element instanceof HTMLStyleElement && element.sheet && wasEditedByScript(element, element.sheet)) {
    return cssOf(element.sheet);
  }
  const shadow = shadowRootOf(element);
  const children = childrenHtml(element instanceof HTMLTemplateElement ? element.content : element);
  return [
    shadow
      ? `<template shadowrootmode="${shadow.mode}">${childrenHtml(shadow)}${adoptedHtml(shadow)}</template>`
      : '',
    // The parser drops one line break at the start of these.
    /^(pre|textarea)$/.test(element.localName) && children.startsWith('\n') ? '\n' : '',
    children,
    element === document.body ? adoptedHtml(document) : '',
  ].join('');
}

/** Other sheets keep their source, since the browser drops the rules that are meant for other browsers. */
function wasEditedByScript(element: HTMLStyleElement, sheet: CSSStyleSheet): boolean {
  const source = element.textContent ?? '';
  if (source.includes('@import')) return false;
  const asWritten = new CSSStyleSheet();
  asWritten.replaceSync(source);
  return cssOf(asWritten) !== cssOf(sheet);
}

function childrenHtml(parent: Node): string {
  return [...parent.childNodes].map(nodeHtml).join('');
}

function adoptedHtml(root: Document | ShadowRoot): string {
  return [...root.adoptedStyleSheets].map((sheet) => `<style>${cssOf(sheet)}</style>`).join('');
}

function cssOf(sheet: CSSStyleSheet): string {
  return [...sheet.cssRules]
    .map((rule) => rule.cssText)
    .join('\n')
    .replace(/<\/(?=style)/gi, '<\\/');
}

function escape(text: string): string {
  return text
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replaceAll('\u00a0', '&nbsp;');
}
