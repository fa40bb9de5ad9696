import { oneLine } from '../../messages/wording.js';
import type { Bar } from '../../model/off-screen.js';
import type { Change } from '../../model/results.js';

/** A change in how an element behaves when the page or the element is scrolled. */
export function scrollChange(
  { selector, box }: Bar,
  { property, from, to }: { property: string; from: string; to: string },
  description: string,
): Change {
  return {
    kind: 'style',
    description: oneLine(description),
    element: selector,
    property,
    from,
    to,
    region: box,
  };
}
