import { RouteproofError } from '../src/messages/errors.js';
import type { UpdateMode } from '../src/pipeline/run/update-mode.js';

/** A runner's `updateSnapshot`. With an unknown value, CI would write a missing baseline and pass. */
export function updateModeOf(runner: 'Vitest' | 'Jest', updateSnapshot: unknown): UpdateMode {
  if (updateSnapshot === 'new' || updateSnapshot === 'all' || updateSnapshot === 'none')
    return updateSnapshot;
  throw new RouteproofError(
    `This version of ${runner} does not say whether baselines may be written: its updateSnapshot is ${String(updateSnapshot)}.`,
    { remedy: `Update Routeproof, or go back to the ${runner} that you had.` },
  );
}
