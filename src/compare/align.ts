/** A stretch of two sequences: equal item for item, or else what lies between two equal stretches. */
export interface Span {
  aStart: number;
  aEnd: number;
  bStart: number;
  bEnd: number;
  equal: boolean;
}

/** Real pages need a few levels. The bound keeps a contrived one from taking quadratic time. */
const MAX_DEPTH = 12;

/** Lines two sequences up on their common ends and on the items that occur once in each (a patience diff). */
export function align<Key>(a: ArrayLike<Key>, b: ArrayLike<Key>): Span[] {
  const spans: Span[] = [];
  const add = (aEnd: number, bEnd: number, equal: boolean): void => {
    const last = spans.at(-1);
    const [aStart, bStart] = [last?.aEnd ?? 0, last?.bEnd ?? 0];
    if (aEnd === aStart && bEnd === bStart) return;
    if (last?.equal === equal) Object.assign(last, { aEnd, bEnd });
    else spans.push({ aStart, aEnd, bStart, bEnd, equal });
  };
  const walk = (aStart: number, aEnd: number, bStart: number, bEnd: number, depth: number): void => {
    let [i, j, iEnd, jEnd] = [aStart, bStart, aEnd, bEnd];
    while (i < iEnd && j < jEnd && a[i] === b[j]) [i, j] = [i + 1, j + 1];
    add(i, j, true);
    while (i < iEnd && j < jEnd && a[iEnd - 1] === b[jEnd - 1]) [iEnd, jEnd] = [iEnd - 1, jEnd - 1];
    const anchors =
      depth < MAX_DEPTH ? longestRising(uniquePairs(positions(a, i, iEnd), positions(b, j, jEnd))) : [];
    for (const [x, y] of anchors) {
      walk(i, x, j, y, depth + 1);
      [i, j] = [x + 1, y + 1];
      add(i, j, true);
    }
    if (anchors.length > 0) walk(i, iEnd, j, jEnd, depth + 1);
    else add(iEnd, jEnd, false);
    add(aEnd, bEnd, true);
  };
  walk(0, a.length, 0, b.length, 0);
  return spans;
}

type Pair = [number, number];

/** Where each item is, or -1 if it is in several places. */
function positions<Key>(items: ArrayLike<Key>, start: number, end: number): Map<Key | undefined, number> {
  const places = new Map<Key | undefined, number>();
  for (let index = start; index < end; index++)
    places.set(items[index], places.has(items[index]) ? -1 : index);
  return places;
}

function uniquePairs<Key>(inA: Map<Key, number>, inB: Map<Key, number>): Pair[] {
  return [...inA].map(([key, x]): Pair => [x, inB.get(key) ?? -1]).filter(([x, y]) => x >= 0 && y >= 0);
}

/** The longest selection of pairs, already sorted by their first number, whose second number rises too. */
function longestRising(pairs: Pair[]): Pair[] {
  interface Link {
    pair: Pair;
    previous?: Link;
  }
  const tails: Link[] = [];
  for (const pair of pairs) {
    let [low, high] = [0, tails.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((tails[middle] as Link).pair[1] < pair[1]) low = middle + 1;
      else high = middle;
    }
    tails[low] = { pair, previous: tails[low - 1] };
  }
  const chain: Pair[] = [];
  for (let link = tails.at(-1); link; link = link.previous) chain.push(link.pair);
  return chain.reverse();
}
