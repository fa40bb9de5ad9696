import type { DomFingerprint, DomNode } from '../model/dom-fingerprint.js';
import { sha256 } from '../system/hash.js';
import { align } from './align.js';

interface DomPart extends DomNode {
  children: DomPart[];
  /** Equal for parts with the same facts, all the way down. */
  signature: string;
}

const nameOf = ({ tag, classes = '' }: DomPart): string => `${tag}.${classes}`;
const wordsOf = (part: DomPart): string => part.facts.text ?? part.children.map(wordsOf).join('');

/** From the surest sign that two parts are the same one to the weakest. */
const KEYS: ((part: DomPart) => string)[] = [
  (part) => part.signature,
  (part) => `${part.tag} ${wordsOf(part)}`,
  nameOf,
  (part) => part.tag,
];

/**
 * Every way in which one DOM fingerprint differs from another, as lines in a fixed order. They are equal for the same
 * edit on any machine, and whatever else the two pages have in common.
 */
export function domChanges(before: DomFingerprint, after: DomFingerprint): string[] {
  const only = (mark: string, some: string[], others: string[]): string[] =>
    [...new Set(some)].filter((text) => !others.includes(text)).map((text) => mark + text);
  const lines = [
    ...only('-', before.general, after.general),
    ...only('+', after.general, before.general),
  ].sort();

  const visit = (was: DomPart[], is: DomPart[], path: string): void => {
    const seen = new Map<string, number>();
    let place = path;
    for (const [a, b] of pairs(was, is, 0)) {
      if (a) {
        seen.set(nameOf(a), (seen.get(nameOf(a)) ?? 0) + 1);
        // Each blank between two elements is a text, and would count all that stands before it.
        if (a.facts.text !== ' ')
          place = `${path}/${nameOf(a)}[${a.tag === '#text' ? '' : seen.get(nameOf(a))}]`;
      }
      if (a?.signature === b?.signature) continue;
      if (!a || !b) {
        lines.push(`${place} ${a ? '-' : '+'}${(a ?? b)?.signature}`);
        continue;
      }
      for (const name of new Set([...Object.keys(a.facts), ...Object.keys(b.facts)]))
        if (a.facts[name] !== b.facts[name])
          lines.push(JSON.stringify([place, name, a.facts[name], b.facts[name]]));
      visit(a.children, b.children, place);
    }
  };
  visit(treeOf(before), treeOf(after), '');
  return lines;
}

function treeOf({ nodes }: DomFingerprint): DomPart[] {
  const parts = nodes.map((node): DomPart => ({ ...node, children: [], signature: '' }));
  for (const part of parts) parts[part.parent]?.children.push(part);
  for (const part of parts.toReversed())
    part.signature = sha256(
      JSON.stringify([part.tag, part.facts, part.children.map((one) => one.signature)]),
    );
  return parts.slice(0, 1);
}

function pairs(a: DomPart[], b: DomPart[], level: number): [DomPart?, DomPart?][] {
  const key = KEYS[level];
  if (!key || a.length === 0 || b.length === 0)
    return [
      ...a.map((part): [DomPart] => [part]),
      ...b.map((part): [undefined, DomPart] => [undefined, part]),
    ];
  // Blanks are all alike, and would pair with any other.
  const keys = (parts: DomPart[]): string[] =>
    parts.map(
      (part, index) =>
        key(part) + (part.facts.text === ' ' && parts[index + 1] ? key(parts[index + 1] as DomPart) : ''),
    );
  return align(keys(a), keys(b)).flatMap(({ aStart, aEnd, bStart, bEnd, equal }) =>
    equal
      ? a.slice(aStart, aEnd).map((part, index): [DomPart, DomPart?] => [part, b[bStart + index]])
      : pairs(a.slice(aStart, aEnd), b.slice(bStart, bEnd), level + 1),
  );
}
