import { redact } from '../../messages/secrets.js';
import type { Comparer } from './comparer.js';

/** Where a page that only redirects leads to. Its screenshot is a stand-in, so nothing else is compared. */
export const redirect: Comparer = {
  mustBeSteady: true,
  store: ({ redirectsTo }) => ({ redirectsTo }),
  compare({ metadata }, { redirectsTo: after }) {
    const before = metadata?.redirectsTo;
    if (before === undefined && after === undefined) return {};
    if (after !== undefined && before === redact(after)) return { isFinal: true };
    return { isFinal: true, fails: true, errors: [describeChange(before, after)] };
  },
};

function describeChange(before?: string, after?: string): string {
  if (after === undefined) return `It redirected to ${before}, and is now a page.`;
  if (before === undefined) return `It was a page, and now redirects to ${after}.`;
  return `It now redirects to ${after}, not to ${before}.`;
}
