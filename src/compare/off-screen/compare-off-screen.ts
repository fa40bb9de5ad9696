import { oneLine } from '../../messages/wording.js';
import { overlaps, type Rect } from '../../model/rect.js';
import type { Change } from '../../model/results.js';
import type { Content, OffScreenContent } from '../../model/off-screen.js';
import { excerpts } from '../explain/excerpts.js';
import { barChanges } from './bar-changes.js';
import { compareContainers, type ScrollPair } from './compare-containers.js';
import { contentChanges, type ContentChange } from './content-changes.js';
import type { ScreenshotDifference } from './screenshot-difference.js';
import { scrollChange } from './scroll-change.js';

export type { ScrollPair };

const NOWHERE: Rect = { x: 0, y: 0, width: 0, height: 0 };

export interface OffScreenComparison {
  /** In how the page scrolls and what stays on the screen, and in scroll containers that came, went or grew. */
  scrolling: Change[];
  /** In text and images that a visitor reaches, and the screenshot leaves out. */
  reached: Change[];
  /** Warnings about changes in what else the screenshot leaves out. */
  unseen: string[];
  pairs: ScrollPair[];
}

/** Gives all changes, apart from those that the difference of the two screenshots accounts for. */
export function compareOffScreen(
  before: OffScreenContent,
  after: OffScreenContent,
  difference: ScreenshotDifference,
): OffScreenComparison {
  const changes = (
    before.contents && after.contents ? contentChanges(before.contents, after.contents) : []
  ).filter(({ content }) => !isLeftToScreenshots(content, difference));
  const containers = compareContainers(before.containers, after.containers, difference);
  return {
    scrolling: [
      ...lockChanges(before, after),
      ...barChanges(before.bars, after.bars, difference),
      ...containers.changes,
    ],
    reached: changes.filter(({ content }) => content.isReachable).map(describeContent),
    unseen: changes
      .filter(({ content }) => !content.isReachable)
      .map((change) => `A change that the screenshot leaves out: ${describeContent(change).description}`),
    pairs: containers.pairs,
  };
}

function isLeftToScreenshots({ reason, shown, box }: Content, difference: ScreenshotDifference): boolean {
  if (difference.kind === 'none') return false;
  if (!reason) return true;
  if (shown === 0 || reason === 'in characters that no font covers') return false;
  return (
    difference.kind === 'failing' || difference.regions.some((region) => overlaps(region, box ?? NOWHERE))
  );
}

function lockChanges({ scrolling: from }: OffScreenContent, { scrolling: to }: OffScreenContent): Change[] {
  if (from === to || from === 'none' || to === 'none') return [];
  const description =
    to === 'locked' ? 'The page can no longer be scrolled' : 'The page was locked, and can now be scrolled';
  return [scrollChange({ selector: 'html', box: NOWHERE }, { property: 'scrolling', from, to }, description)];
}

function describeContent({
  content: { selector, reason, image, box = NOWHERE },
  ...texts
}: ContentChange): Change {
  const { from, to } = excerpts(texts.from, texts.to);
  const property = image === undefined ? 'text' : 'image';
  const what = from === to ? `the image ${to} changed` : `${property} "${from}" → "${to}"`;
  const description = oneLine(`${selector}: ${what} (${reason ?? 'it gives no pixels'})`);
  return { kind: property, description, element: selector, property, from, to, region: box };
}
