import { StepError } from '../../capture/attempt/enter-state.js';
import { STAND_IN } from '../../capture/attempt/redirect-page.js';
import type { RouteLoad, Attempt, AttemptOptions } from '../../capture/attempt/capture-route.js';
import { knownOf } from '../../compare/findings.js';
import { RouteproofError } from '../../messages/errors.js';
import type { TakeComparison } from '../evidence/compare-take.js';
import type { Batch } from '../evidence/evidence.js';
import { sparing, takeUntilSure, type Trial } from '../evidence/retake.js';
import type { Check } from '../plan/checks.js';
import type { Run } from '../run/run.js';
import { faultOnBase, seemsAdded, showsNoSuchPage } from './base-faults.js';
import type { Base } from './base.js';

/** What the base has for a check. */
export type BaseTakes =
  | { kind: 'same' | 'absent' }
  | { kind: 'broken'; cause: string }
  | {
      kind: 'pictured';
      take: Attempt;
      first?: Attempt;
      holdsMedia?: boolean;
      /** Set if neither side needs a retake. */ spared?: TakeComparison;
    };

export interface BaseTask {
  check: Check;
  load: RouteLoad;
  batch: Batch;
  /** The site's first take. */
  own: Attempt;
  trial: Omit<Trial, 'take'>;
  /** Whether the two first takes differ only by causes that are confirmed. */
  spares(first: Attempt, comparison: TakeComparison): Promise<boolean>;
}

class UnsteadyBase extends RouteproofError {
  constructor() {
    super('The page does not hold still on the base. Mask what moves with "ignore", or mock what feeds it.');
  }
}

/** Takes the base's page once, and if that is not like the site's, until it is sure. */
export async function takeBase(run: Run, base: Base, task: BaseTask): Promise<BaseTakes> {
  try {
    return await takeSurely(run, base, task);
  } catch (error) {
    if (run.isOver || (error instanceof UnsteadyBase && base.kind === 'url')) throw error;
    if (error instanceof StepError && error.isLacking) return { kind: 'absent' };
    const fault = await faultOnBase(run, base, task.check, error);
    if (fault.kind !== 'redirects') return fault;
    return {
      kind: 'pictured',
      take: {
        png: STAND_IN,
        scale: 1,
        maskSizes: [],
        warnings: [],
        consoleErrors: [],
        redirectsTo: fault.to,
      },
    };
  }
}

async function takeSurely(
  run: Run,
  base: Base,
  { check, load, batch, own, trial, spares }: BaseTask,
): Promise<BaseTakes> {
  const take = (options: Partial<AttemptOptions>, isFresh: boolean, record?: boolean): Promise<Attempt> => {
    const full = { ...options, masks: check.masks, maskSizes: own.maskSizes, withDom: options.describe };
    return base.within(() =>
      base.capture.attempt(check.screen, { ...load, record }, full, isFresh ? undefined : batch),
    );
  };
  const isAdded = seemsAdded(base, check);
  const isInFull = own.dom !== undefined && batch.sample.isOpen;
  const wishes = isInFull
    ? { describe: true, offScreen: {} }
    : { offScreen: isAdded ? { knownHashes: 'any' as const } : sparing(own) };
  // A page is broken only if it is so twice.
  const first = await take(wishes, false, true).catch(() => take(wishes, true, true));
  warnOfMixing(run, base, first);
  const comparison =
    own.previous || first.previous
      ? undefined
      : await trial.compare(
          { ...first, knownErrors: first.errors, knownFindings: knownOf(first.inspection) },
          own,
        );
  if (comparison && !comparison.fails && comparison.share === 0 && comparison.unseen.length === 0)
    return { kind: 'same' };
  if (isAdded && (await showsNoSuchPage(run, base, check, first))) return { kind: 'absent' };
  if (isInFull && comparison && first.mediaRace !== 'met' && (await spares(first, comparison)))
    return { kind: 'pictured', take: first, first, spared: comparison };

  const holdsMedia = (own.mediaRace ?? first.mediaRace) !== undefined;
  let retakes = 0;
  const takes = await takeUntilSure({
    ...trial,
    // The first retake need only agree with the first take, so a cleaned tab will do.
    take: async (options, isRetake) =>
      isRetake ? take({ ...options, holdsMedia }, holdsMedia || retakes++ > 0) : first,
  });
  if (takes.kind === 'unstable') throw new UnsteadyBase();
  return { kind: 'pictured', take: takes.take, first, holdsMedia };
}

function warnOfMixing(run: Run, base: Base, { dependencies = [] }: Attempt): void {
  const { origin } = run.capture.settings;
  const mixed = dependencies.find(({ url }) => url.startsWith(`${origin}/`));
  if (!mixed) return;
  run.notify({
    topic: 'mixed sides',
    message: `The base ${base.label} loads files from the site itself, such as ${mixed.url.replace(/\?.*/, '')}, so a change in them is not checked. Have the site use relative addresses.`,
  });
}
