// Enough of CSS, Sass and Less to find a served declaration again in its source, whatever a build has done to it.
import type { Declaration } from '../capture/attempt/cascade.js';

export interface WrittenDeclaration {
  property: string;
  value: string;
  selectors: string[];
  /** From 1. */
  line: number;
}

const COMMENT_OR_TEXT =
  /\/\*[^]*?\*\/|(?<=^|\s)\/\/.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|url\([^)]*\)|[#@]\{[^}]*\}/g;

export function lineAt(text: string, index: number): number {
  return text.slice(0, index).split('\n').length;
}

export function declarationsIn(source: string, file: string): WrittenDeclaration[] {
  const blank = (text: string): string => text.replace(/[^\n]/g, ' ');
  const styles = /\.(css|scss|less|pcss)$/.test(file)
    ? source
    : source.replace(/(?:^|<\/style>)[^]*?(?:<style[^>]*>|$)/gi, blank);
  const text = styles.replace(COMMENT_OR_TEXT, (found) =>
    found.startsWith('/') ? blank(found) : found.replace(/[{};]/g, '_'),
  );
  const found: WrittenDeclaration[] = [];
  const open: string[][] = [];
  let line = 1;
  for (const [whole, lead = '', part = '', end] of text.matchAll(/(\s*)([^{};]*)([{};])/g)) {
    const outer = open.at(-1) ?? [];
    const [, property, value = ''] = /^([\w-]+)\s*:([^]*)/.exec(part) ?? [];
    if (end === '{') open.push(part.startsWith('@') ? outer : nested(outer, part));
    else if (property)
      found.push({ property, value, selectors: outer, line: line + lead.split('\n').length - 1 });
    if (end === '}') open.pop();
    line += whole.split('\n').length - 1;
  }
  return found;
}

function nested(outer: string[], list: string): string[] {
  return list
    .split(/,(?![^(]*\))/)
    .flatMap((own) =>
      outer.length === 0
        ? own
        : outer.map((above) =>
            own.includes('&') ? own.replaceAll('&', () => above.trim()) : `${above} ${own}`,
          ),
    );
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
    .replace(/\s*([>+~])\s*/g, '$1')
    .replace(/\s+/g, ' ')
    .replace(/["']|:(?=:)/g, '')
    .trim();
}

export function isDeclarationOf(written: WrittenDeclaration, { property, selectors }: Declaration): boolean {
  // A minifier may write a shorthand for its parts.
  const isProperty =
    written.property === property ||
    (!property.startsWith('--') && written.property.startsWith(`${property}-`));
  return (
    isProperty &&
    written.selectors.some((own) => selectors.some((served) => plainSelector(own) === plainSelector(served)))
  );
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
