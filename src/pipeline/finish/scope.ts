import type { Results } from '../../report/results.js';
import { sha256 } from '../../system/hash.js';
import type { Coverage } from '../expected/expectation.js';
import { Run } from '../run/run.js';

export type Scope = Pick<Results, 'obsolete' | 'shard'>;

/** How much of the site a run covered. Only a complete one can tell what is obsolete. */
export async function scopeOf(run: Run, coverage?: Coverage): Promise<Scope> {
  const { shard, shards, verdicts } = run;
  const missing = run.checks.filter(({ id }) => !verdicts.used.has(id)).length;
  const isComplete = coverage?.isWhole && !shard && missing === 0 && run.discovery.isComplete;
  const ids = shards.flat().map(({ id }) => id);
  return {
    obsolete: isComplete ? await run.expected.obsolete(verdicts.used, coverage) : undefined,
    shard: shard && { ...shard, plan: sha256(ids.join()).slice(0, 16), missing },
  };
}
