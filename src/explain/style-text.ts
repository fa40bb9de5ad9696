// Enough of CSS, Sass and Less to find a served declaration again in its source, whatever a build has done to it.
import type { Declaration } from '../capture/attempt/cascade.js';

export interface WrittenDeclaration {
  property: string;
  value: string;
  selectors: string[];
  /** From 1. */
  line: number;
}

/** What is never closed runs to the end of the text, or a string to the end of its line, as in CSS. So nothing is read twice. */
const COMMENT_OR_TEXT =
  /\/\*[^]*?(?:\*\/|$)|(?<=^|\s)\/\/.*|"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?|url\([^)]*\)?|[#@]\{[^}]*\}?/g;
const STYLE_ELEMENT = /(<style[^<>]*>)([^]*?)(?:<\/style>|$)/gi;

/** Nesting multiplies selectors, and `&` their length. Past these limits a rule is not looked for. */
const MAX_NESTED_SELECTORS = 200;
const MAX_SELECTOR_LENGTH = 500;

export function lineAt(text: string, index: number): number {
  return 1 + lineBreaksIn(text.slice(0, index));
}

function lineBreaksIn(text: string): number {
  return text.split('\n').length - 1;
}

function onlyLineBreaks(text: string): string {
  return '\n'.repeat(lineBreaksIn(text));
}

export function declarationsIn(source: string, file: string): WrittenDeclaration[] {
  const styles = /\.(css|scss|less|pcss)$/.test(file) ? source : stylesInMarkup(source);
  const text = styles.replace(COMMENT_OR_TEXT, (found) =>
    found.startsWith('/') ? ` ${onlyLineBreaks(found)}` : found.replace(/[{};]/g, '_'),
  );
  const found: WrittenDeclaration[] = [];
  /** The selectors of each open block. An at-rule at the top level has none. */
  const open: (string[] | undefined)[] = [];
  let line = 1;
  let start = 0;
  for (const { 0: sign, index } of text.matchAll(/[{};]/g)) {
    const spaced = text.slice(start, index);
    const part = spaced.trimStart();
    const outer = open.at(-1);
    const [, property, value = ''] = /^([\w-]+)\s*:([^]*)/.exec(part) ?? [];
    line += lineBreaksIn(spaced);
    if (sign === '{') open.push(part.startsWith('@') ? outer : nested(outer, selectorsOf(part)));
    else if (property)
      found.push({ property, value, selectors: outer ?? [], line: line - lineBreaksIn(part) });
    if (sign === '}') open.pop();
    start = index + 1;
  }
  return found;
}

/** The content of the `<style>` elements, on the lines where it stands. */
function stylesInMarkup(markup: string): string {
  let styles = '';
  let end = 0;
  for (const { 1: tag = '', 2: content = '', index } of markup.matchAll(STYLE_ELEMENT)) {
    const start = index + tag.length;
    styles += ` ${onlyLineBreaks(markup.slice(end, start))}${content}`;
    end = start + content.length;
  }
  return styles;
}

/** Splits at the commas that are outside parentheses. */
function selectorsOf(list: string): string[] {
  const selectors: string[] = [];
  let depth = 0;
  let start = 0;
  for (const { 0: sign, index } of list.matchAll(/[(),]/g)) {
    if (sign === '(') depth++;
    else if (sign === ')') depth--;
    else if (depth <= 0) {
      selectors.push(list.slice(start, index));
      start = index + 1;
    }
  }
  return [...selectors, list.slice(start)].map((selector) => selector.trim()).filter(isShortEnough);
}

function nested(outer: string[] | undefined, inner: string[]): string[] {
  if (!outer) return inner;
  if (outer.length * inner.length > MAX_NESTED_SELECTORS) return [];
  const join = (above: string, own: string): string =>
    own.includes('&') ? own.replaceAll('&', () => above) : `${above} ${own}`;
  return inner.flatMap((own) => outer.map((above) => join(above, own))).filter(isShortEnough);
}

function isShortEnough(selector: string): boolean {
  return selector.length <= MAX_SELECTOR_LENGTH;
}

/** Without what scopes it to a component, and however it is spaced and quoted. */
function plainSelector(selector: string): string {
  return selector
    .replace(
      /\[(data-v-|data-astro-cid-|_ngcontent-)[^\]]*\]|:where\(\.(svelte|astro)-\w+\)|\.(svelte|jsx)-\w+/g,
      '',
    )
    .replace(
      /\._([a-z][\w-]*?)_[\w-]{5}_\d+|\.[\w-]+?-module__[\w-]{6}__([\w-]+)/gi,
      (_, vite?: string, turbo?: string) => `.${vite ?? turbo}`,
    )
    .replace(/\s+/g, ' ')
    .replace(/ ?([>+~]) ?/g, '$1')
    .replace(/["']|:(?=:)/g, '')
    .trim();
}

export function isDeclarationOf(written: WrittenDeclaration, { property, selectors }: Declaration): boolean {
  // A minifier may write a shorthand for its parts.
  const isProperty =
    written.property === property ||
    (!property.startsWith('--') && written.property.startsWith(`${property}-`));
  if (!isProperty) return false;
  const served = new Set(selectors.filter(isShortEnough).map(plainSelector));
  return written.selectors.some((own) => served.has(plainSelector(own)));
}

/** Nothing where it cannot be told, as for a Sass variable or a colour that is spelt otherwise. */
export function isValueOf(written: WrittenDeclaration, served: Declaration): boolean | undefined {
  const [a = '', b = ''] = [written.value, served.value].map((value) =>
    value
      .toLowerCase()
      .replace(/!important|["'\s]/g, '')
      .replace(/(?<![\d#a-f])0(?=\.)|(?<=(?<![\d.])0)px/g, '')
      .replace(/#(\w)\1(\w)\2(\w)\3\b/g, '#$1$2$3'),
  );
  if (a === b) return true;
  const isColor = (value: string): boolean => /^(#|[a-z]+$)/.test(value);
  const isRespelt = isColor(a) && isColor(b) && a.startsWith('#') !== b.startsWith('#');
  return /[$@(]/.test(a) || isRespelt || written.property !== served.property ? undefined : false;
}
