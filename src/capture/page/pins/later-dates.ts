import { NativeDate, wrap } from '../dom/natives.js';
import { traits } from '../watch/pending.js';
import { pageTime } from './clock.js';

const DAY = 86_400_000;

export interface LaterDates {
  /** The page has made a date out of its data. Both give back the time that they were given. */
  parsed(time: number): number;
  /** The page has read a time as a number. */
  read(time: number): number;
}

/** Notices a page that weighs the present against a date which has passed for its visitors, and not by the pinned clock. */
export function watchLaterDates(epoch: number, today: number): LaterDates {
  const later = new Set<number>();
  let previous = 0;
  const isNow = (time: number): boolean => time === epoch + pageTime();
  const read = (time: number): number => {
    const date = [time, previous].find((one) => later.has(one));
    if (date !== undefined && (isNow(time) || isNow(previous))) {
      later.clear();
      traits.baselineWarnings.add(
        `The page compares the time with a date after "pin.clock" (${new NativeDate(date).toISOString().slice(0, 10)}), so what is due by then may be missing. Move "pin.clock" past it.`,
      );
    }
    previous = time;
    return time;
  };
  let isWatching = false;
  const parsed = (time: number): number => {
    if (!(time > epoch + DAY && time < today)) return time;
    later.add(time);
    // Only now, since this slows every use of a date.
    for (const method of isWatching ? [] : (['getTime', 'valueOf'] as const))
      wrap(NativeDate.prototype, method, (original) => read(original() as number));
    isWatching = true;
    return time;
  };
  return { parsed, read };
}
