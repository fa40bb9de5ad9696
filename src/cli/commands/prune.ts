import { idOf } from '../../baselines/names.js';
import { BaselineStore } from '../../baselines/store.js';
import { findHome } from '../../config/find.js';
import { createOutputFolder } from '../../config/output-folder.js';
import { RouteproofError } from '../../messages/errors.js';
import { ROUTEPROOF } from '../../messages/own-command.js';
import { count } from '../../messages/wording.js';
import { lockFolder } from '../../report/folder-lock.js';
import { readResults } from '../../report/results-file.js';
import { say, type Action } from '../command.js';
import { openStore, withRoutes } from '../project-config.js';
import { chosenOutput } from '../run-output.js';

export const run: Action = async ({ flags }) => {
  const unlock = await lockFolder(createOutputFolder(findHome()), 'refuse');
  return prune(flags['dry-run'] === true).finally(unlock);
};

async function prune(isDryRun: boolean): Promise<number> {
  if (!isDryRun) await (await openStore()).sweep();
  const results = await readResults(chosenOutput({}));
  if (!results.obsolete) {
    throw new RouteproofError(
      'Nothing was removed: the last run was not complete, so it cannot tell which baselines are in use.',
      { remedy: 'Run all tests, with no filter or shard and with discovery working, and prune then.' },
    );
  }
  const obsolete = [...results.obsolete, ...(results.vanished ?? [])];
  if (obsolete.length === 0) {
    say('There are no obsolete baselines.');
    return 0;
  }
  // A route may have come back since that run.
  return withRoutes('prune', async ({ discovery, checks, config, references }) => {
    const store = new BaselineStore(config.baselineDir);
    if (!discovery.isComplete)
      throw new RouteproofError('Nothing was removed: discovery failed or was cut short.', {
        remedy: `"${ROUTEPROOF} routes" shows why.`,
      });
    const live = new Set(checks.map(({ id }) => id));
    let removed = 0;
    for (const { file, hash } of obsolete) {
      if (live.has(idOf(file)) || (await store.read(file))?.hash !== hash) continue;
      if (!isDryRun) await references.remove(file);
      say(file);
      removed++;
    }
    say(`${isDryRun ? 'Would remove' : 'Removed'} ${count(removed, 'obsolete baseline')}.`);
    return 0;
  });
}
