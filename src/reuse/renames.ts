// A build puts a hash into its files' names, and a dev server a time into their queries.
import { sha256 } from '../system/hash.js';

const FILE_NAMES =
  /(?<![\w@$~%+./[\]-])[\w@$~%+./[\]-]+\.(?:m?[jt]sx?|css|s[ac]ss|less|vue|svelte|astro|mdx?|json)(?![\w./-])(?:\?[\w=&.-]+)?/g;
const VERSION = /(?<=[?&])(?:t|v|ver)=[\w-]{8,}(?:&|$)/g;
/** Pages show a hash in full, or its start. */
const PIECE = 6;

/** A text, with the names of files apart. */
export interface Shape {
  rest: string;
  names: string[];
}

export function shapeOf(text: string): Shape {
  return { rest: sha256(JSON.stringify(text.split(FILE_NAMES))), names: text.match(FILE_NAMES) ?? [] };
}

/** The names that have changed in what one page used. */
export class Renames {
  readonly #names = new Map<string, string>();

  /** Whether two texts differ only in such names, which are then noted. */
  sameText(before: string, after: string): boolean {
    return before === after || this.sameShape(shapeOf(before), shapeOf(after));
  }

  sameShape(before: Shape, after: Shape): boolean {
    return (
      before.rest === after.rest &&
      before.names.every((name, index) => this.#add(name, after.names[index] ?? ''))
    );
  }

  /** The address that the page would now ask for. */
  apply(url: string): string {
    const found = [...this.#names].flatMap(([before, after]) =>
      url.endsWith(before) ? url.slice(0, -before.length) + after : [],
    );
    if (new Set(found).size > 1) throw new Error(`${url} has more than one new name.`);
    return found[0] ?? url;
  }

  /** Whether a text holds a piece of a name that is no more. */
  areShownIn(text: string): boolean {
    const lower = text.toLowerCase();
    return [...this.#names].some(([before, after]) => {
      const [gone, kept] = [before.toLowerCase(), after.toLowerCase()];
      const { start, end } = differingPart(gone, kept);
      const first = Math.max(Math.min(start, end - PIECE) - 2, 0);
      // A name that has only gained a query has lost nothing.
      for (let at = first; start < end && at <= Math.max(end - PIECE, start); at++) {
        const piece = gone.slice(at, at + PIECE);
        if (!kept.includes(piece) && lower.includes(piece)) return true;
      }
      return false;
    });
  }

  #add(before: string, after: string): boolean {
    if (before === after) return true;
    if (!isRename(before, after)) return false;
    const [key, value] = [before, after].map((name) => name.replace(/^(\.{0,2}\/)*/, '/')) as [
      string,
      string,
    ];
    if (!this.#names.has(key)) this.#names.set(key, value);
    return this.#names.get(key) === value;
  }
}

/** Whether a text still leads to an address that others have given up. */
export function leadsTo(text: string, before: string, after: string): boolean {
  const [path = '', newPath] = [before, after].map((url) => url.replace(/\?.*/, ''));
  if (path !== newPath) return text.includes(path.replace(/.*\//, ''));
  if (!text.includes(before)) return false;
  // A dev server also names a module by its bare path where it does not load it.
  return ['from ', 'from', 'import ', 'import', 'import(', 'url('].some((lead) =>
    ['"', "'", '`'].some((quote) => text.includes(`${lead}${quote}${before}${quote}`)),
  );
}

export function withoutVersion(url: string): string {
  return url.replace(VERSION, '').replace(/[?&]$/, '');
}

function isRename(before: string, after: string): boolean {
  if (before.startsWith('//')) return false;
  if (withoutVersion(before) === withoutVersion(after)) return true;
  const { start, end } = differingPart(before, after);
  const [gone, come] = [before.slice(start, end), after.slice(start, end)];
  return (
    before.length === after.length &&
    /^[\w.-]*\.(m?js|css)(\?|$)/.test(before.slice(end)) &&
    [gone, come].every((part) => /^[\w-]{5,}$/.test(part)) &&
    // Two words, such as "light" and "night", are no hashes.
    /[\dA-Z_]/.test(gone + come)
  );
}

/** What is left of `before` without the start and the end that it shares with `after`. */
function differingPart(before: string, after: string): { start: number; end: number } {
  let [start, end] = [0, before.length];
  while (start < end && before[start] === after[start]) start++;
  while (end > start && before[end - 1] === after[end - 1 + after.length - before.length]) end--;
  return { start, end };
}
