import { quietly } from './activity.js';

interface Edit {
  names: Set<string>;
  /** The style attribute as we left it. */
  result: string | null;
}

/** Changes made to the page, to be taken back in reverse order. */
export class Undo {
  readonly #steps: (() => void)[] = [];
  readonly #edits = new Map<Element, Edit>();

  add(step: () => void): void {
    this.#steps.push(step);
  }

  /** Sets styles through the object model, which a Content-Security-Policy allows. */
  restyle(element: Element, styles: Record<string, string>): void {
    const { style } = element as Partial<ElementCSSInlineStyle>;
    if (!style) return;
    const edit = this.#edits.get(element) ?? this.#beginEdit(element, style);
    for (const [name, value] of Object.entries({ transition: 'none', ...styles })) {
      edit.names.add(name);
      style.setProperty(name, value, 'important');
    }
    edit.result = element.getAttribute('style');
  }

  #beginEdit(element: Element, style: CSSStyleDeclaration): Edit {
    const [attribute, before] = [element.getAttribute('style'), style.cssText];
    const edit: Edit = { names: new Set(), result: null };
    this.#edits.set(element, edit);
    this.add(() => {
      this.#edits.delete(element);
      // The page may have set styles of its own since.
      if (element.getAttribute('style') !== edit.result)
        for (const name of edit.names) style.removeProperty(name);
      else if (attribute === null) element.removeAttribute('style');
      // An attribute that is spelt otherwise and took effect came from markup, so the policy allows that too.
      else if (before !== '' && before !== attribute) element.setAttribute('style', attribute);
      else style.cssText = before;
    });
    return edit;
  }

  run(): void {
    quietly(() => {
      for (const step of this.#steps.splice(0).reverse()) step();
    });
  }
}
