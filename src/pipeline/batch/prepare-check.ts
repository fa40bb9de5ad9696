// Gathers from the run what `examine` needs for one check.
import type { Attempt, RouteLoad } from '../../capture/attempt/capture-route.js';
import type { Renderer } from '../../capture/browsers/fingerprint.js';
import type { Capturer, Check, FailedRoute, RouteCheck } from '../../check/check.js';
import type { Examination } from '../../check/examine.js';
import type { WithPage } from '../../explain/explainer.js';
import type { SourceSlot } from '../../references/source.js';
import type { Run } from '../run/run.js';
import type { Batch } from './batch.js';
import { compareContextOf } from './compare-context.js';
import { inspectorOf } from './inspect.js';
import { passCacheOf, type PassCache } from './pass-cache.js';

export interface PreparedCheck {
  check: Check;
  slot: SourceSlot;
  /** Missing for a route that is gone. */
  examination?: Examination;
  cache?: PassCache;
  /** Asking may cost a page load, so it waits until a screenshot is to be stored. */
  renderer(): Promise<Renderer | undefined>;
  /** Loads the page again as it was for an attempt. Missing unless the check is of a route. */
  pageOf?(attempt: Attempt): WithPage;
}

/** Gives nothing if the route is skipped. */
export async function prepareCheck(
  run: Run,
  check: Exclude<Check, FailedRoute>,
  batch: Batch,
): Promise<PreparedCheck | undefined> {
  const load = check.kind === 'route' ? await loadOf(run, check) : undefined;
  if (check.kind === 'route' && !load) return undefined;
  const compareContext = compareContextOf(run, check, () => slot.name);
  const expectsDifference = check.kind === 'route' && !check.negated && batch.sample.isOpen;
  const slot: SourceSlot = await run.references.slotFor(check, {
    site: run,
    load,
    batch,
    compareContext,
    expectsDifference,
    isUpdating: run.mode === 'all',
    isWatchedByPlugins: run.isWatchedByPlugins,
  });
  const { browser } = check.key;
  const renderer = async (): Promise<Renderer | undefined> =>
    browser && run.capture.browsers.renderer(browser);
  if (check.kind === 'missing') return { check, slot, renderer };

  const { screen, masks } = check;
  const withHtml = run.session.lifecycle.has('afterRender');
  const capture: Capturer = ({ record, ...options }, isRetry) =>
    check.kind === 'spec'
      ? check.capture({ ...options, masks, withHtml }, isRetry)
      : run.capture.attempt(
          screen,
          { ...(load as RouteLoad), record },
          { ...options, masks, withHtml },
          isRetry ? undefined : batch,
        );
  const cache = load && slot.confirms ? await passCacheOf(run, check, load, batch) : undefined;
  // A load of its own, so that no experiment on the page can touch a verdict.
  const pageOf =
    load &&
    (({ maskSizes }: Attempt): WithPage =>
      (whilePrepared) =>
        run.capture.attempt(
          screen,
          { ...load, inspect: undefined },
          { masks, maskSizes, describe: true, whilePrepared },
          batch,
        ));
  const examination = { check, capture, slot, compareContext, cache, expectsDifference };
  return { check, slot, examination, cache, renderer, pageOf };
}

async function loadOf(run: Run, check: RouteCheck): Promise<RouteLoad | undefined> {
  const load = await run.pages.loadFor(check.route, check.screen, check.state);
  if (!load) return undefined;
  return {
    ...load,
    routeAt: (url) => run.routeAt(url),
    isListed: check.route.discoveredVia === 'config',
    inspect: inspectorOf(run, check),
  };
}
