import { MAX_SNAPSHOT_ELEMENTS, type SnapshotElement } from '../../capture/page/protocol.js';
import type { Bar } from '../../model/off-screen.js';
import { intersection, overlaps, sizeOf } from '../../model/rect.js';
import type { Change } from '../../model/results.js';
import { BY_PLACE, hasSameSelector, mostlyOverlap, pairUp } from './pair-up.js';
import type { ScreenshotDifference, Tolerated } from './screenshot-difference.js';
import { scrollChange } from './scroll-change.js';

/** The bars that no longer stick, and those that now do. */
export function barChanges(before: Bar[], after: Bar[], difference: ScreenshotDifference): Change[] {
  if (difference.kind === 'failing') return [];
  const isTolerated = difference.kind === 'tolerated';
  const { gone, come } = pairUp(before, after, isTolerated ? [...BY_PLACE, hasSameSelector] : BY_PLACE);
  const unexplained = (bars: Bar[], others: Bar[], otherSide: 'before' | 'after'): Bar[] =>
    bars.filter(
      (bar) => !isPartOfAny(bar, others) && !(isTolerated && isAbsentFrom(otherSide, bar, difference)),
    );
  return [
    ...unexplained(gone, come, 'after').map((bar) =>
      scrollChange(
        bar,
        { property: 'sticks', from: 'yes', to: 'no' },
        `${bar.selector}: it no longer sticks when the page is scrolled`,
      ),
    ),
    ...unexplained(come, gone, 'before').map((bar) =>
      scrollChange(
        bar,
        { property: 'sticks', from: 'no', to: 'yes' },
        `${bar.selector}: it now sticks when the page is scrolled`,
      ),
    ),
  ];
}

/** As when a table's sticky cells give way to one sticky row. */
function isPartOfAny({ box }: Bar, others: Bar[]): boolean {
  return sizeOf(others.map((other) => intersection(other.box, box))) >= sizeOf([box]) / 2;
}

/**
 * Whether the bar itself came or went, which the screenshots show. Changed pixels alone do not tell that: a header may
 * get another colour and stop sticking at once.
 */
function isAbsentFrom(side: 'before' | 'after', bar: Bar, { regions, elementsOf }: Tolerated): boolean {
  if (!regions.some((region) => overlaps(region, bar.box))) return false;
  const elements = elementsOf(side);
  if (!elements || elements.length >= MAX_SNAPSHOT_ELEMENTS) return false;
  return !elements.some((element) => mayBe(element, bar));
}

/** An element may be the bar if it has the bar's tag and place, or its name and size. */
function mayBe({ tag, id, classes, box: [x, y, width, height] }: SnapshotElement, bar: Bar): boolean {
  const barName = bar.selector.split(' > ').at(-1) ?? '';
  if (barName.replace(/[#.].*/, '') !== tag) return false;
  if (mostlyOverlap({ x, y, width, height }, bar.box)) return true;
  const names = [tag, `${tag}#${id}`, ...(classes?.split(' ') ?? []).map((name) => `${tag}.${name}`)];
  return names.includes(barName) && mostlyOverlap({ ...bar.box, width, height }, bar.box);
}
