import { ServerResponse } from 'node:http';
import { pinnedTemporalNow, type TemporalApi } from '../../model/pinned-temporal.js';
import { LATER_DATE, type ServerClock } from './protocol.js';

const RealDate = Date;
const { now: realNow, parse } = Date;

/**
 * `new Date()` and `Temporal.Now` give the pinned time, as they do when a page starts. `Date.now()` starts there
 * and moves on, since servers and bundlers measure their time-outs with it.
 */
export function pinServerClock({ epoch, offset }: ServerClock): void {
  let latest = epoch;
  const read = watchLaterDates(epoch, (time) => time === epoch || time === latest);
  RealDate.now = () => read((latest = realNow() + offset));
  RealDate.parse = (text) => read(parse(text));
  for (const name of ['getTime', 'valueOf'] as const) {
    const original = RealDate.prototype[name];
    RealDate.prototype[name] = function (this: Date): number {
      return read(original.call(this));
    };
  }
  globalThis.Date = RealDate.prototype.constructor = new Proxy(RealDate, {
    apply: () => new RealDate(epoch).toString(),
    construct: (target, args, newTarget) =>
      Reflect.construct(target, args.length > 0 ? args : [epoch], newTarget) as Date,
  });
  pinFormats(epoch);
  const { Temporal } = globalThis as { Temporal?: TemporalApi };
  if (Temporal)
    Object.assign(
      Temporal.Now,
      pinnedTemporalNow(Temporal, () => epoch),
    );
  keepCookiesAlive(epoch, offset);
}

function pinFormats(epoch: number): void {
  const formats = Intl.DateTimeFormat.prototype;
  const format = Object.getOwnPropertyDescriptor(formats, 'format')?.get;
  Object.defineProperty(formats, 'format', {
    get(this: Intl.DateTimeFormat) {
      const bound = format?.call(this) as (date: unknown) => string;
      return (date: unknown = epoch) => bound(date);
    },
  });
  const { formatToParts } = formats;
  formats.formatToParts = function (this: Intl.DateTimeFormat, date = epoch) {
    return formatToParts.call(this, date);
  };
}

/** Tells once of app code that weighs the present against a date which has passed, though not by the pinned clock. */
function watchLaterDates(epoch: number, isNow: (time: number) => boolean): (time: number) => number {
  const today = realNow();
  // A date that someone wrote is a whole minute, and a file's time is not.
  const isLater = (time: number): boolean =>
    time > epoch && time < today && time % 60_000 === 0 && !isNow(time);
  let previous = 0;
  let hasTold = false;
  return (time) => {
    const date = isLater(time) && isNow(previous) ? time : isLater(previous) && isNow(time) && previous;
    previous = time;
    if (date && !hasTold && isCalledByApp()) {
      hasTold = true;
      process.stderr.write(`${LATER_DATE}${new RealDate(date).toISOString().slice(0, 10)}\n`);
    }
    return time;
  };
}

function isCalledByApp(): boolean {
  const frames = String(new Error().stack).split('\n').slice(1);
  return frames.some((frame) => /[\\/]/.test(frame) && !/node_modules|node:|site-preload/.test(frame));
}

/** A cookie that expires "next week" by the pinned date has long expired by the browser's own. */
function keepCookiesAlive(epoch: number, offset: number): void {
  const shift = (whole: string, start: string, date: string): string =>
    parse(date) > epoch ? `${start}${new RealDate(parse(date) - offset).toUTCString()}` : whole;
  const { writeHead } = ServerResponse.prototype;
  // However a header was set, it is by then in this text, which has yet to be sent.
  ServerResponse.prototype.writeHead = function (this: { _header?: string }, ...args: unknown[]) {
    const result = Reflect.apply(writeHead, this, args) as ServerResponse;
    this._header &&= this._header.replace(/^(set-cookie:.*?;\s*expires=)([^;\r]+)/gim, shift);
    return result;
  };
}
