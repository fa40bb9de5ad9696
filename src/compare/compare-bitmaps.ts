import { intersection, type Rect } from '../model/rect.js';
import { isOnlyAntiAliasing, MAX_EDGE_PIXELS } from './anti-aliasing.js';
import type { Bitmap } from './decode.js';
import { drawDiff } from './draw-diff.js';
import { emptyMarks, keepSolid, markRow, markWholeRows } from './mark-pixels.js';
import { markShifted } from './mark-shifted.js';
import { findRegions, largestRegions } from './regions.js';

export interface CompareOptions {
  /** Parts, in the screenshots' pixels, that are not compared. */
  ignore?: Rect[];
  /** Compare only the part that both show, where the second is scrolled this much further than the first. */
  offset?: { x: number; y: number };
  /** How far a channel may be off, in place of the rule for screenshots. */
  colorTolerance?: number;
  /** With `false`, no diff is drawn. */
  withDiff?: boolean;
}

export interface Comparison {
  /** The share of pixels that changed, 0 to 1. It is 0 only if the screenshots count as the same. */
  share: number;
  /** The largest of `allRegions`. */
  regions: Rect[];
  /** Missing if the screenshots count as the same. */
  allRegions?: Rect[];
  diff?: Buffer;
}

const SAME: Comparison = { share: 0, regions: [] };

/** Compares two screenshots. It overwrites their ignored parts. */
export function compareBitmaps(
  a: Bitmap,
  b: Bitmap,
  { ignore = [], offset, colorTolerance, withDiff = true }: CompareOptions = {},
): Comparison {
  if (offset) return compareBitmaps(...commonParts(a, b, offset), { ignore, colorTolerance, withDiff });
  for (const rect of ignore) for (const image of [a, b]) blank(image, rect);
  const isSameSize = a.width === b.width && a.height === b.height;
  const marks = emptyMarks(a, b);
  const commonHeight = Math.min(a.height, b.height);
  for (let y = 0; y < commonHeight; y++) markRow(marks, a, b, y, [y], colorTolerance);
  markWholeRows(marks, commonHeight, marks.height);
  const changed = keepSolid(marks);
  if (changed === 0 || (isSameSize && changed <= MAX_EDGE_PIXELS && isOnlyAntiAliasing(a, b, marks)))
    return SAME;

  // Whether they differ is settled above. Lining the rows up can only give a better account of how.
  const shifted = colorTolerance === undefined ? markShifted(a, b) : undefined;
  const best = shifted && shifted.changed > 0 && shifted.changed < changed ? shifted : { marks, changed };
  const allRegions = findRegions(best.marks);
  return {
    share: best.changed / marks.data.length,
    regions: largestRegions(allRegions),
    allRegions,
    diff: withDiff ? drawDiff(b, best.marks) : undefined,
  };
}

/** Bitmaps that have no part in common stay whole. */
function commonParts(a: Bitmap, b: Bitmap, { x, y }: { x: number; y: number }): [Bitmap, Bitmap] {
  const common = intersection(
    { x: 0, y: 0, width: a.width, height: a.height },
    { x, y, width: b.width, height: b.height },
  );
  if (common.width === 0 || common.height === 0) return [a, b];
  return [partOf(a, common), partOf(b, { ...common, x: common.x - x, y: common.y - y })];
}

function partOf(image: Bitmap, { x, y, width, height }: Rect): Bitmap {
  const data = Buffer.alloc(width * height * 4);
  for (let row = 0; row < height; row++) {
    const start = ((y + row) * image.width + x) * 4;
    data.set(image.data.subarray(start, start + width * 4), row * width * 4);
  }
  return { width, height, data };
}

/** Paints a part of an image white. */
export function blank({ width, height, data }: Bitmap, rect: Rect): void {
  const [left, right] = [Math.max(Math.floor(rect.x), 0), Math.min(Math.ceil(rect.x + rect.width), width)];
  for (
    let y = Math.max(Math.floor(rect.y), 0);
    y < Math.min(rect.y + rect.height, height) && left < right;
    y++
  ) {
    data.fill(255, (y * width + left) * 4, (y * width + right) * 4);
  }
}
