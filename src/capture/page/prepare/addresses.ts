import { respeller, type Addresses } from '../../../model/addresses.js';
import { allElements, paintedChildren } from '../dom/tree.js';
import type { Undo } from '../dom/undo.js';

/** Has the page print one address, whichever side it is of. */
export function showOneAddress(addresses: Addresses, undo: Undo): void {
  const respell = respeller(addresses);
  const change = <Key extends string>(holder: Record<Key, string>, key: Key): void => {
    const [before, after] = [holder[key], respell(holder[key])];
    if (after === before) return;
    holder[key] = after;
    undo.add(() => (holder[key] = before));
  };
  for (const element of allElements()) {
    if (element instanceof HTMLInputElement || element instanceof HTMLTextAreaElement) {
      change(element, 'value');
      change(element, 'placeholder');
    } else if (!/^(script|style)$/.test(element.localName)) {
      for (const node of paintedChildren(element)) if (node instanceof Text) change(node, 'data');
    }
  }
}
