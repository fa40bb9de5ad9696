import { cutLater } from '../cuts.js';
import { findAll } from '../dom/tree.js';
import type { StyleRule } from './style-rules.js';

const MAX_LENGTH = 200;

/** By custom property, the values that the page's elements are given for it. */
export function variables(rules: StyleRule[]): Record<string, string[]> {
  const found = new Map<string, Set<string>>();
  const note = (style: CSSStyleDeclaration): void => {
    for (const name of style) {
      if (!name.startsWith('--')) continue;
      const value = cutLater(style.getPropertyValue(name).trim(), MAX_LENGTH);
      found.set(name, (found.get(name) ?? new Set<string>()).add(value));
    }
  };
  const applies = (root: ParentNode, selector: string): boolean => {
    try {
      return /::|:host/.test(selector) || root.querySelector(selector) !== null;
    } catch {
      return true;
    }
  };
  for (const { root, selector, style } of rules)
    if (/(^|; )--/.test(style.cssText) && applies(root, selector)) note(style);
  for (const element of findAll('[style*="--"]')) note(element.style);
  return Object.fromEntries([...found].map(([name, values]) => [name, [...values]]));
}
