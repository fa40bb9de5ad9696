// Whether a rule can apply to a page. Whatever is not understood can.
import { ESCAPE } from './parse-rules.js';

const SPACE = String.raw`[ \t\n\r\f]`;
const NAME = String.raw`(?:[\w-]+|${ESCAPE})+`;
const PART = new RegExp(String.raw`([.#[]|::?)?(${NAME})|${SPACE}|[>+~*,]`, 'y');
const ESCAPES = new RegExp(ESCAPE, 'g');
const NESTED = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\\.|[^]/sy;
const MEDIA_TYPE = /^(only )?(all|screen|print)$/;
const FEATURE = /^\([\w .:<>=/-]+\)$/;
const BOUND = /^\( ?(?:(min|max)-width ?:|width ?([<>]=?)) ?(\d+(?:\.\d+)?)(px|r?em) ?\)$/;

/** For each selector of a list, the names that a page must all have for it to match. Nothing if that is not known. */
export function neededNames(list: string): string[][] | undefined {
  if (/\/\*|url\(/i.test(list)) return undefined;
  const selectors: string[][] = [[]];
  // What follows a pseudo-element describes a part that the browser has made, which is not among the page's names.
  let isInPseudoElement = false;
  for (let at = 0; at < list.length;) {
    PART.lastIndex = at;
    const [part, sign = '', name] = PART.exec(list) ?? [];
    if (!part) return undefined;
    const isAttribute = sign === '[';
    // A name with a namespace is not the one that the page tells.
    if (isAttribute && !/^(\]|[~|^$*]?=)/.test(list.slice(at + part.length))) return undefined;
    if (name && !sign && !/^[a-z]/i.test(name)) return undefined;
    const plain = name && unescaped(name);
    if (plain && /[^!-~]/.test(plain)) return undefined;
    isInPseudoElement = part !== ',' && (isInPseudoElement || sign === '::');
    if (plain && sign !== ':' && !isInPseudoElement) selectors.at(-1)?.push(sign + plain.toLowerCase());
    if (part === ',') selectors.push([]);
    if (!isAttribute) at += part.length;
    if (isAttribute || (sign.startsWith(':') && list[at] === '(')) {
      const end = pastBrackets(list, at);
      if (end === undefined) return undefined;
      at = end;
    }
  }
  return selectors;
}

function unescaped(name: string): string {
  return name.replace(ESCAPES, (escape) =>
    /^\\[\da-f]/i.test(escape)
      ? String.fromCharCode(Math.min(parseInt(escape.slice(1), 16), 0xfffd))
      : escape.slice(1),
  );
}

/** Nothing if the bracket at `start`, or a string in it, does not end. */
function pastBrackets(text: string, start: number): number | undefined {
  let depth = 0;
  NESTED.lastIndex = start;
  for (let token; (token = NESTED.exec(text)?.[0]);) {
    if (token === '"' || token === "'") return undefined;
    if (token === '(' || token === '[') depth++;
    if (token === ')' || token === ']') depth--;
    if (depth === 0) return NESTED.lastIndex;
  }
  return undefined;
}

/** Whether a list of media queries can hold on a screen of this width. Only types and features joined by `and` are known. */
export function mayHold(list: string, width: number): boolean {
  const queries = list
    .toLowerCase()
    .replace(/[ \t\n\r\f]+/g, ' ')
    .split(',')
    .map((query) => query.replace(/^ | $/g, '').split(' and '));
  const isKnown = queries.flat().every((condition) => MEDIA_TYPE.test(condition) || FEATURE.test(condition));
  return !isKnown || queries.some((conditions) => conditions.every((one) => mayBeMet(one, width)));
}

function mayBeMet(condition: string, width: number): boolean {
  if (/^(only )?print$/.test(condition)) return false;
  const [, prefix, sign = prefix === 'min' ? '>' : '<', number, unit] = BOUND.exec(condition) ?? [];
  if (!number) return true;
  const bound = Number(number) * (unit === 'px' ? 1 : 16);
  // A browser rounds, so a bound that is this near counts as met.
  return sign.startsWith('>') ? width > bound - 1 : width < bound + 1;
}
