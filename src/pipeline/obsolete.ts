import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Results } from '../report/results.js';
import type { RunState } from './run-state.js';

/** What a test runner knows about how much of the project a run covered. */
export interface Coverage {
  /** No filter, shard or interruption kept a test from running. */
  isWhole: boolean;
  /** For each spec file that ran: whether all its tests ran and passed. */
  specs: Map<string, boolean>;
}

/** The baselines of this platform that nothing used, and that no test which did not run could have used. */
export async function findObsolete(run: RunState, { specs }: Coverage): Promise<Results['obsolete']> {
  const { store, ledger, config } = run;
  const allSpecsPassed = [...specs.values()].every(Boolean);
  const obsolete: Results['obsolete'] = [];
  for (const file of await store.list(await run.platform())) {
    // Another machine may test other browsers.
    const isOurBrowser =
      file.endsWith('/image.png') || config.browsers.some((browser) => file.endsWith(`-${browser}.png`));
    if (!isOurBrowser || ledger.used.has(file.slice(file.indexOf('/') + 1))) continue;
    const baseline = await store.read(file).catch(() => undefined);
    if (!baseline) continue;
    const { metadata, hash } = baseline;
    const spec = metadata?.spec && path.join(config.homeFolder, metadata.spec);
    // A spec that still exists and did not run belongs to another runner or project.
    const isUnused =
      metadata && !spec
        ? config.routeTests
        : allSpecsPassed && (!spec || specs.has(spec) || !existsSync(spec));
    if (isUnused) obsolete.push({ file, hash });
  }
  return obsolete;
}
