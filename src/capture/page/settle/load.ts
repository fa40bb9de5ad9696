import { track } from '../watch/pending.js';
import type { Settling, SettleStep } from './step.js';

/** A page that sends itself elsewhere within this many seconds is a redirect. */
const REDIRECT_SECONDS = 5;

export function load(settling: Settling): SettleStep {
  let redirecting = false;
  let hasLoaded = false;
  return {
    name: 'load',
    raisesEvents: true,
    work() {
      // The browser focuses such a field with the next frame, which must come before any page time passes.
      if (!hasLoaded && document.readyState === 'complete') {
        hasLoaded = true;
        if (document.querySelector('[autofocus]')) return true;
      }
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
