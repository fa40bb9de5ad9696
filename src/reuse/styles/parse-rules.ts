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

const GROUP = /^@(media|supports|container|layer|starting-style)(?![\w\\-])/i;
/** Comments, strings, bare URLs and escapes hide the signs in them. */
const TOKENS =
  /\/\*[^]*?\*\/|"(?:[^"\\\n\r\f]|\\\r\n|\\[^])*"|'(?:[^'\\\n\r\f]|\\\r\n|\\[^])*'|(?<![\w\\\u0080-\uffff#@-])url\(\s*(?![\s"'])(?:[^)\\]|\\[^])*\)|\\[^]|\/\*|[{}()[\];&@"']/giy;
const PLAIN = /[^{}()[\];&@"'\\/uU]+|[^]/y;
const BETWEEN = /(?:[\t\n\f\r ]+|\/\*[^]*?\*\/)*/y;
const CLOSERS: Record<string, string> = { '{': '}', '(': ')', '[': ']' };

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

  /** Reads up to and past the first of `ends` that is in no brackets. */
  const readTo = (ends: string): { end: string; reachesOut: boolean } => {
    const open: string[] = [];
    let reachesOut = false;
    while (at < css.length) {
      const token = read(TOKENS);
      if (token === undefined) read(PLAIN);
      else if (open.length === 0 && token.length === 1 && ends.includes(token))
        return { end: token, reachesOut };
      else if (token in CLOSERS) open.push(CLOSERS[token] as string);
      else if (/^[})\]]$/.test(token)) void (open.pop() === token || refuse());
      else if (/^(["']|\/\*)$/.test(token)) refuse();
      // As in `:not(&)`, or a layer that is first named in there.
      else if (token === '&') reachesOut ||= open.includes(')');
      else if (token === '@') reachesOut ||= !/^(media|supports|container)\b/.test(css.slice(at, at + 10));
    }
    return refuse();
  };

  const readRules = (isNested: boolean): Rule[] => {
    const rules: Rule[] = [];
    for (read(BETWEEN); at < css.length && css[at] !== '}'; read(BETWEEN)) {
      const start = at;
      const { end } = readTo(css[at] === '@' ? '{;' : '{');
      const prelude = css.slice(start, at - 1);
      const inner =
        end === ';'
          ? {}
          : GROUP.test(prelude)
            ? { rules: readRules(true) }
            : { reachesOut: readTo('}').reachesOut };
      rules.push({ prelude, text: css.slice(start, at), ...inner });
    }
    if (isNested !== (css[at++] === '}')) refuse();
    return rules;
  };
  return readRules(false);
}
