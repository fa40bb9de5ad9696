import { allElements } from '../dom/tree.js';
import { PAINTING_STYLES } from './painting-styles.js';
import { styleRules } from './style-rules.js';

const PSEUDO = /(?<!\\)::[\w-]+(\([^)]*\))?/g;
/** The pseudo-elements whose styles a page can read. */
const READABLE =
  /^::(before|after|marker|placeholder|first-letter|first-line|file-selector-button|backdrop)$/;
const NEVER_SHOWN = /^(--|transition|animation|cursor|pointer-events|user-select|will-change|touch-action)/;

export interface DeclaredStyles {
  /** For an element: by pseudo-element, with `''` for itself, the properties that anything may have set. */
  of(element: Element): Map<string, Set<string>>;
  /** The rules whose effect cannot be read from any element. */
  unreadable: string[];
}

/** What is not declared for an element follows from its parent and its tag, so only these need be read. */
export function declaredStyles(): DeclaredStyles {
  const { rules, definitions, hasUnreadable } = styleRules();
  const declared = new Map<Element, Map<string, Set<string>>>();
  const unreadable = definitions.filter((text) => /^@(counter-style|font-)/.test(text));
  const of = (element: Element): Map<string, Set<string>> =>
    declared.get(element) ?? (declared.set(element, new Map()).get(element) as Map<string, Set<string>>);
  const declare = (elements: Iterable<Element>, pseudos: string[], all: Iterable<string>): void => {
    const names = [...all].filter((name) => !NEVER_SHOWN.test(name));
    for (const element of names.length > 0 ? elements : []) {
      for (const pseudo of pseudos) {
        const own = of(element).get(pseudo) ?? new Set<string>();
        of(element).set(pseudo, own);
        for (const name of names) own.add(name);
      }
    }
  };

  for (const { root, selector, style } of rules) {
    const elements = matching(root, selector);
    if (elements.length === 0) continue;
    const pseudos = [...new Set(selector.match(PSEUDO))];
    declare(elements, ['', ...pseudos.filter((pseudo) => READABLE.test(pseudo))], style);
    if (pseudos.some((pseudo) => !READABLE.test(pseudo)))
      unreadable.push(`${pseudos.join()} ${style.cssText}`);
  }
  if (hasUnreadable) declare(allElements(), ['', '::before', '::after'], [...PAINTING_STYLES, 'content']);
  for (const element of allElements())
    declare([element], [''], (element as Partial<HTMLElement>).style ?? []);
  for (const { effect } of document.getAnimations()) {
    if (!(effect instanceof KeyframeEffect) || !effect.target) continue;
    const names = effect.getKeyframes().flatMap((frame) => Object.keys(frame));
    const dashed = names.map((name) => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`));
    declare([effect.target], [effect.pseudoElement ?? ''], dashed);
  }
  return { of, unreadable };
}

/** The elements that a rule may style, or whose pseudo-elements it may. In doubt, that is all. */
function matching(root: Document | ShadowRoot, selector: string): ArrayLike<Element> & Iterable<Element> {
  if (/:host|::slotted|::part/.test(selector)) return allElements();
  try {
    return root.querySelectorAll(selector.replace(PSEUDO, ':not(#\\0)'));
  } catch {
    return allElements();
  }
}
