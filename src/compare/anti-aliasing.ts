import pixelmatch from 'pixelmatch';
import type { Bitmap } from './decode.js';
import { CHANGED, type Marks } from './mark-pixels.js';

/** No glyph, corner or line differs in so few pixels by so little. The edge of a curve sometimes does. */
export const MAX_EDGE_PIXELS = 8;
const MAX_EDGE_DELTA = 12;
/** pixelmatch looks two pixels around the one that it judges. */
const REACH = 2;

/** Whether every marked pixel is a slight difference in the smoothing of an edge. The sizes must be equal. */
export function isOnlyAntiAliasing(a: Bitmap, b: Bitmap, { width, data, rows }: Marks): boolean {
  return [...rows].every((y) =>
    data.subarray(y * width, (y + 1) * width).every((mark, x) => mark !== CHANGED || isEdge(a, b, x, y)),
  );
}

function isEdge(a: Bitmap, b: Bitmap, x: number, y: number): boolean {
  const at = (y * a.width + x) * 4;
  if (
    [0, 1, 2, 3].some(
      (channel) => Math.abs((a.data[at + channel] ?? 0) - (b.data[at + channel] ?? 0)) > MAX_EDGE_DELTA,
    )
  )
    return false;
  if (x < REACH || y < REACH || x >= a.width - REACH || y >= a.height - REACH) return false;
  const side = 2 * REACH + 1;
  const patch = ({ width, data }: Bitmap): Uint8Array =>
    Uint8Array.from({ length: side * side * 4 }, (_, index) => {
      const row = y - REACH + Math.floor(index / (side * 4));
      return data[(row * width + x - REACH) * 4 + (index % (side * 4))] ?? 0;
    });
  const ignoreMask = new Uint8Array(side * side)
    .fill(1)
    .fill(0, (side * side) >> 1, ((side * side) >> 1) + 1);
  return pixelmatch(patch(a), patch(b), undefined, side, side, { threshold: 0, ignoreMask }) === 0;
}
