import { redact } from '../../messages/secrets.js';
import type { Comparer } from './comparer.js';

const MAX_SHOWN = 5;

/** Under `failOn: ['errors']`: the uncaught errors and lost assets that the reference's page did not have. */
export const errors: Comparer = {
  store: (attempt) => ({ errors: attempt.errors?.length ? attempt.errors : undefined }),
  compare({ metadata }, attempt, { failOn }) {
    if (!failOn.includes('errors')) return {};
    const added = (attempt.errors ?? []).filter((error) => !metadata?.errors?.includes(redact(error)));
    return {
      fails: added.length > 0,
      errors: added
        .slice(0, MAX_SHOWN)
        .map((error) => `${error} (new since the baseline; failOn has "errors")`),
    };
  },
};
