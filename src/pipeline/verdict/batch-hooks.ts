import pLimit from 'p-limit';
import * as z from 'zod';
import { decodeScreenshot } from '../../baselines/format.js';
import { check, oneOf } from '../../config/check.js';
import { messageOf } from '../../messages/errors.js';
import type { PageFinding } from '../../model/inspection.js';
import type { DiffResult, ScreenshotResult } from '../../model/results.js';
import { passingExpectation } from '../base/base-picture.js';
import { compareTake } from '../evidence/compare-take.js';
import type { Evidence } from '../evidence/evidence.js';
import { comparedOf, standingOf } from '../evidence/standing.js';
import type { Run } from '../run/run.js';
import { diffOf, finderIn, replacedPicture, screenshotOf } from './plugin-views.js';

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
  return (returned) => (check(schema, returned, 'return value'), returned as Item[]);
}

/** Calls `afterRender` and `afterCompare` once each for a batch, and gives its evidence as they leave it. */
export function consultPlugins(run: Run, gathered: Promise<Evidence>[]): Promise<Evidence>[] {
  const { lifecycle } = run.session;
  if (!lifecycle.has('afterRender') && !lifecycle.has('afterCompare')) return gathered;
  const consulted = Promise.all(gathered).then(async (batch) => {
    let rendered = batch;
    try {
      if (lifecycle.has('afterRender')) rendered = await afterRender(run, batch);
      return await afterCompare(run, rendered);
    } catch (error) {
      run.errors.add(messageOf(error));
      return rendered.map((evidence) => failed(evidence, messageOf(error)));
    }
  });
  return gathered.map(async (_, index) => (await consulted)[index] as Evidence);
}

async function afterRender(run: Run, batch: Evidence[]): Promise<Evidence[]> {
  const { lifecycle, context } = run.session;
  const isPictured = ({ status, images, check }: Evidence): boolean =>
    !check.vanished && (status !== 'error' || images.current !== undefined);
  const find = finderIn(
    await lifecycle.chain(
      'afterRender',
      batch.filter(isPictured).map((evidence) => screenshotOf(run, evidence)),
      (plugin, value) => plugin.afterRender?.(value, context),
      checked<ScreenshotResult>(screenshots),
    ),
  );
  const withBase = await replaceOnBase(
    run,
    batch.filter((evidence) => {
      const view =
        evidence.isAgainstBase && evidence.images.baseline && evidence.status !== 'error' && find(evidence);
      return view && replacedPicture(run, evidence, view);
    }),
  );
  return pLimit(1).map(batch, (evidence) => {
    if (!isPictured(evidence)) return evidence;
    const view = find(evidence);
    if (!view) return { ...evidence, skipped: 'A plugin dropped its screenshot in afterRender.' };
    // Two pictures that are the same stay so, whatever is done to both.
    if (evidence.isAgainstBase && !evidence.images.current) return evidence;
    return withScreenshot(run, withBase.get(evidence) ?? evidence, view).catch((error: unknown) =>
      failed(evidence, `The screenshot that afterRender returned cannot be used: ${messageOf(error)}`),
    );
  });
}

/** A baseline holds what the plugins made of a picture. So where they replace the site's, they get the base's too. */
async function replaceOnBase(run: Run, batch: Evidence[]): Promise<Map<Evidence, Evidence>> {
  if (batch.length === 0) return new Map();
  const { lifecycle, context } = run.session;
  const ofBase = (evidence: Evidence): Evidence => ({
    ...evidence,
    stem: `${evidence.stem}-of-base`,
    images: {},
  });
  const find = finderIn(
    await lifecycle.chain(
      'afterRender',
      batch.map((evidence) => screenshotOf(run, ofBase(evidence))),
      (plugin, value) => plugin.afterRender?.(value, context),
      checked<ScreenshotResult>(screenshots),
    ),
  );
  return new Map(
    batch.map((evidence) => {
      const view = find(evidence);
      const bytes = view && replacedPicture(run, ofBase(evidence), view);
      return [
        evidence,
        bytes
          ? { ...evidence, expectation: passingExpectation(run, evidence.check, evidence.stem, bytes) }
          : evidence,
      ];
    }),
  );
}

async function afterCompare(run: Run, batch: Evidence[]): Promise<Evidence[]> {
  const { lifecycle, context } = run.session;
  const find = finderIn(
    await lifecycle.chain(
      'afterCompare',
      batch.filter(({ skipped }) => !skipped).map((evidence) => diffOf(run, evidence)),
      (plugin, value) => plugin.afterCompare?.(value, context),
      checked<DiffResult>(diffs),
    ),
  );
  return batch.map((evidence) => {
    const said = find(evidence);
    return { ...evidence, said, skipped: evidence.skipped ?? (said ? undefined : DROPPED) };
  });
}

/** Compares again if a plugin replaced the picture. */
async function withScreenshot(run: Run, evidence: Evidence, view: ScreenshotResult): Promise<Evidence> {
  const { check, stem, expectation, images } = evidence;
  const replaced = replacedPicture(run, evidence, view);
  if (!replaced || !expectation) return evidence;
  const { png, metadata, snapshot, offScreen: survey } = decodeScreenshot(replaced);
  const take = {
    png,
    scale: check.screen.viewport.deviceScaleFactor,
    maskSizes: metadata?.maskSizes ?? [],
    snapshot: snapshot(),
    offScreen: survey(),
    errors: metadata?.errors,
    inspection:
      metadata?.findings &&
      Object.fromEntries(Object.keys(metadata.findings).map((plugin) => [plugin, asFound(evidence, plugin)])),
    redirectsTo: metadata?.redirectsTo,
    warnings: [],
    consoleErrors: [],
  };
  const expected = await expectation.read();
  const comparison =
    expected && (await compareTake(run, check, expectation.name, comparedOf(expected), take));
  const kind = comparison?.fails ? 'differs' : 'matches';
  run.files.remove(...Object.values(images));
  const standing = await standingOf(
    run,
    { check, stem, expectation, expected, renderer: () => Promise.resolve(metadata?.renderer) },
    comparison ? { kind, take, comparison } : { kind: 'new', take },
  );
  return {
    ...evidence,
    error: undefined,
    candidateHash: undefined,
    changes: undefined,
    regions: undefined,
    views: undefined,
    ...standing,
  };
}

/** The findings of a plugin's `inspectPage`, as it gave them. */
function asFound({ findings = [], check }: Evidence, name: string): PageFinding[] {
  const scale = check.screen.viewport.deviceScaleFactor;
  return findings
    .filter(({ plugin }) => plugin === name)
    .map(({ key = '', message, element, region }) => ({
      key,
      element,
      message: element ? message.slice(element.length + 2) : message,
      box: region && {
        x: region.x / scale,
        y: region.y / scale,
        width: region.width / scale,
        height: region.height / scale,
      },
    }));
}

function failed(evidence: Evidence, error: string): Evidence {
  return { ...evidence, status: 'error', error, skipped: undefined, candidateHash: undefined };
}
