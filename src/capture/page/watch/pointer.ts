import { listen } from '../dom/natives.js';

let wasPlaced = false;

export function watchPointer(): void {
  listen(window, ['pointermove', 'pointerdown', 'pointerup'], (event) => {
    const { type, clientX, clientY } = event as PointerEvent;
    // A headless browser's own pointer lies in the corner, and announces itself there after a navigation.
    if (event.isTrusted) wasPlaced = type !== 'pointerup' && (clientX !== 0 || clientY !== 0);
  });
}

/** After a click the pointer hovers by accident. After `hover()` it was put there on purpose. */
export function pointerIsResting(): boolean {
  return !wasPlaced && document.querySelector(':hover') !== null;
}
