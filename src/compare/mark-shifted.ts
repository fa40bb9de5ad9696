import { crc32 } from 'node:zlib';
import { align } from './align.js';
import type { Bitmap } from './decode.js';
import { emptyMarks, keepSolid, markRow, markWholeRows, rowOf, type Marks } from './mark-pixels.js';

/** The height of the line that shows where rows were taken out. */
const SEAM = 2;

/**
 * Marks changes after lining the rows up, so that what an insertion pushed down is not marked.
 * Gives nothing if no row has moved.
 */
export function markShifted(a: Bitmap, b: Bitmap): { marks: Marks; changed: number } | undefined {
  const common = Math.min(a.width, b.width);
  const hashes = (image: Bitmap): number[] =>
    Array.from({ length: image.height }, (_, y) => crc32(rowOf(image, y, common)));
  const spans = align(hashes(a), hashes(b));
  if (spans.every(({ aEnd, bEnd }) => aEnd === bEnd)) return undefined;

  const marks = emptyMarks(a, b);
  for (const { aStart, aEnd, bStart, bEnd } of spans.filter((span) => span.aStart < span.aEnd)) {
    // Between two matching stretches, a pixel may have moved with either, or stayed, as a sidebar does.
    const offsets = [...new Set([aStart - bStart, aEnd - bEnd, 0])];
    for (let y = bStart; y < bEnd; y++) {
      markRow(
        marks,
        a,
        b,
        y,
        offsets.map((offset) => y + offset).filter((source) => source >= 0 && source < a.height),
      );
    }
  }
  let changed = keepSolid(marks);
  for (const { aStart, aEnd, bStart, bEnd } of spans) {
    const added = bEnd - bStart - (aEnd - aStart);
    const thickness = added > 0 ? added : SEAM;
    changed += Math.abs(added) * marks.width;
    // Where an end of the stretch has no marks, it differs only by having moved: the rows came or went there.
    if (added === 0 || (marks.rows.has(bStart) && marks.rows.has(bEnd - 1) && bStart < bEnd)) continue;
    const top = Math.max(
      Math.min(marks.rows.has(bStart) ? bEnd - thickness : bStart, marks.height - thickness),
      0,
    );
    markWholeRows(marks, top, Math.min(top + thickness, marks.height));
  }
  return { marks, changed };
}
