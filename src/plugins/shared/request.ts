import { setTimeout as sleep } from 'node:timers/promises';

const ATTEMPTS = 3;
/** A service may ask for a wait of days. */
const MAX_WAIT_SECONDS = 10;

export class NoAnswerInTimeError extends Error {}

export class RateLimitError extends Error {
  constructor(readonly waitSeconds: number) {
    super(`status 429, rate limited; it asks to wait ${waitSeconds} s`);
  }
}

/** A request that is tried again when the service asks for a short wait. Errors do not show the URL, which may be a secret. */
export async function request(
  url: string,
  init: RequestInit,
  timeoutSeconds: number,
  maxWaitSeconds = MAX_WAIT_SECONDS,
): Promise<Response> {
  for (let attempt = 1; ; attempt++) {
    const response = await fetch(url, { ...init, signal: AbortSignal.timeout(timeoutSeconds * 1000) }).catch(
      (error: Error) => {
        if (error.name === 'TimeoutError')
          throw new NoAnswerInTimeError(`no answer (timeout after ${timeoutSeconds} s)`);
        const reason = (error.cause as NodeJS.ErrnoException | undefined)?.code ?? 'network error';
        throw new Error(`no answer (${reason})`);
      },
    );
    if (response.status !== 429) return response;
    // Discord gives the wait in its body, and the others in a header.
    const body = (await response.json().catch(() => null)) as { retry_after?: number } | null;
    const wait = Number(body?.retry_after ?? response.headers.get('retry-after') ?? 1);
    if (attempt === ATTEMPTS || !(wait <= maxWaitSeconds)) throw new RateLimitError(wait);
    await sleep(wait * 1000);
  }
}
