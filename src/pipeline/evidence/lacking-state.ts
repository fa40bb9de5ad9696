import { LOST } from '../../baselines/change-mark.js';
import { StepError } from '../../capture/attempt/enter-state.js';
import type { Check } from '../plan/checks.js';
import type { Run } from '../run/run.js';
import type { Evidence } from './evidence.js';

/** Stands for the expected picture's hash in the reuse cache, for a route that lacks a state. */
export const LACKS = 'lacks';

/** Whether a take failed only because the route lacks a state that it need not have. */
export function isLacking({ state }: Check, thrown: unknown): thrown is StepError {
  return thrown instanceof StepError && thrown.isLacking && state?.kind !== 'own';
}

export function lackingEvidence(run: Run, check: Check): Partial<Evidence> {
  run.verdicts.lacking.add(check.id);
  return { skipped: 'The page does not have the element of this state.' };
}

/** For a route that had the state, in its baseline or on the base of this label. */
export function lostEvidence({ message }: StepError, base?: string): Partial<Evidence> {
  return {
    error: `The page had this state${base ? ` on ${base}` : ''}, and has lost it. ${message.replace(' Correct its selector.', '')} If that is meant, run the tests with "-u".`,
    ...(base && { isAgainstBase: true, mark: LOST }),
  };
}
