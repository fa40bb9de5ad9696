// Work that the page has started and that will come back to it in real time.
import { noteActivity } from '../dom/activity.js';
import { realNow } from '../dom/natives.js';

export interface Pending {
  what: string;
  since: number;
  /** Milliseconds after which settling goes on without it. */
  limit: number;
  /** Set for requests: equal for the repeats of one. */
  key?: string;
}

export const pending = new Set<Pending>();
export const traits = { unrepeatable: false };

/** Gives the function that ends the wait. */
export function track(work: Omit<Pending, 'since'>): () => void {
  const entry = { ...work, since: realNow() };
  pending.add(entry);
  return () => {
    if (pending.delete(entry) && entry.limit > 0) noteActivity();
  };
}
