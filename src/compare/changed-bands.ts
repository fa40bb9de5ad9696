// Knows each changed part of a screenshot by its own pixels, wherever on the page that part has moved.
import type { Rect } from '../model/rect.js';
import { sha256 } from '../system/hash.js';
import { align, type Span } from './align.js';
import { blank } from './compare-bitmaps.js';
import { decode, type Bitmap } from './decode.js';

/** A change in more bands than this is not known by its bands. */
const MAX_BANDS = 24;
const EDGE = 'edge';

/** Rows that differ between two screenshots, once the equal rows are lined up. */
export interface ChangedBand {
  /** A hash of the changed pixels on both sides, and of the columns that they lie in. */
  pixels: string;
  /**
   * Hashes that each find the band's place in the old screenshot: by the rows above, by the band's own rows, and by
   * the rows below. One is `''` if those rows occur twice. Another change may spoil some, so one match is enough.
   */
  places: string[];
}

export interface BandTask {
  before: Uint8Array;
  after: Uint8Array;
  /** Parts that are not compared. */
  ignore: Rect[];
}

/** From the top down. Gives nothing if there are too many. */
export async function changedBands(task: BandTask): Promise<ChangedBand[] | undefined> {
  const [before, after] = await Promise.all([decode(task.before), decode(task.after)]);
  for (const rect of task.ignore) for (const image of [before, after]) blank(image, rect);
  const oldRows = rowHashesOf(before);
  const spans = align(oldRows, rowHashesOf(after)).filter(({ equal }) => !equal);
  if (spans.length > MAX_BANDS) return undefined;
  const rows = [EDGE, ...oldRows, EDGE];
  return spans.map((span) => ({
    pixels: pixelsOf(before, after, span),
    places: [
      uniqueRun(rows, span.aStart, -1, Infinity),
      uniqueRun(rows, span.aStart + 1, 1, span.aEnd - span.aStart),
      uniqueRun(rows, span.aEnd + 1, 1, Infinity),
    ],
  }));
}

function rowOf({ width, data }: Bitmap, y: number): Buffer {
  return data.subarray(y * width * 4, (y + 1) * width * 4);
}

function rowHashesOf(image: Bitmap): string[] {
  return Array.from({ length: image.height }, (_, y) => sha256(rowOf(image, y)));
}

/** A band that keeps its height is cut to the columns that differ, so that what stands beside it does not count. */
function pixelsOf(before: Bitmap, after: Bitmap, { aStart, aEnd, bStart, bEnd }: Span): string {
  const rowsOf = (image: Bitmap, start: number, end: number): Buffer[] =>
    Array.from({ length: end - start }, (_, index) => rowOf(image, start + index));
  const oldRows = rowsOf(before, aStart, aEnd);
  const newRows = rowsOf(after, bStart, bEnd);
  const keepsSize = oldRows.length === newRows.length && before.width === after.width;
  const { left, right } = keepsSize ? differingBytes(oldRows, newRows) : { left: 0, right: Infinity };
  const hashOf = (rows: Buffer[]): string =>
    sha256(Buffer.concat(rows.map((row) => row.subarray(left, right))));
  return sha256([left, oldRows.length, hashOf(oldRows), newRows.length, hashOf(newRows)].join());
}

function differingBytes(oldRows: Buffer[], newRows: Buffer[]): { left: number; right: number } {
  let left = Infinity;
  let right = 0;
  for (const [y, oldRow] of oldRows.entries()) {
    const newRow = newRows[y] as Buffer;
    for (let x = 0; x < Math.min(left, oldRow.length); x++) if (oldRow[x] !== newRow[x]) left = x;
    for (let x = oldRow.length; x > right; x--) if (oldRow[x - 1] !== newRow[x - 1]) right = x;
  }
  return { left, right };
}

/** Hashes the fewest rows from `start` on, up or down, that occur only once in that order. At most `limit` are used. */
function uniqueRun(rows: string[], start: number, step: 1 | -1, limit: number): string {
  const run: string[] = [];
  let rivals = [...rows.keys()].filter((index) => index !== start);
  while (run.length < limit) {
    const offset = run.length * step;
    const row = rows[start + offset];
    if (row === undefined) break;
    run.push(row);
    rivals = rivals.filter((index) => rows[index + offset] === row);
    if (rivals.length === 0) return sha256(run.join());
  }
  return '';
}
