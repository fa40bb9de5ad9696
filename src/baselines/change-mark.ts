// A mark tells one change of a page from any other, in one line of text. docs/against.md describes it.
import { sha256 } from '../system/hash.js';

/** The mark of a route that the base has, and the site no longer. */
export const REMOVED = 'removed';

/** The mark of a state that a route has on the base, and on the site no longer. */
export const LOST = 'lost';

const UNKNOWN = 'x';

/** What a mark is made of. Each is hashed. */
export interface MarkParts {
  /** How the makeup of the two pages differs. */
  edit: string[];
  /** That accounts for the difference, as far as can be told. */
  isEditWhole: boolean;
  /** All that both pages loaded, if they loaded nothing that cannot be asked for again. */
  responses?: unknown;
  /** The base's picture, with what drew it, and the site's. */
  before: unknown;
  after: unknown;
}

export function markOf({ edit, isEditWhole, responses, before, after }: MarkParts): string {
  const hash = (value: unknown): string => (value ? sha256(JSON.stringify(value)).slice(0, 16) : UNKNOWN);
  return [isEditWhole ? 'whole' : 'part', ...[edit, responses, before, after].map(hash)].join('-');
}

/** Whether the change that a run has found is one that was accepted. */
export function isSameChange(accepted: string, found: string): boolean {
  if (accepted === found) return true;
  const [then, now] = [accepted, found].map((mark) => {
    const [extent, edit, responses = UNKNOWN, before, after] = mark.split('-');
    return { isWhole: extent === 'whole', edit, responses, before, after };
  });
  if (!then || !now) return false;
  if (now.responses !== UNKNOWN && then.responses === now.responses) return true;
  if (now.edit === undefined || then.edit !== now.edit) return false;
  // Where the base is drawn as it was then, the pixels have the last word.
  return then.before === now.before ? then.after === now.after : then.isWhole && now.isWhole;
}
