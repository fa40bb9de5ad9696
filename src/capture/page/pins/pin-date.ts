import { NativeDate, wrap } from '../dom/natives.js';
import { readTime } from './clock.js';

/** Starts the page's calendar at `epoch`. It then moves with the page's timers. */
export function pinDate(epoch: number): void {
  const now = (): number => epoch + readTime();
  const realDateNow = NativeDate.now;
  wrap(NativeDate, 'now', now);
  window.Date = NativeDate.prototype.constructor = new Proxy(NativeDate, {
    apply: () => new NativeDate(now()).toString(),
    construct: (target, args, newTarget) =>
      Reflect.construct(target, args.length > 0 ? args : [now()], newTarget) as Date,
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
  keepCookiesAlive(() => realDateNow() - now(), now);
}

/** A cookie that expires "next week" by the pinned date has long expired by the browser's own. */
function keepCookiesAlive(offset: () => number, now: () => number): void {
  const cookie = Object.getOwnPropertyDescriptor(Document.prototype, 'cookie');
  const shift = (whole: string, date: string): string => {
    const expiry = NativeDate.parse(date);
    return expiry > now() ? `; expires=${new NativeDate(expiry + offset()).toUTCString()}` : whole;
  };
  Object.defineProperty(Document.prototype, 'cookie', {
    ...cookie,
    set(this: Document, value: unknown) {
      cookie?.set?.call(this, String(value).replace(/;\s*expires=([^;]+)/i, shift));
    },
  });
}
