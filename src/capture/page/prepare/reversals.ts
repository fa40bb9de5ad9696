// Experiments on a prepared page, by which a suspected cause is tested.
import { quietly } from '../dom/activity.js';
import { Undo } from '../dom/undo.js';
import type { Reversal } from '../protocol.js';
import { snapshotted } from '../read/snapshot.js';

const MARK = 'data-routeproof-reversal';
const reversing = new Undo();

/** Takes these changes back, in place of those that the last call did. */
export function reverse(reversals: Reversal[]): void {
  reversing.run();
  quietly(() => {
    for (const { index, styles = {}, text } of reversals) {
      const [element, pseudo] = snapshotted[index] ?? [];
      if (!element) continue;
      if (pseudo)
        restylePseudo(
          element,
          pseudo,
          index,
          text === undefined ? styles : { content: JSON.stringify(text) },
        );
      else if (text === undefined) reversing.restyle(element, styles);
      else rewrite(element, text);
    }
  });
  endTransitions();
}

function restylePseudo(
  element: Element,
  pseudo: string,
  index: number,
  styles: Record<string, string>,
): void {
  const root = element.getRootNode() as Document | ShadowRoot;
  const sheet = new CSSStyleSheet();
  sheet.insertRule(`[${MARK}-${index}]:not(#a#b#c)${pseudo} {}`);
  for (const [name, value] of Object.entries(styles))
    (sheet.cssRules[0] as CSSStyleRule).style.setProperty(name, value, 'important');
  element.setAttribute(`${MARK}-${index}`, '');
  root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
  reversing.add(() => {
    element.removeAttribute(`${MARK}-${index}`);
    root.adoptedStyleSheets = root.adoptedStyleSheets.filter((one) => one !== sheet);
  });
}

function rewrite(element: Element, text: string): void {
  if (/^(input|textarea|select)$/.test(element.localName)) {
    // What a field showed may have been its placeholder, or an option that is gone.
    return reversing.restyle(element, { visibility: 'hidden' });
  }
  const children = [...element.childNodes];
  element.textContent = text;
  reversing.add(() => element.replaceChildren(...children));
}

function endTransitions(): void {
  for (const animation of document.getAnimations())
    if (animation instanceof CSSTransition) animation.finish();
}

/** Those of the classes that decide an element's value of a property, found by toggling each. */
export function classesThatSet(index: number, property: string, names: string[]): string[] {
  const [element, pseudo] = snapshotted[index] ?? [];
  if (!element) return [];
  const read = (): string => (endTransitions(), getComputedStyle(element, pseudo).getPropertyValue(property));
  const own = read();
  const decides = (name: string): boolean => {
    element.classList.toggle(name);
    const value = read();
    element.classList.toggle(name);
    return value !== own;
  };
  const found = quietly(() => names.filter(decides));
  endTransitions();
  return found;
}

/** The properties that a shorthand sets. */
export function longhandsOf(property: string): string[] {
  const { style } = document.createElement('div');
  style.setProperty(property, 'initial');
  return [...style];
}
