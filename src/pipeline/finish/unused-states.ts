import { StepError } from '../../capture/attempt/enter-state.js';
import type { Check, RouteCheck } from '../../check/check.js';
import type { Run } from '../run/run.js';

/** A state of the config that no route has is an error of the run, since it checks nothing. */
export async function refuseUnusedStates(run: Run): Promise<void> {
  const { verdicts } = run;
  const shared = (checks: Check[], name?: string): RouteCheck[] =>
    checks
      .filter((check) => check.kind === 'route')
      .filter(({ state }) => state?.kind === 'shared' && (name ?? state.name) === state.name);
  for (const name of new Set(shared(run.checks).map(({ state }) => state?.name))) {
    // With a filter, some were not looked at.
    if (!shared(run.checks, name).every(({ id }) => verdicts.absentStates.has(id))) continue;
    if (
      await isElsewhere(
        run,
        shared(run.shards.flat(), name).filter(({ id }) => !verdicts.absentStates.has(id)),
      )
    )
      continue;
    run.errors.add(
      `No route has the state "${name}": its first step finds nothing on any page. Correct its selector, or remove it.`,
    );
  }
}

/** Looks among the checks of the other shards. */
async function isElsewhere({ pages, capture }: Run, checks: RouteCheck[]): Promise<boolean> {
  for (const check of checks) {
    try {
      const load = await pages.loadFor(check.route, check.screen, check.state);
      if (load) return Boolean(await capture.attempt(check.screen, load, { masks: [] }, checks));
    } catch (error) {
      if (error instanceof StepError && !error.isLacking) return true;
    }
  }
  return false;
}
