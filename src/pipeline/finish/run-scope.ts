import { idOf } from '../../baselines/names.js';
import type { RunExtent } from '../../references/source.js';
import { scriptUpdateCommand } from '../../config/script-command.js';
import { EXEC, ROUTEPROOF, shellWord } from '../../messages/own-command.js';
import type { Results } from '../../report/results.js';
import { sha256 } from '../../system/hash.js';
import type { Run } from '../run/run.js';

export type RunScope = Pick<Results, 'obsolete' | 'vanished' | 'shard' | 'against' | 'edits'>;

/** How much of the site a run covered. Only a complete one can tell what is obsolete. */
export async function scopeOf(run: Run, extent?: RunExtent): Promise<RunScope> {
  const { shard, shards, verdicts } = run;
  const { label } = run.references;
  const missing = run.checks.filter(({ id }) => !verdicts.used.has(id)).length;
  const isComplete = extent?.isWhole && !shard && missing === 0 && run.discovery.isComplete;
  const ids = shards.flat().map(({ id }) => id);
  const vanished = run.mode === 'all' ? [] : baselinesOfMissingRoutes(run);
  const claimed = new Set([...verdicts.used, ...vanished.map(({ file }) => idOf(file))]);
  const hasCandidate = verdicts.rows.some(({ verdict }) => verdict.candidate);
  return {
    edits: hasCandidate ? await run.references.edits?.() : undefined,
    obsolete: isComplete ? await run.references.obsolete(claimed, extent) : undefined,
    vanished: vanished.length > 0 ? vanished : undefined,
    shard: shard && { ...shard, plan: sha256(ids.join()).slice(0, 16), missing },
    against: label === undefined ? undefined : { label, accept: acceptCommand(run) },
  };
}

function acceptCommand({ session, config }: Run): string | undefined {
  if (session.givenBase) return `${ROUTEPROOF} approve`;
  const command =
    scriptUpdateCommand() ??
    (/jest/.test(process.argv[1] ?? '') ? `${EXEC} jest -u` : `${EXEC} vitest run -u`);
  const { ROUTEPROOF_AGAINST: base, ROUTEPROOF_AGAINST_BUILD: build } = process.env;
  const words = [command];
  if (build) words.unshift(`ROUTEPROOF_AGAINST_BUILD=${shellWord(build)}`);
  if (base && config.against)
    words.unshift(`ROUTEPROOF_AGAINST=${shellWord('url' in config.against ? config.against.url : base)}`);
  return words.join(' ');
}

/** The baselines of the missing routes whose tests ran, but for those that a spec has used. */
function baselinesOfMissingRoutes({ checks, verdicts }: Run): { file: string; hash: string }[] {
  return checks
    .filter(({ id }) => verdicts.used.has(id) && !verdicts.skipped.has(id))
    .flatMap((check) => (check.kind === 'missing' ? check.baselines : []))
    .filter(({ file }) => !verdicts.used.has(idOf(file)));
}

/** Under `-u`, the loss of a route is accepted. */
export async function removeMissingRoutes(run: Run): Promise<void> {
  if (run.mode === 'all')
    for (const { file } of baselinesOfMissingRoutes(run)) await run.references.remove(file);
}
