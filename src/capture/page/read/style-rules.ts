import { rulesOf } from '../dom/natives.js';
import { unwatched } from '../watch/file-reads.js';
import { allElements, allRoots } from '../dom/tree.js';

type Root = Document | ShadowRoot;

/** A block of declarations whose media query holds. */
export interface StyleRule {
  root: Root;
  /** With those of the rules that it is nested in. */
  selector: string;
  style: CSSStyleDeclaration;
}

export interface StyleRules {
  rules: StyleRule[];
  /** The text of the rules that style no element by themselves, such as `@font-face`. */
  definitions: string[];
  /** The addresses of those that are files. */
  sheets: string[];
  /** A sheet is of another origin. */
  hasUnreadable: boolean;
}

/** It leaves out the rules that plainly match nothing, which in a framework's sheet are most. */
export function styleRules(): StyleRules {
  const found: StyleRules = { rules: [], definitions: [], sheets: [], hasUnreadable: false };
  const holds = (media?: MediaList | null): boolean => !media?.length || matchMedia(media.mediaText).matches;

  const classes = new Set(allElements().flatMap((element) => [...element.classList]));
  const isIdle = (selector: string): boolean =>
    !/[([\\]/.test(selector) &&
    selector
      .split(',')
      .every((one) => one.match(/(?<=\.)[\w-]+(?![^\s.:#>+~])/g)?.some((name) => !classes.has(name)));

  const visitSheet = (root: Root, sheet: CSSStyleSheet | null): void => {
    if (!sheet || sheet.disabled || !holds(sheet.media)) return;
    const address = unwatched(() => sheet.href);
    if (address) found.sheets.push(address);
    let rules: CSSRuleList;
    try {
      rules = rulesOf(sheet);
    } catch {
      found.hasUnreadable = true;
      return;
    }
    for (const rule of rules) visit(root, rule);
  };
  const visit = (root: Root, rule: CSSRule, outer?: string): void => {
    const own = rule instanceof CSSStyleRule ? rule.selectorText : undefined;
    // In quirks mode a class matches in any case.
    if (
      own &&
      document.compatMode !== 'BackCompat' &&
      isIdle(own) &&
      (rule as CSSStyleRule).cssRules.length === 0
    )
      return;
    if (rule instanceof CSSKeyframesRule || (rule instanceof CSSMediaRule && !holds(rule.media))) return;
    if (rule instanceof CSSImportRule)
      return holds(rule.media) ? visitSheet(root, rule.styleSheet) : undefined;
    const { style, cssRules } = rule as Partial<CSSStyleRule>;
    const selector = own?.replace(/(?<!\\)&|:scope\b/g, () => (outer ? `:is(${outer})` : '*')) ?? outer;
    if (style && selector) found.rules.push({ root, selector, style });
    else if (!cssRules) found.definitions.push(rule.cssText);
    for (const inner of cssRules ?? []) visit(root, inner, selector);
  };

  for (const root of allRoots())
    for (const sheet of [...root.styleSheets, ...root.adoptedStyleSheets]) visitSheet(root, sheet);
  return found;
}
