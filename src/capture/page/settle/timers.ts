import { activity } from '../dom/activity.js';
import { nextTask } from '../dom/natives.js';
import { endNesting, fire, isRealTime, pageTime, skip, timers, type Timer } from '../pins/clock.js';
import { pending } from '../watch/pending.js';
import { postedMessages } from '../watch/track-async.js';
import { busyElements } from './busy.js';
import type { Settling, SettleStep } from './step.js';

/** A longer timer is a session time-out or the like, and is never run. */
const LONGEST_TIMEOUT = 5000;
/** A page that says that it is busy is waiting for something, which may be a longer one. */
const LONGEST_BUSY_TIMEOUT = 10_000;
/** After a spec's click, a longer timer is what takes a toast away again. */
export const LONGEST_LIVE_TIMEOUT = 1999;
/** A slower interval turns a carousel or polls, so its first tick is not needed. */
const LONGEST_INTERVAL = 1999;
/**
 * Endless loops run up to the next multiple of this, so that they stop at the same tick however long the
 * page has been open. It is larger for a page that a spec has been using for an unknown time.
 */
const HORIZON = { first: 10_000, live: 30_000 };
/** From this length on, a timer that was left pending is taken for a session time-out, and is not named. */
const LONGEST_NAMED = 59_999;
/** Enough for the `await` chains that follow a timer, without letting a real task in between. */
const MICROTASK_TURNS = 20;

export interface TimersStep extends SettleStep {
  /** Lets the page's timers run for this long, after the present steps have had their turn. */
  allow(milliseconds: number): void;
  /** Lets them run to the end again. */
  reopen(): void;
  /** Gives more time to the short timers that have run out of it. False if there are none. */
  resume(): boolean;
  /** The timers that are too long to be run, the earliest first. */
  held(): Timer[];
  /** Those of them that may have had something to show. */
  leftPending(): string[];
}

/** Runs the page's short timers and animation frames in virtual time. */
export function pageTimers({ isFirst }: Settling): TimersStep {
  let opened = 0;
  let horizon = 0;
  let passTime = false;
  /** Loops that reached the horizon. They stay there, while timers that are set later still run. */
  let retired: Set<Timer> | undefined;

  const open = (until: number, exactly: boolean): void => {
    [opened, horizon, passTime, retired] = [pageTime(), until, exactly, undefined];
  };
  const reopen = (): void => {
    const grid = isFirst ? HORIZON.first : HORIZON.live;
    open(Math.ceil((pageTime() + LONGEST_TIMEOUT) / grid) * grid, false);
  };
  reopen();

  const candidates = (longest: number): Timer[] =>
    [...timers.values()].filter((timer) => isShort(timer, longest) && !retired?.has(timer));
  const longestTimeout = (): number =>
    busyElements().length > 0 ? LONGEST_BUSY_TIMEOUT : isFirst ? LONGEST_TIMEOUT : LONGEST_LIVE_TIMEOUT;
  const earliest = (longest: number, until: number): Timer | undefined =>
    candidates(longest).reduce<Timer | undefined>(
      (best, timer) => (timer.at <= until && (!best || timer.at < best.at) ? timer : best),
      undefined,
    );

  /** Slices double in length. Between them the browser draws a frame, and Node waits for the network. */
  const runSlice = async (first: Timer, longest: number): Promise<void> => {
    const end = Math.min(first.at + Math.min(Math.max(first.at - opened, 50), 2500), horizon);
    const startedBefore = new Set(pending);
    for (let timer: Timer | undefined = first; timer; timer = earliest(longest, end)) {
      let messages = postedMessages();
      fire(timer);
      // This brings styles up to date, as a real frame would. Without it, a transition might never start.
      if (timer.kind === 'frame') document.getAnimations();
      for (let turn = 0; turn < MICROTASK_TURNS; turn++) await undefined;
      for (let turn = 0; turn < MICROTASK_TURNS && messages !== postedMessages(); turn++) {
        messages = postedMessages();
        await nextTask();
      }
      // Time must not pass while an answer is on its way, or the page's own time-out would fire.
      if ([...pending].some((work) => work.limit > 0 && !startedBefore.has(work))) break;
    }
    endNesting();
    activity();
  };

  const held = (): Timer[] => {
    const longest = longestTimeout();
    return [...timers.values()].filter((timer) => !isShort(timer, longest)).sort((a, b) => a.at - b.at);
  };

  return {
    name: 'timers',
    // Within a stop of the scrolling, that would cost more than all else.
    get endsTurn() {
      return !passTime || !earliest(longestTimeout(), horizon);
    },
    reopen,
    resume() {
      const longest = longestTimeout();
      const hasMore = !isRealTime() && [...timers.values()].some((timer) => isShort(timer, longest));
      if (hasMore) reopen();
      return hasMore;
    },
    held,
    leftPending: () =>
      held()
        .filter(({ delay, isOfDevServer }) => delay <= LONGEST_NAMED && !isOfDevServer)
        .map(describeTimer),
    allow: (milliseconds) => open(pageTime() + milliseconds, true),
    async work() {
      if (isRealTime()) return false;
      const longest = longestTimeout();
      const first = earliest(longest, horizon);
      if (first) await runSlice(first, longest);
      else if (passTime) skip(Math.max(horizon - pageTime(), 0));
      else if (!retired && candidates(longest).length > 0) {
        retired = new Set(timers.values());
        horizon += LONGEST_TIMEOUT;
      }
      return first !== undefined;
    },
    waitingFor: () =>
      isRealTime() && pageTime() < horizon
        ? candidates(longestTimeout())
            .filter(({ kind }) => kind !== 'interval')
            .map(describeTimer)
        : [],
  };
}

function isShort({ kind, delay }: Timer, longestTimeout: number): boolean {
  return delay <= (kind === 'interval' ? LONGEST_INTERVAL : longestTimeout);
}

export function describeTimer({ kind, delay }: Timer): string {
  return kind === 'frame'
    ? 'an animation frame'
    : `${kind === 'interval' ? 'an interval' : 'a timer'} of ${delay} ms`;
}
