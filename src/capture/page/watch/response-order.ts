// On a page that is only there to be captured, answers reach the page in the order in which it asked, and only
// when nothing else is under way. The order in which they arrive then cannot change what it shows.
import { noteActivity } from '../dom/activity.js';
import { realNow } from '../dom/natives.js';
import { pending, type Pending } from './pending.js';

/** How long an answer waits for those that were asked for before it. */
const ORDER_LIMIT = 1000;

interface Turn {
  /** Set once the page can be given the answer. */
  arrived?: { at: number; deliver(): void };
  isAwaited(): boolean;
}

const turns: Turn[] = [];
let isOrdering = false;

export function orderResponses(): void {
  isOrdering = true;
}

/** Takes a place in the line. The returned function is given what hands the answer to the page. */
export function takeTurn(work: Pending): (deliver: () => void) => void {
  if (!isOrdering || work.limit === 0) return (deliver) => deliver();
  const turn: Turn = { isAwaited: () => pending.has(work) && work.limit > 0 };
  turns.push(turn);
  return (deliver) => {
    turn.arrived = { at: realNow(), deliver };
    noteActivity();
    if (!turns.includes(turn)) turns.push(turn);
  };
}

/** Takes the answers that are due out of the line. */
export function dueResponses(): (() => void)[] {
  const isLate = turns.some(({ arrived }) => arrived && realNow() - arrived.at > ORDER_LIMIT);
  if (!isLate && turns.some((turn) => turn.isAwaited())) return [];
  const all = turns.splice(0);
  turns.push(...all.filter((turn) => !turn.arrived && turn.isAwaited()));
  return all.flatMap(({ arrived }) => arrived?.deliver ?? []);
}
