// Playwright's `evaluate` first sends a helper script to every new document. For strings alone that is not needed.
import type { CDPSession, Frame, Page } from 'playwright';
import { asError } from '../../messages/errors.js';

type InPage = (args: string[]) => Promise<string | undefined>;

/** The page went to another document during a call. */
export class NavigationError extends Error {}

const shortcuts = new WeakMap<Frame, (expression: string) => Promise<unknown>>();

export function evaluate(frame: Frame, work: InPage, args: string[]): Promise<string | undefined> {
  const direct = shortcuts.get(frame)?.(`(${String(work)})(${JSON.stringify(args)})`);
  return (direct as Promise<string | undefined> | undefined) ?? frame.evaluate(work, args);
}

/** From now on, `evaluate` reaches the page's main frame through this session. */
export function evaluateOver(page: Page, session: CDPSession): void {
  shortcuts.set(page.mainFrame(), async (expression) => {
    const { result, exceptionDetails: problem } = await session
      .send('Runtime.evaluate', { expression, awaitPromise: true, userGesture: true })
      .catch((error: unknown) => Promise.reject(asPlaywrightWould(asError(error))));
    if (problem) throw new Error(problem.exception?.description ?? problem.text);
    return result.value as unknown;
  });
}

/** Chromium has several ways to say that the document went away under a call. */
function asPlaywrightWould(error: Error): Error {
  return /crash|has been closed/i.test(error.message)
    ? error
    : new NavigationError('Execution context was destroyed, most likely because of a navigation.', {
        cause: error,
      });
}
