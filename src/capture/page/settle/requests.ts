import { realNow } from '../dom/natives.js';
import { findAll, isShown } from '../dom/tree.js';
import { pending, traits, type Pending } from '../watch/pending.js';
import { REQUEST_LIMIT } from '../watch/track-requests.js';
import { busyElements } from './busy.js';
import type { Settling, SettleStep } from './step.js';

/** For a request that has already proved endless on another page. */
const KNOWN_POLL_LIMIT = 250;

/** Waits for the page's own requests, workers and sockets, each up to its limit. */
export function requests({ options, warnings, openEnded }: Settling): SettleStep {
  const isAwaited = (work: Pending): boolean => {
    const age = realNow() - work.since;
    if (work.key === undefined || work.limit === 0) return age < work.limit;
    const limit = options.openEnded.includes(work.key)
      ? KNOWN_POLL_LIMIT
      : Math.min(REQUEST_LIMIT, options.requestLimit);
    if (age < limit || (age < options.requestLimit && showsLoading())) return true;
    warnings.add(`Went on without ${work.what}, which stayed open like a long poll.`);
    openEnded.add(work.key);
    traits.unrepeatable = true;
    work.limit = 0;
    return false;
  };
  return { name: 'requests', waitingFor: () => [...pending].filter(isAwaited).map(({ what }) => what) };
}

function showsLoading(): boolean {
  const signs = '[role="progressbar"]:not([aria-valuenow]), [class*="skeleton" i], [class*="spinner" i]';
  return (
    busyElements().length > 0 ||
    findAll(signs).some(isShown) ||
    (document.body?.innerText ?? '').split('\n').some((line) => /^loading\W*$/i.test(line.trim()))
  );
}
