import * as z from 'zod';
import { decodePicture } from '../baselines/format.js';
import { check, oneOf } from '../config/check.js';
import { messageOf } from '../errors.js';
import type { DiffResult, ScreenshotResult } from '../extension/results.js';
import { noteOutcome } from './acquire.js';
import { diffOf, finderIn, replacedPicture, screenshotOf } from './plugin-views.js';
import type { RunState } from './run-state.js';
import type { Shot } from './shot.js';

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
  return (returned) => (check(schema, returned, 'return value'), returned as Item[]);
}

/** Calls `afterRender` and `afterCompare` once each for a batch. Gives what the plugins say of each shot. */
export async function runBatchHooks(
  run: RunState,
  shots: Shot[],
): Promise<(shot: Shot) => DiffResult | undefined> {
  const { lifecycle, context } = run.session;
  try {
    const pictured = shots.filter((shot) => shot.status !== 'error' || shot.images.current);
    if (lifecycle.has('afterRender')) {
      const views = pictured.map((shot) => screenshotOf(run, shot));
      const find = finderIn(
        await lifecycle.chain(
          'afterRender',
          views,
          (plugin, value) => plugin.afterRender?.(value, context),
          checked<ScreenshotResult>(screenshots),
        ),
      );
      for (const shot of pictured) await adoptScreenshot(run, shot, find(shot));
    }
    const compared = shots.filter((shot) => !shot.skipped);
    const views = compared.map((shot) => diffOf(run, shot));
    const find = finderIn(
      await lifecycle.chain(
        'afterCompare',
        views,
        (plugin, value) => plugin.afterCompare?.(value, context),
        checked<DiffResult>(diffs),
      ),
    );
    for (const shot of compared)
      if (!find(shot)) shot.skipped = 'A plugin dropped its result in afterCompare.';
    return find;
  } catch (error) {
    run.errors.add(messageOf(error));
    for (const shot of shots)
      Object.assign(shot, {
        status: 'error',
        error: messageOf(error),
        skipped: undefined,
        candidateHash: undefined,
      });
    return () => undefined;
  }
}

/** Compares again if a plugin replaced the picture. */
async function adoptScreenshot(run: RunState, shot: Shot, view: ScreenshotResult | undefined): Promise<void> {
  if (!view) return void (shot.skipped = 'A plugin dropped its picture in afterRender.');
  try {
    const replaced = replacedPicture(run, shot, view);
    if (!replaced) return;
    const { png, metadata, snapshot } = decodePicture(replaced);
    const take = {
      png,
      scale: shot.check.screen.viewport.deviceScaleFactor,
      maskSizes: metadata?.maskSizes ?? [],
      snapshot: snapshot(),
      warnings: [],
      consoleErrors: [],
    };
    const baseline = await run.store.read(shot.baselineFile ?? '');
    const comparison = baseline && (await run.compare(shot, baseline.png, take));
    const kind = comparison && comparison.share <= shot.check.threshold ? 'matches' : 'differs';
    await noteOutcome(
      run,
      shot,
      comparison ? { kind, take, comparison } : { kind: 'new', take },
      baseline,
      () => Promise.resolve(metadata?.renderer),
    );
  } catch (error) {
    Object.assign(shot, {
      status: 'error',
      candidateHash: undefined,
      error: `The picture that afterRender returned cannot be used: ${messageOf(error)}`,
    });
  }
}
