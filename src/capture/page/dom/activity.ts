import { listen } from './natives.js';

let count = 0;
let watched: Document | undefined;
let structure = 0;
const observer = new MutationObserver(tally);

function tally(records: MutationRecord[]): void {
  if (records.length > 0) count++;
  if (records.some(({ type }) => type === 'childList')) structure++;
}

export function noteActivity(): void {
  count++;
}

/** A number that goes up whenever the page does something that could change how it looks. */
export function activity(): number {
  // A frame's first window, and we with it, can outlive its document.
  if (watched !== document) watchActivity((watched = document));
  tally(observer.takeRecords());
  return count;
}

/** A number that goes up whenever the page adds or removes nodes. */
export function structuralChanges(): number {
  activity();
  return structure;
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
  structure++;
  observer.observe(root, { subtree: true, childList: true, attributes: true, characterData: true });
  listen(root, ['load', 'error', 'readystatechange', 'loadeddata'], noteActivity);
}
