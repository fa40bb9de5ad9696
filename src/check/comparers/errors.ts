import { redact } from '../../messages/secrets.js';
import type { Comparer } from './comparer.js';
import { CUT_LISTS, errorsPastCut } from './cut-lists.js';

const MAX_SHOWN = 5;

/** Under `failOn: ['errors']`: the uncaught errors and lost assets that the reference's page did not have. */
export const errors: Comparer = {
  store: (attempt) => ({ errors: attempt.errors?.length ? attempt.errors.toSorted() : undefined }),
  compare({ metadata }, attempt, { failOn }) {
    if (!failOn.includes('errors')) return {};
    const known = new Set([
      ...(metadata?.errors ?? []),
      ...errorsPastCut(attempt.errors, metadata).map((error) => redact(error)),
    ]);
    const added = (attempt.errors ?? []).filter((error) => !known.has(redact(error))).sort();
    return {
      fails: added.length > 0,
      errors: added
        .slice(0, MAX_SHOWN)
        .map((error) => `${error} (new since the baseline; failOn has "errors")`),
    };
  },
  isOutdated: ({ metadata }, attempt) => errorsPastCut(attempt.errors, metadata).length > 0,
  gap: ({ metadata }, attempt) =>
    errorsPastCut(attempt.errors, metadata).length > 0 ? CUT_LISTS : undefined,
};
