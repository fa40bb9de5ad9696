import type { Attempt, RouteLoad } from '../../capture/attempt/capture-route.js';
import { StepError } from '../../capture/attempt/enter-state.js';
import { STAND_IN } from '../../capture/attempt/redirect-page.js';
import { attemptUntilSure, beyondKnown } from '../../check/attempts.js';
import type { CaptureOptions, RouteCheck } from '../../check/check.js';
import { compareAttempts, compareWithReference, referenceOf } from '../../check/compare.js';
import type { Lookup } from '../../check/reference.js';
import type { PageChange, SideOfChange } from '../acceptances/page-change.js';
import type { SlotContext } from '../source.js';
import { diagnose, NotComparedError, notCompared, seemsAdded, showsNoSuchPage } from './base-errors.js';
import type { BaseSite } from './base-site.js';

/** A check whose page has been captured once on the site, and is now to be captured on the base. */
export interface BaseCapture {
  base: BaseSite;
  check: RouteCheck;
  baseLoad: RouteLoad;
  siteLoad: RouteLoad;
  siteAttempt: Attempt;
  context: SlotContext;
  needsDom: boolean;
}

/** A lookup whose reference was captured on the base. */
export interface BaseLookup extends Lookup {
  changeTo(siteAttempt: Attempt): Promise<PageChange>;
}

/** Makes one attempt on the base, and gives it as a provisional reference. */
export function captureBase(task: BaseCapture): Promise<Lookup> {
  const { base, check, siteAttempt, context } = task;
  return orBaseError(task, async () => {
    const isAdded = seemsAdded(base, check);
    // The text of an added route's page is needed whole, to tell whether it is the base's "not found" page.
    const options: CaptureOptions = context.expectsDifference
      ? { describe: true, offScreen: {}, record: true }
      : { offScreen: isAdded ? {} : beyondKnown(siteAttempt), record: true };
    // A page is broken only if it is so twice.
    const first = await attemptOnBase(task, options, false).catch(() => attemptOnBase(task, options, true));
    const confirm = (): Promise<Lookup> => makeSure(task, first);
    if (first.previous) return confirm();
    const isPlain = context.expectsDifference && !isAdded && first.mediaRace !== 'met';
    return { ...lookupOf(task, { first, attempt: first }), provisional: { isPlain, confirm } };
  });
}

async function makeSure(task: BaseCapture, first: Attempt): Promise<Lookup> {
  const { base, check, siteAttempt, context } = task;
  if (seemsAdded(base, check) && (await showsNoSuchPage(context.site, base, check, first)))
    return { first: siteAttempt };
  const holdsMedia = (siteAttempt.mediaRace ?? first.mediaRace) !== undefined;
  let retries = 0;
  const { kind, attempt } = await attemptUntilSure({
    first,
    // The first retry need only agree with the first attempt, so a cleaned tab will do.
    retry: (options) =>
      attemptOnBase(task, { ...options, holdsMedia }, holdsMedia || retries++ > 0).catch((error: unknown) => {
        // The base has shown this page, so the page is neither absent nor broken there.
        throw notCompared(base, error);
      }),
    compare: (reference, other) => compareWithReference(reference, other, context.compareContext),
    compareAttempts: (earlier, other) => compareAttempts(earlier, other, context.compareContext),
    mayBeSaved: false,
    mustBeSaved: false,
  });
  if (kind === 'unstable')
    throw new NotComparedError(
      `The page does not hold still on the base ${base.label}, so nothing was compared.`,
      {
        remedy: 'Mask what moves with "ignore", or mock what feeds it.',
      },
    );
  return lookupOf(task, { first, attempt }, holdsMedia);
}

function attemptOnBase(
  { base, check, baseLoad, siteAttempt, context, needsDom }: BaseCapture,
  { record, ...options }: CaptureOptions,
  inNewContext: boolean,
): Promise<Attempt> {
  return base.attempt(
    check.screen,
    { ...baseLoad, record },
    {
      ...options,
      masks: check.masks,
      maskSizes: siteAttempt.maskSizes,
      withDom: options.describe && needsDom,
    },
    inNewContext ? undefined : context.batch,
  );
}

function lookupOf(
  task: BaseCapture,
  onBase: Pick<SideOfChange, 'first' | 'attempt'>,
  holdsMedia?: boolean,
): BaseLookup {
  const {
    base,
    check,
    baseLoad,
    siteLoad,
    siteAttempt,
    context: { site, batch },
  } = task;
  return {
    reference: referenceOf(onBase.attempt),
    first: siteAttempt,
    captureOptions: {
      maskSizes: siteAttempt.maskSizes,
      withDom: task.needsDom,
      ...(holdsMedia === undefined ? {} : { holdsMedia }),
    },
    changeTo: async (attempt) => ({
      check,
      renderer: await site.capture.browsers.renderer(check.screen.browser),
      before: {
        ...onBase,
        load: baseLoad,
        freshness: base.freshnessIn(batch),
        origin: base.capture.settings.origin,
      },
      after: {
        first: siteAttempt,
        attempt,
        load: siteLoad,
        freshness: batch.freshness,
        origin: site.capture.settings.origin,
      },
    }),
  };
}

/** Turns an error of the base's page into what it means for the check. */
async function orBaseError(task: BaseCapture, work: () => Promise<Lookup>): Promise<Lookup> {
  const { base, check, siteAttempt: first, context } = task;
  try {
    return await work();
  } catch (error) {
    if (context.site.isOver || error instanceof NotComparedError) throw error;
    if (error instanceof StepError && error.isLacking) return { first };
    const diagnosis = await diagnose(context.site, base, check, error);
    if (diagnosis.kind === 'absent') return { first };
    if (diagnosis.kind === 'broken') {
      const warning = `The page is broken on ${base.label}, so it is only checked that it now renders. There: ${diagnosis.cause}`;
      return { first, warning };
    }
    const standIn = { png: STAND_IN, scale: 1, maskSizes: [], warnings: [], consoleErrors: [] };
    return lookupOf(task, { attempt: { ...standIn, redirectsTo: diagnosis.to } });
  }
}
