// Splits CSS into rules as a browser would. What a browser would have to repair is refused.

export interface Rule {
  /** What stands before the block. */
  prelude: string;
  text: string;
  /** For a group, such as `@media`. */
  rules?: Rule[];
  /** A style rule that may have an effect although its selector matches nothing. */
  reachesOut?: boolean;
}

const GROUP = /^@(media|supports|container|layer|starting-style)(?=[ \t\n\r\f(]|$)/i;
const MAX_DEPTH = 32;
/** A hex escape takes one white space with it, which may be a line break. */
export const ESCAPE = String.raw`\\(?:[\da-fA-F]{1,6}(?:\r\n|[ \t\n\r\f])?|[^\n\r\f\da-fA-F])`;
const WORD = String.raw`[#@]?(?:[\w\u0080-\uffff-]+|${ESCAPE})+`;
const stringIn = (quote: string): string =>
  String.raw`${quote}[^${quote}\\\n\r\f]*(?:\\(?:\r\n|[^])[^${quote}\\\n\r\f]*)*${quote}`;
/** Comments, strings and escapes hide the signs in them. */
const TOKEN = new RegExp(String.raw`/\*[^]*?\*/|${stringIn('"')}|${stringIn("'")}|${WORD}|/\*|<!--|[^]`, 'y');
/** What is left over of a string, a comment or an escape that does not end, and what old pages hid their CSS with. */
const MALFORMED = new Set(['"', "'", '/*', '\\', '<!--', '\0']);
const QUOTED_URL = /\([ \t\n\r\f]*["']/y;
const BARE_URL = /\([^"'()\\]*(?:\\[^][^"'()\\]*)*\)/y;
const BETWEEN = /(?:[\t\n\f\r ]+|\/\*[^]*?\*\/)*/y;
const CLOSERS = new Map([
  ['{', '}'],
  ['(', ')'],
  ['[', ']'],
]);

/** Throws on a block, a string or a comment that does not end. */
export function parseRules(css: string): Rule[] {
  let at = 0;
  const read = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = at;
    const found = pattern.exec(css)?.[0];
    at += found?.length ?? 0;
    return found;
  };
  const refuse = (): never => {
    throw new Error(`The CSS is malformed at ${at}.`);
  };

  /** In `url(/*)` no comment starts. `u\72l(` means the same, and is refused. */
  const readBareUrl = (functionName: string): void => {
    if (functionName.includes('\\')) refuse();
    QUOTED_URL.lastIndex = at;
    if (functionName.toLowerCase() === 'url' && !QUOTED_URL.test(css) && !read(BARE_URL)) refuse();
  };

  /** Reads up to and past the first of `ends` that is in no brackets. */
  const readTo = (ends: string): { end: string; reachesOut: boolean } => {
    const open: string[] = [];
    let reachesOut = false;
    while (at < css.length) {
      const token = read(TOKEN) ?? refuse();
      const closer = CLOSERS.get(token);
      if (open.length === 0 && token.length === 1 && ends.includes(token)) return { end: token, reachesOut };
      if (closer) open.push(closer);
      else if (token === '}' || token === ')' || token === ']') {
        if (open.pop() !== token) refuse();
      } else if (MALFORMED.has(token)) refuse();
      // As in `:not(&)`, or a layer that is first named in there.
      else if (token === '&') reachesOut ||= open.includes(')');
      else if (token.startsWith('@')) reachesOut ||= !/^@(media|supports|container)$/.test(token);
      else if (css[at] === '(') readBareUrl(token);
      if (open.length > MAX_DEPTH) refuse();
    }
    return refuse();
  };

  const readRules = (depth: number): Rule[] => {
    if (depth > MAX_DEPTH) refuse();
    const rules: Rule[] = [];
    for (read(BETWEEN); at < css.length && css[at] !== '}'; read(BETWEEN)) {
      const start = at;
      const { end } = readTo(css[at] === '@' ? '{;' : '{');
      const prelude = css.slice(start, at - 1);
      const inner =
        end === ';'
          ? {}
          : GROUP.test(prelude)
            ? { rules: readRules(depth + 1) }
            : { reachesOut: readTo('}').reachesOut };
      rules.push({ prelude, text: css.slice(start, at), ...inner });
    }
    if (depth > 0 !== (css[at++] === '}')) refuse();
    return rules;
  };
  return readRules(0);
}
