import type { RouteLoad, Attempt } from '../../capture/attempt/capture-route.js';
import type { Check } from '../plan/checks.js';
import type { Run } from '../run/run.js';
import type { Lender } from './explainer.js';

/** Lends a route's page as it was for a take. It is a load of its own, so no experiment can touch a verdict. */
export function lenderOf(
  { capture }: Run,
  { screen, masks }: Check,
  load: RouteLoad,
  batch: object,
): (take: Attempt) => Lender {
  return ({ maskSizes }) =>
    (whilePrepared) =>
      capture.attempt(
        screen,
        { ...load, inspect: undefined },
        { masks, maskSizes, describe: true, whilePrepared },
        batch,
      );
}
