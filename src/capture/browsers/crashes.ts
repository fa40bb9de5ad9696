import type { EventEmitter } from 'node:events';
import type { Browser, Page } from 'playwright';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import { seconds } from '../../messages/wording.js';
import { withDeadline } from '../../system/deadline.js';

/** A renderer that dies can take the browser with it a moment later, so one crash can cost two tries. */
const TRIES = 3;
const START_MS = 30_000;

/** A crash that Routeproof has noticed, and Playwright has not. */
class CrashError extends Error {}

/** Repeats work that a crashed page or browser has cut short. */
export async function despiteCrashes<T>(attempt: (isRepeat: boolean) => Promise<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await attempt(tries > 1);
    } catch (error) {
      if (!isCrash(error)) throw error;
      if (tries === TRIES)
        throw new RouteproofError(
          `The page crashed ${TRIES} times (${messageOf(error).split('\n')[0]}). It may be out of memory.`,
        );
    }
  }
}

/** A crashed page leaves calls over its CDP session unanswered. This ends the wait for them. */
export function unlessCrashed<T>(page: Page, work: Promise<T>): Promise<T> {
  return unless(page, 'crash', 'Target crashed', work);
}

/** Playwright waits for ever for a new page whose renderer or browser has died. This ends that wait. */
export function unlessLost<T>(browser: Browser, start: Promise<T>): Promise<T> {
  return withDeadline(unless(browser, 'disconnected', 'The browser has closed', start), START_MS, () => {
    throw new CrashError(`A new tab did not answer in ${seconds(START_MS)}, as if it had crashed`);
  });
}

async function unless<T>(source: object, event: string, message: string, work: Promise<T>): Promise<T> {
  const emitter = source as EventEmitter;
  let fail = (): void => undefined;
  const failure = new Promise<never>((_, reject) => (fail = () => reject(new CrashError(message))));
  emitter.once(event, fail);
  try {
    return await Promise.race([work, failure]);
  } finally {
    emitter.off(event, fail);
  }
}

function isCrash(error: unknown): boolean {
  if (error instanceof CrashError) return true;
  if (error instanceof RouteproofError) return false;
  return /crash|closed|disconnected|Protocol error/i.test(messageOf(error));
}
