import { scriptUpdateCommand } from '../../config/script-command.js';
import { EXEC, ROUTEPROOF } from '../../messages/own-command.js';
import type { Results } from '../../report/results.js';
import { sha256 } from '../../system/hash.js';
import type { Coverage } from '../expected/expectation.js';
import type { Unclaimed } from '../plan/checks.js';
import type { Run } from '../run/run.js';

export type Scope = Pick<Results, 'obsolete' | 'vanished' | 'shard' | 'against'>;

/** How much of the site a run covered. Only a complete one can tell what is obsolete. */
export async function scopeOf(run: Run, coverage?: Coverage): Promise<Scope> {
  const { shard, shards, verdicts } = run;
  const missing = run.checks.filter(({ id }) => !verdicts.used.has(id)).length;
  const isComplete = coverage?.isWhole && !shard && missing === 0 && run.discovery.isComplete && !run.base;
  const ids = shards.flat().map(({ id }) => id);
  const vanished = run.mode === 'all' ? [] : vanishedPictures(run);
  const claimed = new Set([...verdicts.used, ...vanished.map(({ id }) => id)]);
  return {
    obsolete: isComplete ? await run.expected.obsolete(claimed, coverage) : undefined,
    vanished: vanished.length > 0 ? vanished.map(({ file, hash }) => ({ file, hash })) : undefined,
    shard: shard && { ...shard, plan: sha256(ids.join()).slice(0, 16), missing },
    against: run.base && { label: run.base.label, accept: acceptCommand(run) },
  };
}

function acceptCommand({ session, config }: Run): string | undefined {
  if (session.givenBase) return `${ROUTEPROOF} approve`;
  const command =
    scriptUpdateCommand() ??
    (/jest/.test(process.argv[1] ?? '') ? `${EXEC} jest -u` : `${EXEC} vitest run -u`);
  if (!process.env.ROUTEPROOF_AGAINST || !config.against) return command;
  const word = 'url' in config.against ? config.against.url : process.env.ROUTEPROOF_AGAINST;
  return `ROUTEPROOF_AGAINST=${/^[\w./:@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`} ${command}`;
}

/** Those of the vanished routes whose tests ran, unless a spec has use for them. */
function vanishedPictures({ checks, verdicts }: Run): Unclaimed[] {
  return checks
    .filter(({ id }) => verdicts.used.has(id) && !verdicts.skipped.has(id))
    .flatMap(({ vanished = [] }) => vanished)
    .filter(({ id }) => !verdicts.used.has(id));
}

/** Under `-u`, the loss of a route is accepted. */
export async function removeVanished(run: Run): Promise<void> {
  if (run.mode === 'all') for (const { file } of vanishedPictures(run)) await run.expected.remove(file);
}
