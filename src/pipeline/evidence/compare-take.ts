import type { Attempt } from '../../capture/attempt/capture-route.js';
import type { Comparison } from '../../compare/compare-bitmaps.js';
import { judgeFindings } from '../../compare/findings.js';
import { asBuffer, pngSize } from '../../compare/png-chunks.js';
import { compareOffScreen, type ScrollPair } from '../../compare/off-screen/compare-off-screen.js';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import { redact } from '../../messages/secrets.js';
import { oneLine } from '../../messages/wording.js';
import type { KnownFindings } from '../../model/inspection.js';
import { overlaps, type Rect } from '../../model/rect.js';
import type { Change, Finding } from '../../model/results.js';
import type { OffScreenContent } from '../../model/off-screen.js';
import { sha256 } from '../../system/hash.js';
import type { Check } from '../plan/checks.js';
import type { Run } from '../run/run.js';

/** The most views that differ which a report shows for one picture. */
const MAX_SHOWN_VIEWS = 4;
const MAX_SHOWN_ERRORS = 5;

export interface Compared extends Pick<Attempt, 'png' | 'offScreen' | 'redirectsTo'> {
  /** For an expected picture: the errors that its page had. */
  knownErrors?: string[];
  knownFindings?: KnownFindings;
}

export interface ChangedView extends ScrollPair {
  diff?: Buffer;
}

/** How a take differs from a picture: in its pixels, and in what only the surveys show. */
export interface TakeComparison {
  pixels: Comparison;
  /** The changed pixels of the picture and its views, as a share of the picture. */
  share: number;
  /** It is more than the check allows. */
  fails: boolean;
  /** What a visitor meets on scrolling. */
  reached: Change[];
  views: ChangedView[];
  /** What fails it apart from how it looks: another redirect, or new errors. */
  faults: string[];
  /** The plugins' findings that are new. */
  found: Change[];
  /** Warnings about changes that no visitor meets. */
  unseen: string[];
}

/** Compares a take with a picture, apart from the check's masks. `name` is the expected picture's. */
export async function compareTake(
  run: Run,
  { masks, threshold }: Check,
  name: string,
  expected: Compared,
  {
    png,
    scale,
    offScreen: survey,
    redirectsTo,
    errors = [],
    inspection,
  }: Compared & Pick<Attempt, 'scale' | 'errors' | 'inspection'>,
  known?: Comparison,
): Promise<TakeComparison> {
  if (redirectsTo !== undefined || expected.redirectsTo !== undefined) {
    const faults = redirectFaults(expected.redirectsTo, redirectsTo);
    return {
      pixels: { share: 0, regions: [] },
      share: 0,
      fails: faults.length > 0,
      faults,
      found: [],
      reached: [],
      views: [],
      unseen: [],
    };
  }
  const { knownErrors } = expected;
  const newErrors =
    knownErrors && run.config.failOn?.includes('errors')
      ? errors.filter((error) => !knownErrors.includes(redact(error)))
      : [];
  const faults = newErrors
    .slice(0, MAX_SHOWN_ERRORS)
    .map((error) => `${error} (new since the baseline; failOn has "errors")`);
  const found = judgeFindings(inspection, expected.knownFindings, scale).flatMap((one) =>
    one.level === 'error' ? asChange(one) : [],
  );
  const ignore = masks
    .flatMap((mask) => ('rect' in mask ? mask.rect : []))
    .map(({ x, y, width, height }) => ({
      x: x * scale,
      y: y * scale,
      width: width * scale,
      height: height * scale,
    }));
  const pixels = known ?? (await compareImages(run, name, expected.png, png, ignore));
  const base = {
    pixels,
    share: pixels.share,
    fails: pixels.share > threshold || faults.length + found.length > 0,
    faults,
    found,
    reached: [],
    views: [],
    unseen: [],
  };
  if (!expected.offScreen || !survey) return base;

  const surveys = compareOffScreen(
    withoutSecrets(expected.offScreen),
    withoutSecrets(survey),
    pixels.share === 0,
  );
  // The views of an area in which a visible change lies would only repeat it.
  const pairs = surveys.pairs.filter(
    ({ container: area }) =>
      pixels.share <= threshold || !pixels.regions.some((region) => overlaps(region, area.box)),
  );
  const views: ChangedView[] = [];
  let changedPixels = 0;
  for (const pair of pairs) {
    const { share, diff } = await compareImages(run, name, pair.before, pair.after);
    if (share > 0) views.push({ ...pair, diff });
    changedPixels += share * pixelsIn(pair.after);
    if (threshold === 0 && views.length >= MAX_SHOWN_VIEWS) break;
  }
  const share = Math.min(pixels.share + changedPixels / pixelsIn(png), 1);
  // Where views show a change, the threshold applies to them as it does to the picture.
  const isBeyondPixels = surveys.scrolling.length > 0 || (surveys.reached.length > 0 && share === 0);
  const told = [...surveys.reached, ...surveys.scrolling];
  const untold = views.filter(
    ({ container: area }, index) => told.length === 0 && views[index - 1]?.container !== area,
  );
  return {
    pixels,
    share,
    fails: share > threshold || isBeyondPixels || faults.length + found.length > 0,
    faults,
    found,
    reached: [
      ...told,
      ...untold.map((view): Change => ({
        kind: 'region',
        description: `${describeView(view)}: it looks different`,
        region: view.container.box,
      })),
    ],
    views: views.slice(0, MAX_SHOWN_VIEWS),
    unseen: surveys.unseen,
  };
}

function asChange({
  plugin,
  key,
  message,
  element,
  region = { x: 0, y: 0, width: 0, height: 0 },
}: Finding): Change {
  return {
    kind: 'finding',
    description: oneLine(`${plugin}: ${message}`),
    element,
    region,
    cause: sha256(plugin + key).slice(0, 12),
  };
}

function redirectFaults(before?: string, after?: string): string[] {
  if (before === (after && redact(after))) return [];
  if (after === undefined) return [`It redirected to ${before}, and is now a page.`];
  return [
    before === undefined
      ? `It was a page, and now redirects to ${after}.`
      : `It now redirects to ${after}, not to ${before}.`,
  ];
}

export function describeView({ container: area, position }: ScrollPair): string {
  return `${oneLine(area.selector)}, scrolled to ${position}`;
}

function pixelsIn(png: Buffer): number {
  const { width, height } = pngSize(asBuffer(png));
  return width * height;
}

/** A stored survey has them taken out, so a new one must too. */
function withoutSecrets(survey: OffScreenContent): OffScreenContent {
  return {
    ...survey,
    contents: survey.contents?.map((content) => ({ ...content, text: redact(content.text) })),
  };
}

async function compareImages(
  { session, timing }: Run,
  name: string,
  expected: Buffer,
  actual: Buffer,
  ignore?: Rect[],
): Promise<Comparison> {
  const start = performance.now();
  try {
    return await session.images.compare(expected, actual, { ignore });
  } catch (error) {
    throw new RouteproofError(
      `Could not compare the screenshot with the baseline ${name}: ${messageOf(error)}. If that file is damaged, restore or delete it.`,
    );
  } finally {
    timing.compare += performance.now() - start;
  }
}
