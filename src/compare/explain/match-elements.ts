import { align } from '../align.js';
import { selectorOf, type ElementNode } from './element-tree.js';

/** An element in both pictures, or in only one. */
export interface Match {
  before?: ElementNode;
  after?: ElementNode;
  parent?: Required<Omit<Match, 'parent'>>;
}

/** From the surest sign that two elements are the same one to the weakest. */
const KEYS: ((node: ElementNode) => unknown)[] = [
  (node) => node.signature,
  (node) => `${selectorOf(node)} ${node.text}`,
  (node) => selectorOf(node),
  (node) => node.tag,
];

/** Pairs the elements of two trees, parents first. What is inside an added, removed or hidden element is left out. */
export function matchElements(before: ElementNode, after: ElementNode): Match[] {
  const matches: Match[] = [];
  for (const stack: Match[] = [{ before, after }]; stack.length > 0;) {
    const match = stack.pop() as Match;
    matches.push(match);
    if (!match.before || !match.after || isHidden(match.before) || isHidden(match.after)) continue;
    const parent = { before: match.before, after: match.after };
    for (const child of matchSiblings(parent.before.children, parent.after.children, 0).reverse())
      stack.push({ ...child, parent });
  }
  return matches;
}

export function isHidden(node: ElementNode): boolean {
  return node.style.get('display') === 'none';
}

function matchSiblings(a: ElementNode[], b: ElementNode[], level: number): Match[] {
  const key = KEYS[level];
  if (!key || a.length === 0 || b.length === 0)
    return [...a.map((before) => ({ before })), ...b.map((after) => ({ after }))];
  return align(a.map(key), b.map(key)).flatMap(({ aStart, aEnd, bStart, bEnd, equal }) =>
    equal
      ? a.slice(aStart, aEnd).map((before, index) => ({ before, after: b[bStart + index] }))
      : matchSiblings(a.slice(aStart, aEnd), b.slice(bStart, bEnd), level + 1),
  );
}
