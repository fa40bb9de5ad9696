import { noteActivity } from '../dom/activity.js';
import { isTopFrame, listen } from '../dom/natives.js';
import type { Settling, Step } from './step.js';

let isReady = false;

export function listenForReady(): void {
  listen(window, ['routeproof:ready', 'AngularReady'], () => {
    isReady = true;
    noteActivity();
  });
}

/** For routes with `manualIdleCheck`. */
export function readyEvent({ options }: Settling): Step {
  return {
    name: 'manualIdleCheck',
    waitingFor: () =>
      options.awaitReady && isTopFrame && !isReady ? ['the window event routeproof:ready'] : [],
  };
}
