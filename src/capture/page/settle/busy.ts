import { describe, findAll } from '../dom/tree.js';
import type { Settling, SettleStep } from './step.js';

export function busyElements(): Element[] {
  return findAll('[aria-busy="true"]').filter((element) => element.checkVisibility());
}

/** Waits while the page says that a part of it is not finished. */
export function busy({ warnings }: Settling): SettleStep {
  return {
    name: 'aria-busy',
    waitingFor: () => busyElements().map(describe),
    // Requests and timers have ended by now, so only a socket or a worker can still finish it.
    patience: 5000,
    giveUp: (awaited) =>
      warnings.add(`${awaited.join(', ')} still had aria-busy="true" when it was captured.`),
  };
}
