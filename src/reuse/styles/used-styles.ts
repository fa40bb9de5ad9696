import { mayHold, neededNames } from './may-apply.js';
import type { Rule } from './parse-rules.js';

/** These count only before all other rules. An at-rule with an escape in its name may be one of them. */
const LEADING = /(?<!\\)@(import|namespace|[\w-]*\\)/i;

const needs = new WeakMap<Rule, string[][] | undefined>();

/**
 * A stylesheet without the rules that cannot apply to a page. All else stays in its order: layers, fonts,
 * keyframes and the variables of every rule that can apply.
 */
export function usedStyles(rules: Rule[], names: Set<string>, width?: number): string {
  const lastLeading = rules.findLastIndex(({ prelude }) => LEADING.test(prelude));
  const usedOf = (rule: Rule, index: number): string => {
    const { prelude, text, rules: inner } = rule;
    if (index <= lastLeading) return text;
    if (!inner) return prelude.startsWith('@') || rule.reachesOut || mayMatch(rule, names) ? text : '';
    const query = /^@media(.*)/is.exec(prelude)?.[1];
    const isOff = query !== undefined && width !== undefined && !mayHold(query, width);
    // Browsers have differed on whether fonts and layers count in there.
    if (isOff && !text.includes('@', 1)) return '';
    const used = usedStyles(inner, names, width);
    return used || /^@layer/i.test(prelude) ? `${prelude}{${used}}` : '';
  };
  return rules.map(usedOf).join('');
}

/** Two stylesheets without the rules that they share at their start and their end, which in an edit are nearly all. */
export function differingRules(before: Rule[], after: Rule[]): [Rule[], Rule[]] {
  const shortest = Math.min(before.length, after.length);
  let [start, end] = [0, 0];
  while (start < shortest && before[start]?.text === after[start]?.text) start++;
  while (start + end < shortest && before.at(-1 - end)?.text === after.at(-1 - end)?.text) end++;
  const isPastLeading = [before, after].every(
    (rules) => rules.findLastIndex(({ prelude }) => LEADING.test(prelude)) < start,
  );
  return isPastLeading
    ? [before.slice(start, before.length - end), after.slice(start, after.length - end)]
    : [before, after];
}

function mayMatch(rule: Rule, names: Set<string>): boolean {
  if (!needs.has(rule)) needs.set(rule, neededNames(rule.prelude));
  return needs.get(rule)?.some((needed) => needed.every((name) => names.has(name))) ?? true;
}
