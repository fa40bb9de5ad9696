import { noteActivity } from '../dom/activity.js';
import { isTopFrame, listen, realNow } from '../dom/natives.js';
import { endNesting, fire, isRealTime, pageTime } from '../pins/clock.js';
import { traits } from '../watch/pending.js';
import type { Settling, Step } from './step.js';
import { describeTimer, type TimersStep } from './timers.js';

/** The page time that may pass while the event is awaited. */
const LATEST_READY = 120_000;

let isReady = false;

export function listenForReady(): void {
  listen(window, ['routeproof:ready', 'AngularReady'], () => {
    isReady = true;
    noteActivity();
  });
}

/** For routes with `manualIdleCheck`. While the event is awaited, longer timers run too. */
export function readyEvent({ options }: Settling, timers: TimersStep): Step {
  const isAwaited = (): boolean => options.awaitReady && isTopFrame && !isReady;
  let idleSince: number | undefined;
  return {
    name: 'manualIdleCheck',
    endsTurn: true,
    work() {
      const [next] = isAwaited() && !isRealTime() ? timers.held() : [];
      if (!next || next.at > LATEST_READY) return false;
      // If a socket or a worker may bring the event, a timer gets no head start on it.
      idleSince ??= realNow();
      if (traits.hasCompany && realNow() - idleSince < next.at - pageTime()) return false;
      idleSince = undefined;
      fire(next);
      endNesting();
      timers.reopen();
      return true;
    },
    waitingFor() {
      const [next] = isAwaited() && !isRealTime() ? timers.held() : [];
      const held = next
        ? ` (${describeTimer(next)} is held back; "pin.timers: false" runs it in real time)`
        : '';
      return isAwaited() ? [`the window event routeproof:ready${held}`] : [];
    },
  };
}
