import { pinnedTemporalNow, type TemporalApi } from '../../../model/pinned-temporal.js';
import { NativeDate, wrap } from '../dom/natives.js';
import { readTime } from './clock.js';
import { watchLaterDates } from './later-dates.js';

const timeOf = NativeDate.prototype.getTime;
const parse = NativeDate.parse;

/** Starts the page's calendar at `epoch`. It then moves with the page's timers. */
export function pinDate(epoch: number): void {
  const now = (): number => epoch + readTime();
  const realDateNow = NativeDate.now;
  const later = watchLaterDates(epoch, realDateNow());
  wrap(NativeDate, 'now', () => later.read(now()));
  wrap(NativeDate, 'parse', (original) => later.read(later.parsed(original() as number)));
  window.Date = NativeDate.prototype.constructor = new Proxy(NativeDate, {
    apply: () => new NativeDate(now()).toString(),
    construct(target, args, newTarget) {
      const date = Reflect.construct(target, args.length > 0 ? args : [now()], newTarget) as Date;
      if (args.length === 1 && typeof args[0] === 'string') later.parsed(timeOf.call(date));
      return date;
    },
  });
  Object.defineProperty(Performance.prototype, 'timeOrigin', { configurable: true, get: () => epoch });

  const formats = Intl.DateTimeFormat.prototype;
  const format = Object.getOwnPropertyDescriptor(formats, 'format')?.get;
  Object.defineProperty(formats, 'format', {
    get(this: Intl.DateTimeFormat) {
      const bound = format?.call(this) as (date: unknown) => string;
      return (date: unknown = now()) => bound(date);
    },
  });
  wrap(formats, 'formatToParts', (original, _, args) => {
    args[0] ??= now();
    return original();
  });
  pinTemporal(now);
  keepCookiesAlive(() => realDateNow() - now(), now);
}

/** A cookie that expires "next week" by the pinned date has long expired by the browser's own. */
function keepCookiesAlive(offset: () => number, now: () => number): void {
  const cookie = Object.getOwnPropertyDescriptor(Document.prototype, 'cookie');
  const shift = (whole: string, date: string): string => {
    const expiry = parse(date);
    return expiry > now() ? `; expires=${new NativeDate(expiry + offset()).toUTCString()}` : whole;
  };
  Object.defineProperty(Document.prototype, 'cookie', {
    ...cookie,
    set(this: Document, value: unknown) {
      cookie?.set?.call(this, String(value).replace(/;\s*expires=([^;]+)/i, shift));
    },
  });
}

function pinTemporal(now: () => number): void {
  const { Temporal } = window as { Temporal?: TemporalApi };
  if (!Temporal) return;
  for (const [name, pinned] of Object.entries(pinnedTemporalNow(Temporal, now)))
    wrap(Temporal.Now, name, (_, __, [zone]) => pinned(zone));
}
