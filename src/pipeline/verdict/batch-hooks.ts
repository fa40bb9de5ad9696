import pLimit from 'p-limit';
import * as z from 'zod';
import { check, oneOf } from '../../config/check.js';
import { messageOf } from '../../messages/errors.js';
import type { DiffResult, ScreenshotResult } from '../../model/results.js';
import type { CheckResult } from '../run/check-result.js';
import type { Run } from '../run/run.js';
import { diffOf, finderIn, replacedScreenshot, screenshotOf } from './plugin-views.js';
import { withReplacedScreenshot } from './replaced-screenshot.js';

const DROPPED = 'A plugin dropped its result in afterCompare.';

// Not loose objects, whose check would read every image from disk.
const identity = { route: z.object({ path: z.string() }), viewport: z.number(), browser: z.string() };
const screenshots = z.array(z.object(identity));
const diffs = z.array(
  z.object({
    ...identity,
    status: oneOf('pass', 'changed', 'regression', 'new', 'error', 'flaky'),
    findings: z
      .array(z.object({ plugin: z.string(), level: oneOf('info', 'warning', 'error'), message: z.string() }))
      .optional(),
  }),
);

function checked<Item>(schema: z.ZodType): (returned: unknown) => Item[] {
  return (returned) => {
    check(schema, returned, 'return value');
    return returned as Item[];
  };
}

/** Calls `afterRender` and `afterCompare` once each for a batch, and gives its results as they leave it. */
export function consultPlugins(run: Run, gathered: Promise<CheckResult>[]): Promise<CheckResult>[] {
  const { lifecycle } = run.session;
  if (!lifecycle.has('afterRender') && !lifecycle.has('afterCompare')) return gathered;
  const consulted = Promise.all(gathered).then(async (batch) => {
    let rendered = batch;
    try {
      if (lifecycle.has('afterRender')) rendered = await afterRender(run, batch);
      return await afterCompare(run, rendered);
    } catch (error) {
      run.errors.add(messageOf(error));
      return rendered.map((result) => failed(result, messageOf(error)));
    }
  });
  return gathered.map(async (_, index) => (await consulted)[index] as CheckResult);
}

async function afterRender(run: Run, batch: CheckResult[]): Promise<CheckResult[]> {
  const hasScreenshot = ({ status, images, check }: CheckResult): boolean =>
    check.kind !== 'missing' && (status !== 'error' || images.current !== undefined);
  const find = await callAfterRender(run, batch.filter(hasScreenshot));
  const isReplaced = (result: CheckResult): boolean => {
    const view = find(result);
    return view !== undefined && replacedScreenshot(run, result, view) !== undefined;
  };
  const withReference = await replaceReferences(
    run,
    batch.filter((result) => hasLiveReference(result) && result.status !== 'error' && isReplaced(result)),
  );
  return pLimit(1).map(batch, async (result) => {
    if (!hasScreenshot(result)) return result;
    const view = find(result);
    if (!view) return { ...result, skipped: 'A plugin dropped its screenshot in afterRender.' };
    // The plugin would do the same to both sides, so two screenshots that are the same stay so.
    if (result.slot?.against && !result.images.current) return result;
    try {
      const replaced = replacedScreenshot(run, result, view);
      return replaced
        ? await withReplacedScreenshot(run, withReference.get(result) ?? result, replaced)
        : result;
    } catch (error) {
      return failed(result, `The screenshot that afterRender returned cannot be used: ${messageOf(error)}`);
    }
  });
}

/** Gives the function that finds what the plugins returned for a check. */
async function callAfterRender(
  run: Run,
  batch: CheckResult[],
): Promise<(result: CheckResult) => ScreenshotResult | undefined> {
  const { lifecycle, context } = run.session;
  return finderIn(
    await lifecycle.chain(
      'afterRender',
      batch.map((result) => screenshotOf(run, result)),
      (plugin, value) => plugin.afterRender?.(value, context),
      checked<ScreenshotResult>(screenshots),
    ),
  );
}

/** Whether the check differs from a reference that was captured in this run. */
function hasLiveReference({ images, baselineHash }: CheckResult): boolean {
  return images.baseline !== undefined && baselineHash === undefined;
}

/**
 * A baseline holds what the plugins made of a screenshot. A reference that was captured in this run does not, so the
 * plugins get that too. Gives, for each of `batch`, the result with the reference as they leave it.
 */
async function replaceReferences(run: Run, batch: CheckResult[]): Promise<Map<CheckResult, CheckResult>> {
  if (batch.length === 0) return new Map();
  // With no images of its own, a result shows its reference.
  const asReference = (result: CheckResult): CheckResult => ({
    ...result,
    stem: `${result.stem}-of-base`,
    images: {},
  });
  const find = await callAfterRender(run, batch.map(asReference));
  return new Map(
    batch.map((result) => {
      const view = find(result);
      const bytes = view && replacedScreenshot(run, asReference(result), view);
      const readReference = bytes ? run.files.keep(`${result.stem}-base.png`, bytes) : result.readReference;
      return [result, { ...result, readReference }];
    }),
  );
}

async function afterCompare(run: Run, batch: CheckResult[]): Promise<CheckResult[]> {
  const { lifecycle, context } = run.session;
  const find = finderIn(
    await lifecycle.chain(
      'afterCompare',
      batch.filter(({ skipped }) => !skipped).map((result) => diffOf(run, result)),
      (plugin, value) => plugin.afterCompare?.(value, context),
      checked<DiffResult>(diffs),
    ),
  );
  return batch.map((result) => {
    const fromPlugins = find(result);
    return { ...result, fromPlugins, skipped: result.skipped ?? (fromPlugins ? undefined : DROPPED) };
  });
}

function failed(result: CheckResult, error: string): CheckResult {
  return { ...result, status: 'error', error, skipped: undefined, candidateHash: undefined };
}
