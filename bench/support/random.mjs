import { createHash } from 'node:crypto';

/** A stream of numbers from 0 to below 1 that follows from the key alone, so that one stream never shifts another. */
export function randomFor(...key) {
  let count = 0;
  return () =>
    createHash('sha256')
      .update(JSON.stringify([key, count++]))
      .digest()
      .readUInt32BE() /
    2 ** 32;
}

export const shuffled = (list, random) =>
  list
    .map((item) => ({ item, rank: random() }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ item }) => item);

export function pickWeighted(list, weightOf, random) {
  let rest = random() * list.reduce((sum, item) => sum + weightOf(item), 0);
  return list.find((item) => (rest -= weightOf(item)) < 0) ?? list.at(-1);
}
