import type { Change, Source } from '../model/results.js';

/** Such as `src/app.css:12 (.buy)`. */
export function describeSource({ file, line, selector }: Source): string {
  return `${file}:${line}${selector && ` (${selector})`}`;
}

/** A change in one line. A region is said to have no cause. */
export function describeChange({ kind, description }: Pick<Change, 'kind' | 'description'>): string {
  return kind === 'region' ? `${description}, with no proven cause` : description;
}
