import { count } from '../messages/wording.js';
import type { Results } from './results.js';

/** Such as `42 pictures: 39 passed (30 reused), 3 regressions`. */
export function headline({ summary, skipped }: Pick<Results, 'summary' | 'skipped'>): string {
  const { total, passed, reused, regressions, warnings, newPages, errors } = summary;
  const parts = [
    passed > 0 && `${passed} passed${reused > 0 ? ` (${reused} reused)` : ''}`,
    regressions > 0 && count(regressions, 'regression'),
    errors > 0 && count(errors, 'error'),
    newPages > 0 && `${newPages} new`,
    warnings > 0 && count(warnings, 'warning'),
    skipped.length > 0 && `${skipped.length} skipped`,
  ].filter(Boolean);
  return count(total, 'picture') + (parts.length > 0 ? `: ${parts.join(', ')}` : '');
}
