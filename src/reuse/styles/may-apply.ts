// Whether a rule can apply to a page. Whatever is not understood can.

const NAME = String.raw`(?:[\w-]|\\[\da-f]{1,6} ?|\\[!-/:-@[-\x60{-~])+`;
const PART = new RegExp(String.raw`([.#]|::?|\[ *)?(${NAME})|[\s>+~*,]`, 'iy');
const NESTED = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\\.|[()[\]]/gs;
const LENGTH = String.raw`(\d+(?:\.\d+)?)(px|r?em)`;
const BOUND = new RegExp(String.raw`^\(\s*(?:(min|max)-width\s*:|width\s*([<>]=?))\s*${LENGTH}\s*\)$`);

/** For each selector of a list, the names that a page must all have for it to match. Nothing if that is not known. */
export function neededNames(list: string): string[][] | undefined {
  if (list.includes('/*')) return undefined;
  const selectors: string[][] = [[]];
  for (let at = 0; at < list.length;) {
    PART.lastIndex = at;
    const [part, sign = '', name] = PART.exec(list) ?? [];
    if (!part) return undefined;
    const isAttribute = sign.startsWith('[');
    // A name with a namespace is not the one that the page tells.
    if (isAttribute && !/^\s*(\]|[~|^$*]?=)/.test(list.slice(at + part.length))) return undefined;
    if (name && !sign && !/^[a-z]/i.test(name)) return undefined;
    const plain = name && unescaped(name);
    if (plain && /[^!-~]/.test(plain)) return undefined;
    if (plain && !sign.startsWith(':')) selectors.at(-1)?.push(sign.trim() + plain.toLowerCase());
    if (part === ',') selectors.push([]);
    at = isAttribute ? pastBrackets(list, at) : at + part.length;
    if (sign.startsWith(':') && list[at] === '(') at = pastBrackets(list, at);
  }
  return selectors;
}

function unescaped(name: string): string {
  return name.replace(/\\([\da-f]{1,6}) ?|\\(.)/gi, (_, hex?: string, sign?: string) =>
    hex ? String.fromCharCode(Math.min(parseInt(hex, 16), 0xfffd)) : (sign ?? ''),
  );
}

function pastBrackets(text: string, start: number): number {
  let depth = 0;
  for (const { 0: token, index } of text.slice(start).matchAll(NESTED)) {
    depth += /^[([]$/.test(token) ? 1 : /^[)\]]$/.test(token) ? -1 : 0;
    if (depth === 0) return start + index + 1;
  }
  return text.length;
}

/** Whether a list of media queries can hold on a screen of this width. */
export function mayHold(list: string, width: number): boolean {
  const text = list.toLowerCase().trim();
  if (/\b(not|or)\b|\([^)]*[(,]|[\\/"']/.test(text)) return true;
  return text
    .split(',')
    .some((query) => query.split(/\s+and\s+/).every((one) => mayBeMet(one.trim(), width)));
}

function mayBeMet(condition: string, width: number): boolean {
  if (/^(only\s+)?print$/.test(condition)) return false;
  const [, prefix, sign = prefix === 'min' ? '>' : '<', number, unit] = BOUND.exec(condition) ?? [];
  if (!number) return true;
  const bound = Number(number) * (unit === 'px' ? 1 : 16);
  // A browser rounds, so a bound that is this near counts as met.
  return sign.startsWith('>') ? width > bound - 1 : width < bound + 1;
}
