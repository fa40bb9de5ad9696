import type { Bar } from '../../model/off-screen.js';
import { intersection, isSameRect, sizeOf, type Rect } from '../../model/rect.js';

export type Likeness = (a: Bar, b: Bar) => boolean;

export const hasSameSelector: Likeness = (a, b) => a.selector === b.selector;

/** The place comes before the selector, so that a renamed class is no change. */
export const BY_PLACE: Likeness[] = [
  (a, b) => hasSameSelector(a, b) && isSameRect(a.box, b.box),
  (a, b) => isSameRect(a.box, b.box),
  (a, b) => hasSameSelector(a, b) && mostlyOverlap(a.box, b.box),
  (a, b) => mostlyOverlap(a.box, b.box),
];

/** Whether two boxes share at least half of each. */
export function mostlyOverlap(a: Rect, b: Rect): boolean {
  return sizeOf([intersection(a, b)]) >= Math.max(sizeOf([a]), sizeOf([b]), 1) / 2;
}

/** Finds each item's partner on the other side, by the first of `likenesses` that gives one. */
export function pairUp<Item extends Bar>(
  before: Item[],
  after: Item[],
  likenesses: Likeness[],
): { pairs: [Item, Item][]; gone: Item[]; come: Item[] } {
  const left = new Set(after);
  const partners = new Map<Item, Item>();
  const unpaired = (): Item[] => before.filter((item) => !partners.has(item));
  for (const isAlike of likenesses) {
    for (const item of unpaired()) {
      const partner = [...left].find((other) => isAlike(item, other));
      if (!partner) continue;
      left.delete(partner);
      partners.set(item, partner);
    }
  }
  const pairs = before
    .filter((item) => partners.has(item))
    .map((item): [Item, Item] => [item, partners.get(item) as Item]);
  return { pairs, gone: unpaired(), come: [...left] };
}
