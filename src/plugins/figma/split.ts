/** Each takes up to a minute, and counts against the rate limit. */
const MAX_TIMEOUTS = 8;

/** A request that may succeed if it asks for less. */
export class TooMuchError extends Error {
  constructor(
    message: string,
    /** Figma named that as the reason. A bare timeout or status 500 may also be an outage. */
    readonly isCertain = false,
  ) {
    super(message);
  }
}

export type RequestPart<Reply> = { ids: string[] } & ({ reply: Reply } | { error: Error });

/**
 * Asks for all nodes at once, and for one half after the other where that is too much. Every id is in one part.
 * After any other error, such as a rate limit, nothing more is asked.
 */
export async function* inParts<Reply>(
  all: string[],
  ask: (ids: string[]) => Promise<Reply>,
): AsyncGenerator<RequestPart<Reply>> {
  const waiting = [all];
  let timeouts = 0;
  for (let ids = waiting.shift(); ids; ids = waiting.shift()) {
    let error: Error;
    try {
      yield { ids, reply: await ask(ids) };
      continue;
    } catch (thrown) {
      error = thrown as Error;
    }
    if (!(error instanceof TooMuchError)) return yield { ids: [ids, ...waiting].flat(), error };
    const half = Math.ceil(ids.length / 2);
    if (ids.length === 1) yield { ids, error };
    else waiting.unshift(ids.slice(0, half), ids.slice(half));
    if (++timeouts === MAX_TIMEOUTS && waiting.length > 0) {
      const message = `${error.message.replace(/\.$/, '')}. After ${MAX_TIMEOUTS} such requests, the rest is left for the next run`;
      return yield { ids: waiting.flat(), error: new Error(message) };
    }
  }
}
