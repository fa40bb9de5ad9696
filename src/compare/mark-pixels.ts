// The rule for which pixels count as changed.
import type { Bitmap } from './decode.js';

/** A channel may be off by this much through rounding alone. */
const NOISE = 2;
/** Faint pixels count when they are off in the same direction along a line this long... */
const SOLID_RUN = 16;
/** ...or all over a square of this side. Scattered noise forms neither. */
const SOLID_BLOCK = 4;

export const CHANGED = 255;
/** The top bit of a mark. */
const SOLID = 128;

/** One byte for each pixel of the current screenshot, on a canvas that is large enough for both. */
export interface Marks {
  width: number;
  height: number;
  /** 0, `CHANGED`, or for a faint pixel a code for the directions in which its channels are off. */
  data: Uint8Array;
  /** The rows that have any mark. */
  rows: Set<number>;
}

export function emptyMarks(a: Bitmap, b: Bitmap): Marks {
  const [width, height] = [Math.max(a.width, b.width), Math.max(a.height, b.height)];
  return { width, height, data: new Uint8Array(width * height), rows: new Set() };
}

export function markWholeRows(marks: Marks, start: number, end: number): void {
  marks.data.fill(CHANGED, start * marks.width, end * marks.width);
  for (let y = start; y < end; y++) marks.rows.add(y);
}

export function rowOf({ width, data }: Bitmap, y: number, pixels = width): Buffer {
  return data.subarray(y * width * 4, (y * width + pixels) * 4);
}

/** Marks the pixels of row `y` of `b` that match none of the given rows of `a`. */
export function markRow(
  marks: Marks,
  a: Bitmap,
  b: Bitmap,
  y: number,
  sources: number[],
  tolerance?: number,
): void {
  const common = Math.min(a.width, b.width);
  const current = rowOf(b, y, common);
  const rows = sources.map((source) => rowOf(a, source, common));
  const start = y * marks.width;
  if (common < marks.width) {
    marks.data.fill(CHANGED, start + common, start + marks.width);
    marks.rows.add(y);
  }
  if (rows.some((row) => row.equals(current))) return;
  const words = wordsOf(current);
  const [first, ...others] = rows.map(wordsOf);
  if (!first) return markWholeRows(marks, y, y + 1);
  const { data } = marks;
  let isMarked = false;
  for (let x = nextUnequal(words, first, 0); x < common; x = nextUnequal(words, first, x + 1)) {
    const pixel = words[x] as number;
    if (others.length > 0 && isAmong(pixel, others, x)) continue;
    let mark = markOf(first[x] as number, pixel, tolerance);
    for (let index = 0; index < others.length; index++)
      mark = Math.min(mark, markOf((others[index] as Int32Array)[x] as number, pixel, tolerance));
    if (mark === 0) continue;
    data[start + x] = mark;
    isMarked = true;
  }
  if (isMarked) marks.rows.add(y);
}

// These loops see every pixel. They are small and apart so that they compile well.
function nextUnequal(a: Int32Array, b: Int32Array, from: number): number {
  let index = from;
  while (index < a.length && a[index] === b[index]) index++;
  return index;
}

function isAmong(pixel: number, rows: Int32Array[], x: number): boolean {
  for (let index = 0; index < rows.length; index++) if ((rows[index] as Int32Array)[x] === pixel) return true;
  return false;
}

function nextFaint(data: Uint8Array, from: number, end: number): number {
  let index = from;
  while (index < end && (data[index] === 0 || data[index] === CHANGED)) index++;
  return index;
}

/** One number for each pixel. They are signed, which the engine keeps without boxing. */
export function wordsOf(row: Buffer): Int32Array {
  const aligned = row.byteOffset % 4 === 0 ? row : new Uint8Array(row);
  return new Int32Array(aligned.buffer, aligned.byteOffset, row.length / 4);
}

/** With a `tolerance` of its own, nothing within it counts, solid or not. */
function markOf(before: number, after: number, tolerance?: number): number {
  // Optimisers rewrite the colour of pixels that are fully transparent.
  if (before >>> 24 === 0 && after >>> 24 === 0) return 0;
  let directions = 0;
  for (let shift = 0; shift < 32; shift += 8) {
    const delta = ((after >>> shift) & 255) - ((before >>> shift) & 255);
    if (Math.abs(delta) > (tolerance ?? NOISE)) return CHANGED;
    directions = directions * 3 + (delta === 0 ? 0 : delta > 0 ? 1 : 2);
  }
  return tolerance === undefined ? directions : 0;
}

/** Turns faint pixels in solid areas into changed ones, clears the others, and counts what is changed. */
export function keepSolid({ width, data, rows }: Marks): number {
  const directionAt = (index: number): number => (data[index] === CHANGED ? 0 : (data[index] ?? 0) & ~SOLID);
  const setSolid = (x: number, y: number, across: number, down: number): void => {
    for (let row = y - down + 1; row <= y; row++) {
      for (let index = row * width + x - across + 1; index <= row * width + x; index++)
        data[index] = (data[index] ?? 0) | SOLID;
    }
  };
  // For each column: how many rows, down to this one, have been faint there in the same direction.
  const heights = new Uint16Array(width);
  const sorted = [...rows].sort((first, second) => first - second);
  for (const y of sorted) {
    const [start, end] = [y * width, (y + 1) * width];
    let [run, block] = [0, 0];
    for (let index = nextFaint(data, start, end); index < end; index = nextFaint(data, index + 1, end)) {
      const x = index - start;
      const direction = directionAt(index);
      const continues = x > 0 && directionAt(index - 1) === direction;
      const height = (heights[x] =
        y > 0 && directionAt(index - width) === direction
          ? Math.min((heights[x] ?? 0) + 1, SOLID_RUN + 1)
          : 1);
      run = continues ? run + 1 : 1;
      block = height >= SOLID_BLOCK ? (continues ? block + 1 : 1) : 0;
      if (run >= SOLID_RUN) setSolid(x, y, run === SOLID_RUN ? run : 1, 1);
      if (height >= SOLID_RUN) setSolid(x, y, 1, height === SOLID_RUN ? height : 1);
      if (block >= SOLID_BLOCK) setSolid(x, y, block === SOLID_BLOCK ? block : 1, SOLID_BLOCK);
    }
  }
  let total = 0;
  for (const y of sorted) {
    const changed = settleRow(data.subarray(y * width, (y + 1) * width));
    if (changed === 0) rows.delete(y);
    total += changed;
  }
  return total;
}

/** Leaves only `CHANGED` and 0, and counts the first. */
function settleRow(row: Uint8Array): number {
  let changed = 0;
  for (let x = 0; x < row.length; x++) {
    const isSolid = Number((row[x] as number) >= SOLID);
    row[x] = isSolid * CHANGED;
    changed += isSolid;
  }
  return changed;
}
