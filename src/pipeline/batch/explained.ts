import type { Outcome } from '../../check/outcome.js';
import type { Change } from '../../model/results.js';

/** An outcome with its causes. */
export interface Explained {
  outcome: Outcome;
  /** The screenshot with its metadata, as a baseline holds it. Missing if there is nothing to show or to save. */
  stored?: Buffer;
  /** The causes of the difference. */
  changes?: Change[];
  /** The check does not fail, and `-u` is to replace its reference all the same. */
  isOutdated?: boolean;
}
