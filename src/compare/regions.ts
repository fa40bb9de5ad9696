import { union, type Rect } from '../model/rect.js';
import { CHANGED, type Marks } from './mark-pixels.js';

/** Changes in cells that touch belong to one region, which joins the letters of a word and the words of a line. */
const CELL = 20;
const MAX_REGIONS = 50;

/** The boxes around the changed pixels. */
export function findRegions({ width, data, rows }: Marks): Rect[] {
  // One more than needed, so that the last cell of a row is no neighbour of the first of the next.
  const columns = Math.ceil(width / CELL) + 1;
  const cells = new Map<number, Rect>();
  for (const y of rows) {
    const row = data.subarray(y * width, (y + 1) * width);
    for (let x = row.indexOf(CHANGED); x >= 0;) {
      const column = Math.floor(x / CELL);
      const last = row.lastIndexOf(CHANGED, Math.min((column + 1) * CELL, width) - 1);
      const key = Math.floor(y / CELL) * columns + column;
      const piece = { x, y, width: last - x + 1, height: 1 };
      cells.set(key, union(cells.get(key) ?? piece, piece));
      x = row.indexOf(CHANGED, last + 1);
    }
  }
  const regions: Rect[] = [];
  for (const [first, box] of cells) {
    let region = box;
    cells.delete(first);
    for (const queue = [first]; queue.length > 0;) {
      const key = queue.pop() as number;
      for (const step of [-columns - 1, -columns, -columns + 1, -1, 1, columns - 1, columns, columns + 1]) {
        const neighbour = cells.get(key + step);
        if (!neighbour) continue;
        cells.delete(key + step);
        queue.push(key + step);
        region = union(region, neighbour);
      }
    }
    regions.push(region);
  }
  return regions;
}

/** The regions that are explained and shown, from the top down. */
export function largestRegions(regions: Rect[]): Rect[] {
  return regions
    .toSorted((a, b) => b.width * b.height - a.width * a.height)
    .slice(0, MAX_REGIONS)
    .sort((a, b) => a.y - b.y || a.x - b.x);
}
