import { listSome } from '../../messages/wording.js';
import { THE_PAGE, type ScrollContainer, type ScrollScreenshot } from '../../model/off-screen.js';
import { isSameRect, overlaps } from '../../model/rect.js';
import type { Change } from '../../model/results.js';
import { BY_PLACE, hasSameSelector, pairUp } from './pair-up.js';
import type { ScreenshotDifference } from './screenshot-difference.js';
import { scrollChange } from './scroll-change.js';

interface Point {
  x: number;
  y: number;
}

/** Two screenshots of one scroll container at one position, which may differ. */
export interface ScrollPair {
  container: ScrollContainer;
  position: string;
  before: Buffer;
  after: Buffer;
  /** Set if a tolerated change has resized the container or moved the position: how much further `after` is scrolled, in its pixels. */
  offset?: Point;
}

const START: Point = { x: 0, y: 0 };
const NO_SLACK: Point = { x: 0, y: 0 };
/** Changed pixels excuse a move of a scroll position by at most this share of the container's size. */
const MAX_SLACK = 0.25;

/** Gives the containers that came, went or scroll to other positions, and the scroll screenshots that are to be compared. */
export function compareContainers(
  before: ScrollContainer[],
  after: ScrollContainer[],
  difference: ScreenshotDifference,
): { changes: Change[]; pairs: ScrollPair[] } {
  const { pairs, gone, come } = pairUp(before, after, [...BY_PLACE, hasSameSelector]);
  const screenshots = pairs.flatMap(([then, now]) => pairScreenshots(then, now, difference));
  if (difference.kind === 'failing') return { changes: [], pairs: screenshots };

  // A line of code that a tolerated change makes one letter longer may begin to scroll by that letter.
  const scrollsFar = (container: ScrollContainer): boolean =>
    container.screenshots.length === 0 ||
    !areNear(pointsOf(container), [], slackOf(container, container, difference));
  const changes = [
    ...pairs.flatMap(([then, now]) => positionChanges(then, now, slackOf(then, now, difference))),
    ...gone
      .filter(scrollsFar)
      .map((one) => changeOf(one, 'more', 'nothing', 'scrolling it no longer shows what it did')),
    ...come
      .filter(scrollsFar)
      .map((one) => changeOf(one, 'nothing', 'more', 'scrolling it now shows something more')),
  ];
  return { changes, pairs: screenshots };
}

/** How far the tolerated changes may have moved a container's scroll positions, in CSS pixels. */
function slackOf(then: ScrollContainer, now: ScrollContainer, difference: ScreenshotDifference): Point {
  if (difference.kind !== 'tolerated') return NO_SLACK;
  const inside = difference.regions.filter(
    (region) => now.selector === THE_PAGE || overlaps(region, then.box) || overlaps(region, now.box),
  );
  const along = (side: 'width' | 'height'): number => {
    // Twice the regions, since they hold only ink, and a line is taller than its letters.
    const byContent = Math.min(
      2 * inside.reduce((sum, region) => sum + region[side], 0),
      now.box[side] * MAX_SLACK,
    );
    // Each position lies a share of the container's size past the one before. A box that moves may round to another size.
    const resized = isSameRect(then.box, now.box)
      ? 0
      : Math.abs(now.box[side] - then.box[side]) + difference.scale;
    return (byContent + resized * now.screenshots.length) / difference.scale;
  };
  return { x: along('width'), y: along('height') };
}

function pairScreenshots(
  then: ScrollContainer,
  now: ScrollContainer,
  difference: ScreenshotDifference,
): ScrollPair[] {
  const slack = slackOf(then, now, difference);
  const isResized = then.box.width !== now.box.width || then.box.height !== now.box.height;
  return now.screenshots.flatMap((screenshot): ScrollPair[] => {
    const here = pointOf(screenshot);
    const distance = (other: ScrollScreenshot): number =>
      Math.hypot(pointOf(other).x - here.x, pointOf(other).y - here.y);
    const [earlier] = then.screenshots
      .filter((other) => isNear(pointOf(other), here, slack))
      .sort((a, b) => distance(a) - distance(b));
    if (!earlier) return [];
    const pair = {
      container: now,
      position: screenshot.position,
      before: earlier.png,
      after: screenshot.png,
    };
    // The page's scroll screenshots are of its bars, which stay in place at any position.
    if (difference.kind !== 'tolerated' || now.selector === THE_PAGE) return [pair];
    if (!isResized && distance(earlier) === 0) return [pair];
    const moved = (axis: 'x' | 'y'): number =>
      Math.round((here[axis] - pointOf(earlier)[axis]) * difference.scale);
    return [{ ...pair, offset: { x: moved('x'), y: moved('y') } }];
  });
}

function positionChanges(then: ScrollContainer, now: ScrollContainer, slack: Point): Change[] {
  // With none, the page's limit of scroll screenshots was reached before this container, and its text alone is compared.
  if (then.screenshots.length === 0 || now.screenshots.length === 0) return [];
  if (areNear(pointsOf(then), pointsOf(now), slack) && areNear(pointsOf(now), pointsOf(then), slack))
    return [];
  const [from = [], to = []] = [then, now].map(({ screenshots }) =>
    screenshots.map(({ position }) => position).reverse(),
  );
  const what =
    from[0] === to[0]
      ? 'scrolling it now shows something at other positions'
      : `what scrolling it shows now ends at ${to[0]}, not ${from[0]}`;
  return [changeOf(now, listSome(from, 3), listSome(to, 3), what)];
}

/** Whether each of `points` is near one of `others`, or near the start, which the screenshot itself shows. */
function areNear(points: Point[], others: Point[], slack: Point): boolean {
  const known = slack.x + slack.y > 0 ? [START, ...others] : others;
  return points.every((point) => known.some((other) => isNear(point, other, slack)));
}

function isNear(a: Point, b: Point, slack: Point): boolean {
  return Math.abs(a.x - b.x) <= slack.x && Math.abs(a.y - b.y) <= slack.y;
}

function pointsOf({ screenshots }: ScrollContainer): Point[] {
  return screenshots.map(pointOf);
}

/** Reads a position such as `y 400` or `x -80, y 400`. */
function pointOf({ position }: ScrollScreenshot): Point {
  return { x: Number(/x ([^,]+)/.exec(position)?.[1] ?? 0), y: Number(/y ([^,]+)/.exec(position)?.[1] ?? 0) };
}

function changeOf(container: ScrollContainer, from: string, to: string, what: string): Change {
  return scrollChange(container, { property: 'scrolls to', from, to }, `${container.selector}: ${what}`);
}
