import { track } from '../watch/pending.js';
import type { Settling, Step } from './step.js';

/** A page that sends itself elsewhere within this many seconds is a redirect. */
const REDIRECT_SECONDS = 5;

export function load(settling: Settling): Step {
  let redirecting = false;
  return {
    name: 'load',
    work() {
      const refresh = document.querySelector<HTMLMetaElement>(
        'meta[http-equiv="refresh" i][content*="url" i]',
      );
      const delay = parseFloat(refresh?.content ?? '');
      if (redirecting || !(delay <= REDIRECT_SECONDS)) return false;
      track({ what: 'a <meta> redirect', limit: delay * 1000 + 1000 });
      return (redirecting = true);
    },
    waitingFor: () =>
      document.readyState === 'complete' || settling.abandoned.length > 0 ? [] : ['the load event'],
    patience: 5000,
  };
}
