import type { Check } from '../check/check.js';

export interface Shard {
  /** From 1. */
  index: number;
  count: number;
}

/** Deals whole routes out to the shard with the fewest tests so far, in an order that every machine agrees on. */
export function dealToShards(checks: Check[], count: number): Check[][] {
  const byRoute = new Map<string, Check[]>();
  for (const check of checks)
    byRoute.set(check.route.path, [...(byRoute.get(check.route.path) ?? []), check]);
  const shards = Array.from({ length: count }, (): Check[] => []);
  const paths = count > 1 ? [...byRoute.keys()].sort() : [...byRoute.keys()];
  for (const path of paths)
    shards.reduce((a, b) => (b.length < a.length ? b : a)).push(...(byRoute.get(path) ?? []));
  return shards;
}
