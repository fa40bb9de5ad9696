import { deflateSync } from 'node:zlib';
import type { Bitmap } from './decode.js';
import { CHANGED, type Marks } from './mark-pixels.js';
import { joinChunks, makeChunk } from './png-chunks.js';

const GREYS = 16;
const RED = GREYS;
const BLANK = GREYS + 1;
const PALETTE = Buffer.from([
  ...Array.from({ length: GREYS }, (_, level) => Array<number>(3).fill(180 + level * 5)).flat(),
  ...[255, 0, 0],
  ...[226, 230, 238],
]);

/** The current picture in pale grey with the changes in red. With a palette it is a quarter of the bytes to pack. */
export function drawDiff(current: Bitmap, { width, height, data, rows }: Marks): Buffer {
  // Each row starts with its filter type, which stays 0.
  const pixels = Buffer.alloc((width + 1) * height, BLANK);
  const source = current.data;
  for (let y = 0; y < height; y++) {
    const start = y * (width + 1) + 1;
    pixels[start - 1] = 0;
    for (let x = 0, at = y * current.width * 4; y < current.height && x < current.width; x++, at += 4) {
      pixels[start + x] =
        ((source[at] as number) + 2 * (source[at + 1] as number) + (source[at + 2] as number)) >> 6;
    }
    if (!rows.has(y)) continue;
    for (let x = 0; x < width; x++) if (data[y * width + x] === CHANGED) pixels[start + x] = RED;
  }
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 3, 0, 0, 0]);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  return joinChunks([
    makeChunk('IHDR', header),
    makeChunk('PLTE', PALETTE),
    makeChunk('IDAT', deflateSync(pixels, { level: 2 })),
    makeChunk('IEND', Buffer.alloc(0)),
  ]);
}
