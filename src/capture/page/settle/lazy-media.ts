import { findAll } from '../dom/tree.js';
import type { Settling, SettleStep } from './step.js';

/** Loads what the browser would load only when it came near the screen. */
export function lazyMedia({ undo }: Settling): SettleStep {
  const done = new WeakSet<Element>();
  return {
    name: 'lazy images',
    work() {
      const lazy = findAll('img[loading="lazy" i], iframe[loading="lazy" i]').filter(
        (element) => !done.has(element),
      );
      for (const element of lazy) {
        done.add(element);
        element.setAttribute('loading', 'eager');
        undo.add(() => element.setAttribute('loading', 'lazy'));
      }
      return lazy.length > 0;
    },
  };
}
