import { deflateSync } from 'node:zlib';
import type { Bitmap } from './decode.js';
import { CHANGED, rowOf, wordsOf, type Marks } from './mark-pixels.js';
import { joinChunks, makeChunk } from './png-chunks.js';

const GREYS = 16;
const RED = GREYS;
const BLANK = GREYS + 1;
const PALETTE = Buffer.from([
  ...Array.from({ length: GREYS }, (_, level) => Array<number>(3).fill(180 + level * 5)).flat(),
  ...[255, 0, 0],
  ...[226, 230, 238],
]);

/** The current screenshot in pale grey with the changes in red. With a palette it is a quarter of the bytes to pack. */
export function drawDiff(current: Bitmap, { width, height, data, rows }: Marks): Buffer {
  // Each row starts with its filter type, which stays 0.
  const pixels = Buffer.alloc((width + 1) * height, BLANK);
  for (let y = 0; y < height; y++) {
    const start = y * (width + 1);
    pixels[start] = 0;
    const line = pixels.subarray(start + 1, start + 1 + width);
    if (y < current.height) drawGrey(line, wordsOf(rowOf(current, y)));
    if (rows.has(y)) drawRed(line, data.subarray(y * width, (y + 1) * width));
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

function drawGrey(line: Uint8Array, words: Int32Array): void {
  for (let x = 0; x < words.length; x++) {
    const pixel = words[x] as number;
    line[x] = ((pixel & 255) + ((pixel >> 7) & 510) + ((pixel >> 16) & 255)) >> 6;
  }
}

function drawRed(line: Uint8Array, marks: Uint8Array): void {
  for (let x = 0; x < marks.length; x++) if (marks[x] === CHANGED) line[x] = RED;
}
