import { allElements } from './tree.js';

/** The few elements that bear on scrolling, found in one pass over the styles. */
export interface Outline {
  fixed: Element[];
  sticky: Element[];
  /** Those whose overflow is not visible. */
  clipping: Element[];
  withFixedBackground: Element[];
}

export function outline(): Outline {
  const found: Outline = { fixed: [], sticky: [], clipping: [], withFixedBackground: [] };
  for (const element of allElements()) {
    // This also spares working out the styles of what is not rendered.
    if (!element.checkVisibility()) continue;
    const { position, overflow, backgroundAttachment } = getComputedStyle(element);
    if (position === 'fixed' || position === 'sticky') found[position].push(element);
    if (overflow !== 'visible') found.clipping.push(element);
    if (backgroundAttachment.includes('fixed')) found.withFixedBackground.push(element);
  }
  return found;
}
