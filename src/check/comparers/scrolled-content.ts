import type { Attempt } from '../../capture/attempt/capture-route.js';
import { compareOffScreen, type ScrollPair } from '../../compare/off-screen/compare-off-screen.js';
import type { ScreenshotDifference } from '../../compare/off-screen/screenshot-difference.js';
import { needsOffScreen } from '../../compare/off-screen/visibility.js';
import { asBuffer, pngSize } from '../../compare/png-chunks.js';
import type { RunWarning } from '../../messages/run-warning.js';
import { redact } from '../../messages/secrets.js';
import { oneLine } from '../../messages/wording.js';
import { THE_PAGE, type OffScreenContent } from '../../model/off-screen.js';
import { overlaps, sizeOf, type Rect } from '../../model/rect.js';
import type { Change } from '../../model/results.js';
import type { Reference } from '../reference.js';
import type { Comparer, PageComparison } from './comparer.js';

/** The most scroll screenshots that a report shows for one check. */
const MAX_SHOWN_PAIRS = 4;
/** The most changes of text and images that are named, and the most warnings. All of them count for the verdict. */
const MAX_NAMED = 30;

const ONLY_PIXELS: RunWarning = {
  topic: 'off-screen content',
  message:
    'Some baselines hold only pixels, so what a visitor reaches by scrolling, and what a screenshot leaves out, is not checked for them. Run the tests once with "-u" on a site that passes, to add that.',
};

/** What the screenshot leaves out: the rest of each scroll container, hidden text, and how the page scrolls. */
export const scrolledContent: Comparer = {
  mustBeSteady: true,
  async compare(reference, attempt, { threshold, compareImages }, screenshot) {
    const { png, offScreen } = attempt;
    if (!reference.offScreen || !offScreen) return {};
    const found = compareOffScreen(
      withoutSecrets(reference.offScreen),
      withoutSecrets(offScreen),
      differenceOf(screenshot, reference, attempt),
    );
    // Where the screenshot already fails inside a container, the container's scroll screenshots would only repeat that.
    const pairs = found.pairs.filter(
      ({ container }) =>
        !screenshot.fails || !screenshot.regions.some((region) => overlaps(region, container.box)),
    );
    const changed: PageComparison['scrollPairs'] = [];
    let changedPixels = 0;
    for (const pair of pairs) {
      const { share, diff } = await compareImages(pair.before, pair.after, { offset: pair.offset });
      if (share > 0) changed.push({ ...pair, diff });
      changedPixels += share * pixelsIn(pair.after);
      if (threshold === 0 && changed.length >= MAX_SHOWN_PAIRS) break;
    }
    // Changed text that shows in some pixels is held against the threshold, like any other pixels.
    const unpictured = found.reached.filter(
      ({ region }) => !isPictured(region, screenshot.allRegions ?? [], changed),
    );
    // The changes that fail the check are named first.
    const reached = [...new Set([...unpictured, ...found.reached])].slice(0, MAX_NAMED);
    const named = [...reached, ...found.scrolling];
    return {
      fails: found.scrolling.length > 0 || unpictured.length > 0,
      share: changedPixels / pixelsIn(png),
      changes: named.length > 0 ? named : firstOfEachContainer(changed).map(asChange),
      scrollPairs: changed.slice(0, MAX_SHOWN_PAIRS),
      warnings: found.unseen.slice(0, MAX_NAMED),
    };
  },
  isOutdated: holdsOnlyPixels,
  gap: (reference, attempt) => (holdsOnlyPixels(reference, attempt) ? ONLY_PIXELS : undefined),
};

/** Such as `nav.sidebar, scrolled to y 400`. */
export function titleOfPair({ container, position }: ScrollPair): string {
  return `${oneLine(container.selector)}, scrolled to ${position}`;
}

function differenceOf(
  { fails, share, allRegions = [] }: PageComparison,
  reference: Reference,
  { scale, snapshot }: Attempt,
): ScreenshotDifference {
  if (share === 0) return { kind: 'none' };
  if (fails) return { kind: 'failing' };
  return {
    kind: 'tolerated',
    regions: allRegions,
    scale,
    elementsOf: (side) => (side === 'before' ? reference.snapshot() : snapshot)?.elements,
  };
}

/** Whether pixels have changed at `place`, in the screenshot or in a scroll screenshot. */
function isPictured(place: Rect, regions: Rect[], changed: ScrollPair[]): boolean {
  // Text has no place if it shows only at some scroll positions of the page, or in a frame that is scrolled away.
  if (sizeOf([place]) === 0) return changed.length > 0;
  return (
    regions.some((region) => overlaps(region, place)) ||
    changed.some(({ container }) => container.selector === THE_PAGE || overlaps(container.box, place))
  );
}

function holdsOnlyPixels(reference: Reference, { offScreen }: Attempt): boolean {
  return !reference.offScreen && offScreen !== undefined && needsOffScreen(offScreen);
}

function firstOfEachContainer(pairs: ScrollPair[]): ScrollPair[] {
  return pairs.filter(({ container }, index) => pairs[index - 1]?.container !== container);
}

function asChange(pair: ScrollPair): Change {
  return {
    kind: 'region',
    description: `${titleOfPair(pair)}: it looks different`,
    region: pair.container.box,
  };
}

function pixelsIn(png: Buffer): number {
  const { width, height } = pngSize(asBuffer(png));
  return width * height;
}

/** A baseline's text has the secrets taken out, so the text that it is compared with must too. */
function withoutSecrets(offScreen: OffScreenContent): OffScreenContent {
  const contents = offScreen.contents?.map((content) => ({ ...content, text: redact(content.text) }));
  return { ...offScreen, contents };
}
