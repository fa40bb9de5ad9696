import { allRoots } from '../dom/tree.js';

/** A sheet or a rule. */
interface RuleHolder {
  media?: MediaList;
  cssRules?: CSSRuleList;
  styleSheet?: CSSStyleSheet | null;
}

/** For each width in the page's media queries: the first whole width that lies beyond it, and how many rules that switches. */
export function mediaWidths(): [width: number, rules: number][] {
  const found: [number, number][] = [];
  const note = (media: MediaList | undefined, rules: number): void => {
    for (const query of media ?? []) {
      if (/^(only )?print/.test(query)) continue;
      for (const [, condition = ''] of query.matchAll(/\(([^()]*\bwidth\b[^()]*)\)/g))
        for (const width of boundsOf(condition)) found.push([width, rules]);
    }
  };
  const visit = (holder: RuleHolder): void => {
    let rules: CSSRule[] = [];
    try {
      rules = [...(holder.cssRules ?? [])];
    } catch {
      // It is of another origin.
    }
    note(holder.media, Math.max(rules.length, 1));
    for (const inner of [...rules, ...(holder.styleSheet ? [holder.styleSheet] : [])])
      visit(inner as RuleHolder);
  };
  for (const root of allRoots())
    for (const sheet of [...root.styleSheets, ...root.adoptedStyleSheets]) visit(sheet);
  return found;
}

function boundsOf(condition: string): number[] {
  const at = condition.indexOf('width');
  return [...condition.matchAll(/(?<![\d.])([\d.]+)(px|r?em)/g)].map(({ 1: number, 2: unit, index }) => {
    const width = Number(number) * (unit === 'px' ? 1 : 16);
    const sign = (index < at ? condition.slice(0, at) : condition.slice(at)).match(/[<>]=?/)?.[0];
    // Whether the width itself still belongs to the narrower side.
    const isInclusive =
      /max-/.test(condition) || (index < at ? sign === '<' || sign === '>=' : sign === '<=' || sign === '>');
    return isInclusive ? Math.floor(width) + 1 : Math.ceil(width);
  });
}
