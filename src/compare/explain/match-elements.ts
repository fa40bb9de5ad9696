import { align } from '../align.js';
import { selectorOf, type ElementNode } from './element-tree.js';

/** An element in both screenshots, or in only one. */
export interface Match {
  before?: ElementNode;
  after?: ElementNode;
  parent?: { before: ElementNode; after: ElementNode };
  /** It was only put around others, or taken from around them. Those are matched as if it were not there. */
  isWrapper?: boolean;
}

/** From the surest sign that two elements are the same one to the weakest. */
const KEYS: ((node: ElementNode) => unknown)[] = [
  (node) => node.signature,
  (node) => `${selectorOf(node)} ${node.text}`,
  (node) => selectorOf(node),
  (node) => node.shape,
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
    const [was, is] = [parent.before.children, parent.after.children];
    const [gone, come] = [wrappersIn(was, is), wrappersIn(is, was)];
    for (const node of gone) matches.push({ before: node, isWrapper: true });
    for (const node of come) matches.push({ after: node, isWrapper: true });
    const opened = (nodes: ElementNode[]): ElementNode[] =>
      nodes.flatMap((node) => (gone.has(node) || come.has(node) ? node.children : node));
    for (const child of matchSiblings(opened(was), opened(is), 0).reverse()) stack.push({ ...child, parent });
  }
  return matches;
}

/** Those of some siblings that the other side lacks, while it has their children in their place. */
function wrappersIn(nodes: ElementNode[], others: ElementNode[]): Set<ElementNode> {
  const wrappers = new Set<ElementNode>();
  const named = new Set(others.filter(({ id, classes }) => id ?? classes).map((node) => selectorOf(node)));
  for (const keyOf of KEYS.slice(0, -1)) {
    const surplus = new Map<unknown, number>();
    for (const [side, by] of [
      [nodes, 1],
      [others, -1],
    ] as const)
      for (const node of side) surplus.set(keyOf(node), (surplus.get(keyOf(node)) ?? 0) + by);
    const surplusOf = (node: ElementNode): number => surplus.get(keyOf(node)) ?? 0;
    for (const node of nodes) {
      const { text, children } = node;
      if (
        !text &&
        !named.has(selectorOf(node)) &&
        !isHidden(node) &&
        surplusOf(node) > 0 &&
        children.length > 0 &&
        children.every((child) => surplusOf(child) < 0)
      )
        wrappers.add(node);
    }
  }
  return wrappers;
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
