import { nextTask, realDelay, realNow } from '../dom/natives.js';
import { pending } from '../watch/pending.js';
import { dueResponses } from '../watch/response-order.js';
import type { SettleStep } from './step.js';

/** How long the page gets to read one answer before it is given the next. */
const READ_MS = 200;

/** Hands the page the answers to its requests, one at a time. */
export function responses(): SettleStep {
  return {
    name: 'requests',
    endsTurn: true,
    async work() {
      const due = dueResponses();
      for (const deliver of due) {
        const [before, start] = [new Set(pending), realNow()];
        const isReading = (): boolean =>
          [...pending].some((work) => work.key === undefined && !before.has(work));
        deliver();
        await nextTask();
        while (isReading() && realNow() - start < READ_MS) await realDelay(0);
      }
      return due.length > 0;
    },
  };
}
