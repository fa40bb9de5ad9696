import { allElements } from '../dom/tree.js';
import type { Settling, SettleStep } from './step.js';

/** Paints what `content-visibility: auto` leaves out while it is off the screen. */
export function contentVisibility({ undo }: Settling): SettleStep {
  const checked = new WeakSet<Element>();
  return {
    name: 'content-visibility',
    work() {
      const unchecked = allElements().filter((element) => !checked.has(element));
      for (const element of unchecked) checked.add(element);
      const skipped = unchecked.filter((element) => getComputedStyle(element).contentVisibility === 'auto');
      // `content` is the containment that `auto` gives an element on the screen.
      for (const element of skipped)
        undo.restyle(element, { 'content-visibility': 'visible', contain: 'content' });
      return skipped.length > 0;
    },
  };
}
