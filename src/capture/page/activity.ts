import { listen } from './natives.js';

let count = 0;
let watched: Document | undefined;
const observer = new MutationObserver(() => count++);

export function noteActivity(): void {
  count++;
}

/** A number that goes up whenever the page does something that could change how it looks. */
export function activity(): number {
  // A frame's first window, and we with it, can outlive its document.
  if (watched !== document) watchActivity((watched = document));
  if (observer.takeRecords().length > 0) count++;
  return count;
}

/** Runs a change of ours without counting it as the page's. */
export function quietly<T>(change: () => T): T {
  activity();
  try {
    return change();
  } finally {
    observer.takeRecords();
  }
}

export function watchActivity(root: Document | ShadowRoot): void {
  observer.observe(root, { subtree: true, childList: true, attributes: true, characterData: true });
  listen(root, ['load', 'error', 'readystatechange', 'loadeddata'], noteActivity);
}
