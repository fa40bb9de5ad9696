import type { Attempt } from '../../capture/attempt/capture-route.js';
import type { Run } from '../run/run.js';
import type { TakeComparison } from './compare-take.js';
import type { Standing } from './evidence.js';
import type { Report, RetakeSample } from './retake-sample.js';
import { isComplete, takeUntilSure, type Takes, type Trial } from './retake.js';
import { accountOf, standingOf, type Pairing } from './standing.js';

/** Takes a check's pictures and judges them. With a `sample`, the check takes part in that. */
export async function standUntilSure(
  run: Run,
  pairing: Pairing,
  trial: Trial,
  sample?: RetakeSample,
): Promise<{ takes: Takes; standing: Standing }> {
  let report: Report | undefined;
  let outcome: { takes: Takes; standing: Standing } | undefined;
  try {
    const takes = await takeUntilSure({
      ...trial,
      sample: sample && {
        isOpen: () => sample.isOpen,
        enter: () => void (report ??= sample.enter()),
        spares: (take, comparison) => isSpared(run, pairing, sample, take, comparison),
      },
    });
    return (outcome = { takes, standing: await standingOf(run, pairing, takes) });
  } finally {
    report?.(outcome?.takes, outcome?.standing.changes);
  }
}

/** Whether a first take fails for nothing but causes that the retakes of other pictures have confirmed. */
export async function isSpared(
  run: Run,
  pairing: Pairing,
  sample: RetakeSample,
  take: Attempt,
  comparison: TakeComparison,
): Promise<boolean> {
  const isPlain = isComplete(take) && !take.previous && take.mediaRace !== 'met';
  if (!sample.isOpen || !isPlain || !comparison.fails || comparison.faults.length > 0) return false;
  return sample.covers((await accountOf(run, pairing, take, comparison)).changes ?? []);
}
