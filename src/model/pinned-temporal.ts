// `Temporal.Now` does not ask `Date` for the time, so pages and servers pin it apart.

type Zoned = Record<'toPlainDateTime' | 'toPlainDate' | 'toPlainTime', () => unknown>;

/** As much of `Temporal` as is needed here. TypeScript has no types for it yet. */
export interface TemporalApi {
  Instant: { fromEpochMilliseconds(time: number): { toZonedDateTimeISO(zone: unknown): Zoned } };
  Now: Record<string, () => unknown>;
}

/** Replacements for the functions of `Temporal.Now` that tell the time. */
export function pinnedTemporalNow(
  { Instant, Now }: TemporalApi,
  now: () => number,
): Record<string, (zone?: unknown) => unknown> {
  // The draft behind Node 20's and 22's --harmony-temporal has `timeZone`.
  const zoned = (zone = (Now.timeZoneId ?? Now.timeZone)?.()): Zoned =>
    Instant.fromEpochMilliseconds(now()).toZonedDateTimeISO(zone);
  return {
    instant: () => Instant.fromEpochMilliseconds(now()),
    zonedDateTimeISO: zoned,
    plainDateTimeISO: (zone) => zoned(zone).toPlainDateTime(),
    plainDateISO: (zone) => zoned(zone).toPlainDate(),
    plainTimeISO: (zone) => zoned(zone).toPlainTime(),
  };
}
