// The page's timers and animation frames, on a clock that moves only when one of them fires.
import { noteActivity } from '../dom/activity.js';
import { realClearTimeout, realNow, realSetTimeout } from '../dom/natives.js';
import { unwatched } from '../watch/file-reads.js';

export interface Timer {
  id: number;
  kind: 'timeout' | 'interval' | 'frame';
  /** When it is due, in page time. */
  at: number;
  delay: number;
  callback: () => void;
  nesting: number;
  realTimer?: number;
  /** A dev server's own script set it, as to keep its socket alive. */
  isOfDevServer?: boolean;
}

/** Browsers slow a chain of timers to this pace from its fifth link on. */
const NESTED_DELAY = 4;
/** A script that reads the time this often without pause is waiting for it to move. */
const BUSY_WAIT_READS = 20_000;
/** Only from this length on is a timer's origin looked up, which is slow. */
const KEEP_ALIVE_MS = 5000;
const DEV_CLIENT = /\/@vite\/client|\/vite\/dist\/client\/|\bheartbeat\b.*(storybook|sb-preview)/;

export const timers = new Map<number, Timer>();
// Far from the browser's own ids, so that clearing one never hits the other.
let lastId = 1_000_000;
let now = 0;
let nesting = 0;
let flowing = false;
let frameGap = 16;
let reads = 0;
let isVirtual = true;

export function useRealTime(): void {
  isVirtual = false;
  flow();
}

export function isRealTime(): boolean {
  return !isVirtual;
}

export function pageTime(): number {
  return isVirtual ? now : Math.floor(realNow());
}

/** The time, for the page's own scripts. */
export function readTime(): number {
  if (reads++ === 0) queueMicrotask(() => (reads = 0));
  if (reads > BUSY_WAIT_READS && reads % 10 === 0) now++;
  return pageTime();
}

export function skip(milliseconds: number): void {
  now += milliseconds;
}

/** Frames that are dear to draw come less often. */
export function slowFramesTo(gap: number): void {
  if (isVirtual) frameGap = Math.max(frameGap, gap);
}

export function addTimer(kind: Timer['kind'], callback: () => void, wanted = 0): number {
  const delay = Math.max(wanted, kind === 'interval' || nesting >= 5 ? NESTED_DELAY : 0);
  // Frames lie on a fixed grid, so that a loop has run equally often whenever it began.
  const at = kind === 'frame' ? (Math.floor(pageTime() / frameGap) + 1) * frameGap : pageTime() + delay;
  const timer: Timer = { id: ++lastId, kind, at, delay: at - pageTime(), callback, nesting: nesting + 1 };
  if (delay >= KEEP_ALIVE_MS) timer.isOfDevServer = DEV_CLIENT.test(unwatched(() => new Error().stack ?? ''));
  timers.set(timer.id, timer);
  if (flowing) arm(timer);
  if (isVirtual) noteActivity();
  return timer.id;
}

export function removeTimer(id: unknown): void {
  const timer = timers.get(Number(id));
  realClearTimeout(timer ? timer.realTimer : Number(id));
  timers.delete(Number(id));
}

export function fire(timer: Timer): void {
  now = Math.max(now, timer.at);
  if (timer.kind === 'interval') {
    timer.at = pageTime() + timer.delay;
    if (flowing) arm(timer);
  } else timers.delete(timer.id);
  nesting = timer.nesting;
  try {
    timer.callback();
  } catch (error) {
    reportError(error);
  }
  if (flowing) nesting = 0;
}

/** Ends a run of `fire` calls. Until then, timers set by their promises count as nested. */
export function endNesting(): void {
  nesting = 0;
}

function arm(timer: Timer): void {
  timer.realTimer = realSetTimeout(() => fire(timer), Math.max(timer.at - pageTime(), 0));
}

let frozenAt = { time: 0, lastId };

/** Lets timers fire in real time. One that was held back while the clock was frozen keeps what it had left. */
export function flow(): void {
  if (flowing) return;
  flowing = true;
  for (const timer of timers.values()) {
    if (timer.at < now)
      timer.at = now + (timer.id <= frozenAt.lastId ? timer.at - frozenAt.time : timer.delay);
    arm(timer);
  }
}

export function freeze(): void {
  if (!isVirtual) return;
  flowing = false;
  frozenAt = { time: now, lastId };
  for (const timer of timers.values()) realClearTimeout(timer.realTimer);
}
