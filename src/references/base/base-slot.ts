// How a base gives a check's reference. Each step is taken only if the cheaper one before it cannot tell:
//
//   1. The base answers the page's requests as the site did. The site's attempt is then its own reference.
//   2. One attempt on the base is the reference, if the site's is identical.
//   3. The base's page is retried until it is sure.
import type { Attempt, RouteLoad } from '../../capture/attempt/capture-route.js';
import { StepError } from '../../capture/attempt/enter-state.js';
import type { Capturer, Check, RouteCheck } from '../../check/check.js';
import { referenceOf } from '../../check/compare.js';
import { pageFactsOf } from '../../check/page-facts.js';
import type { Lookup, ReferenceSlot } from '../../check/reference.js';
import { allowsShortCuts } from '../../config/short-cuts.js';
import type { RunWarning } from '../../messages/run-warning.js';
import type { LoadedPage } from '../../reuse/freshness.js';
import type { SlotContext } from '../source.js';
import { diagnose } from './base-errors.js';
import type { BaseSite } from './base-site.js';
import { captureBase } from './capture-base.js';

const OWN_CONTENT: RunWarning = {
  topic: 'own content',
  message:
    'Some routes get their content from this project, on the base too, so a change in that content is not checked. Compare with a ref to check it.',
};

/** With `needsDom`, both sides' DOM fingerprints are read wherever their elements are. */
export async function baseSlot(
  base: BaseSite,
  check: Check,
  context: SlotContext,
  needsDom = false,
): Promise<ReferenceSlot> {
  const { load: siteLoad, batch } = context;
  const baseLoad =
    check.kind === 'route' && siteLoad ? await loadOnBase(base, check, siteLoad, context) : undefined;
  if (check.kind !== 'route' || !siteLoad || !baseLoad)
    return {
      find: () => Promise.resolve({}),
      hasState: () => Promise.resolve(false),
      mayBeSaved: () => false,
    };

  /** Whether the base would give the very page that the site gave. */
  const givesSamePage = async (page: LoadedPage): Promise<boolean> => {
    const { fence } = base.capture;
    // Asking again for such a URL would ask the site.
    const asksSite = [...page.dependencies, ...(page.equivalent ?? [])].some(({ url }) =>
      fence?.isOfSite(url),
    );
    if (!allowsShortCuts() || asksSite || !isLoadedAlike(base, siteLoad, baseLoad, context)) return false;
    const isSame = Boolean(await base.freshnessIn(batch).confirm(page));
    await fence?.require([]);
    return isSame;
  };

  const find = async (captureSite: Capturer): Promise<Lookup> => {
    const describe = context.expectsDifference || check.threshold > 0;
    const first = await captureSite(
      { describe, withDom: describe && needsDom, offScreen: {}, record: true },
      false,
    );
    const { dependencies, previous } = first;
    if (dependencies && !previous) {
      const reference = referenceOf(first);
      const coverage = await batch.freshness.coverageOf(first);
      if (await givesSamePage({ dependencies, coverage, ...pageFactsOf(first, reference) }))
        return { reference, first };
    }
    return captureBase({ base, check, baseLoad, siteLoad, siteAttempt: first, context, needsDom });
  };

  const captureState = (): Promise<Attempt> => base.attempt(check.screen, baseLoad, { masks: [] }, batch);
  return {
    // A cached pass has no screenshot to show to a plugin.
    confirms: context.isWatchedByPlugins
      ? undefined
      : async (pass) => pass.baselineHash === undefined && (await givesSamePage(pass)),
    find,
    async hasState({ dependencies }) {
      if (dependencies && (await givesSamePage({ dependencies }))) return false;
      try {
        await captureState().catch((error: unknown) => {
          if (error instanceof StepError) throw error;
          return captureState();
        });
        return true;
      } catch (error) {
        // The base has the state if its first step finds something, whatever comes of the later ones.
        if (error instanceof StepError) return !error.isLacking;
        // This throws unless the base is known to have no page there.
        await diagnose(context.site, base, check, error);
        return false;
      }
    },
    mayBeSaved: () => false,
  };
}

/** Gives nothing if the route is skipped on the base. */
async function loadOnBase(
  base: BaseSite,
  { route, screen, state }: RouteCheck,
  siteLoad: RouteLoad,
  { site }: SlotContext,
): Promise<RouteLoad | undefined> {
  const load = await base.loadFor(route, screen, state);
  if (base.kind !== 'checkout' && (siteLoad.content ?? siteLoad.html) !== undefined) site.warn(OWN_CONTENT);
  if (!load) return undefined;
  // A router may have given the site's full address.
  const url = load.url.replace(`${site.capture.settings.origin}/`, `${base.capture.settings.origin}/`);
  return { ...load, url, inspect: siteLoad.inspect };
}

/** Whether equal responses must give equal pages. A script can tell a login that only one side has. */
function isLoadedAlike(
  base: BaseSite,
  siteLoad: RouteLoad,
  baseLoad: RouteLoad,
  { site }: SlotContext,
): boolean {
  const planOf = ({ url, html, content, globals }: RouteLoad, origin = ''): string =>
    JSON.stringify([url.replace(origin, ''), html, content, globals]);
  const mayDifferInLogin = base.kind === 'url' && Boolean(site.config.auth ?? base.config.auth);
  return (
    !siteLoad.postProcess &&
    !baseLoad.postProcess &&
    !mayDifferInLogin &&
    planOf(siteLoad, site.capture.settings.origin) === planOf(baseLoad, base.capture.settings.origin)
  );
}
