import { noteActivity } from '../dom/activity.js';
import { isTopFrame, listen, realNow } from '../dom/natives.js';
import { endNesting, fire, isRealTime, pageTime } from '../pins/clock.js';
import { storyAtWork } from '../read/story.js';
import { traits } from '../watch/pending.js';
import type { Settling, SettleStep } from './step.js';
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

/** For routes with `manualIdleCheck`, and for stories. While the page's word is awaited, longer timers run too. */
export function readyEvent({ options }: Settling, timers: TimersStep): SettleStep {
  const isAwaited = (): boolean =>
    isTopFrame && ((options.awaitReady && !isReady) || storyAtWork() !== undefined);
  let idleSince: number | undefined;
  return {
    name: options.awaitReady ? 'manualIdleCheck' : 'Storybook',
    endsTurn: true,
    work() {
      // A play function may take longer than the page time that loops get.
      if (isTopFrame && storyAtWork() && pageTime() < LATEST_READY && timers.resume()) return true;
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
      const phase = storyAtWork();
      return isAwaited()
        ? [`${phase ? `the story, which is still ${phase}` : 'the window event routeproof:ready'}${held}`]
        : [];
    },
  };
}
