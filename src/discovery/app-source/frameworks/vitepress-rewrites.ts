import { messageOf, RouteproofError } from '../../../messages/errors.js';
import { escapeForRegExp } from '../../patterns.js';

/** As path-to-regexp 6 writes it: an escaped sign, or a name or a group, with the sign before it and a modifier. */
const TOKEN = /\\(.)|([/.]?)(?::(\w+)|(?=\())(?:\(((?:\\.|[^\\()]|\((?:\\.|[^\\()])*\))+)\))?([?*+]?)/g;

interface Parameter {
  name: string;
  prefix: string;
  expression: string;
  modifier: string;
}

/** Makes the function that gives a file's path after VitePress's `rewrites`. The first rule that fits decides. */
export function rewriter(rewrites: Record<string, string>): (file: string) => string {
  const rules = Object.entries(rewrites).map(([from, to]) => ({
    match: matcherOf(from),
    target: tokensOf(`/${to}`),
  }));
  return (file) => {
    for (const { match, target } of rules) {
      const values = match(file);
      if (!values) continue;
      const fill = ({ name, prefix }: Parameter): string =>
        values.get(name) ? prefix + values.get(name) : '';
      return target
        .map((token) => (typeof token === 'string' ? token : fill(token)))
        .join('')
        .slice(1);
    }
    return file;
  };
}

function tokensOf(rule: string): (string | Parameter)[] {
  const tokens: (string | Parameter)[] = [];
  let [end, unnamed] = [0, 0];
  for (const {
    0: whole,
    1: escaped,
    2: prefix = '',
    3: name,
    4: expression,
    5: modifier = '',
    index,
  } of rule.matchAll(TOKEN)) {
    const text = rule.slice(end, index);
    // A plain parameter cannot hold the text that sets it off within its segment.
    const before = prefix || text;
    const plain = /^$|\//.test(before) ? '[^/]+?' : `(?:(?!${escapeForRegExp(before)})[^/])+?`;
    tokens.push(
      text,
      escaped ?? { name: name ?? String(unnamed++), prefix, expression: expression ?? plain, modifier },
    );
    end = index + whole.length;
  }
  return [...tokens, rule.slice(end)];
}

function matcherOf(rule: string): (file: string) => Map<string, string | undefined> | undefined {
  const isExpression = rule.startsWith('^');
  const tokens = isExpression ? [] : tokensOf(rule);
  const names = tokens.flatMap((token) => (typeof token === 'string' ? [] : token.name));
  let test: RegExp;
  try {
    test = isExpression ? new RegExp(rule) : new RegExp(`^${tokens.map(sourceOf).join('')}$`, 'i');
  } catch (error) {
    throw new RouteproofError(`Cannot read "${rule}" in VitePress's rewrites: ${messageOf(error)}.`, {
      remedy: 'Correct the rule.',
    });
  }
  return (file) => {
    const match = test.exec(file);
    if (!match) return undefined;
    const groups = match.slice(1).map((value, index) => [names[index] ?? String(index), value] as const);
    return new Map([...groups, ...Object.entries(match.groups ?? {})]);
  };
}

function sourceOf(token: string | Parameter): string {
  if (typeof token === 'string') return escapeForRegExp(token);
  const { expression, modifier } = token;
  const prefix = escapeForRegExp(token.prefix);
  const more = !/[*+]/.test(modifier) ? '' : `(?:${prefix}(?:${expression}))*`;
  // With nothing between its repeats, a plain parameter is the rest of its segment.
  const value = prefix === '' && expression === '[^/]+?' ? expression : `(?:${expression})${more}`;
  return `(?:${prefix}(${value}))${/[*?]/.test(modifier) ? '?' : ''}`;
}
