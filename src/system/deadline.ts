// Taken at load, so that a spec's fake timers do not stop ours.
const { setTimeout, clearTimeout } = globalThis;

/** The work's result, or what `late` returns or throws once the time is up. The work is not cancelled. */
export async function withDeadline<T>(
  work: Promise<T>,
  milliseconds: number,
  late: () => T | Promise<T>,
): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const expired = new Promise<void>((resolve) => (timer = setTimeout(resolve, milliseconds)));
  try {
    return await Promise.race([work, expired.then(late)]);
  } finally {
    clearTimeout(timer);
  }
}

/** Waits for clean-up that may fail or hang, without letting it do either to the caller. */
export async function tryFor(milliseconds: number, work: Promise<unknown> | undefined): Promise<void> {
  await withDeadline(Promise.resolve(work), milliseconds, () => undefined).catch(() => undefined);
}
