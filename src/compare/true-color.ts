// Decodes the kind of PNG that browsers write, several times faster than pngjs.
// The native codecs that are as fast weigh up to 20 MB.
import { inflateSync } from 'node:zlib';
import { pngSize, readChunks } from './png-chunks.js';

/** By the header's bit depth, colour type, and methods of compression, filtering and interlacing. */
const CHANNELS: Record<string, number> = { '8,2,0,0,0': 3, '8,6,0,0,0': 4 };

/** The RGBA bytes of an 8-bit RGB or RGBA image that is not interlaced, or nothing for any other kind. */
export function decodeTrueColor(png: Buffer): Buffer | undefined {
  const chunks = readChunks(png);
  const channels = CHANNELS[chunks[0]!.data.subarray(8).join()];
  if (!channels || chunks.some(({ type }) => type === 'tRNS')) return undefined;
  const { width, height } = pngSize(png);
  const stride = 1 + width * channels;
  const size = stride * height;
  const packed = Buffer.concat(chunks.filter(({ type }) => type === 'IDAT').map(({ data }) => data));
  const rows = inflateRows(packed, size);
  if (rows.length < size) throw new Error('it is cut off');

  // A blank row stands above the first. Pixels are words, with red in the low byte.
  const pixels = new Int32Array(width * (height + 1));
  const view = new DataView(rows.buffer, rows.byteOffset);
  for (let y = 0; y < height; y++) {
    const unfilter = FILTERS[rows[y * stride]!];
    if (!unfilter) throw new Error('it is damaged');
    const row = pixels.subarray((y + 1) * width, (y + 2) * width);
    readRow(view, y * stride + 1, channels, row);
    unfilter(row, pixels.subarray(y * width, (y + 1) * width), channels === 3 ? OPAQUE : 0);
  }
  return Buffer.from(pixels.buffer, width * 4);
}

/** Some bytes past the last row are overlooked, as viewers do, but not so many that they fill the memory. */
function inflateRows(packed: Buffer, size: number): Buffer {
  try {
    // With room to spare, zlib fills one buffer and joins none.
    return inflateSync(packed, { chunkSize: size + 64, maxOutputLength: size * 2 });
  } catch (error) {
    throw new Error('it is damaged', { cause: error });
  }
}

const OPAQUE = 0xff << 24;

function readRow(view: DataView, start: number, channels: number, row: Int32Array): void {
  // Each word is read so that it ends with its pixel, and so never passes the end.
  const spare = 4 - channels;
  for (let x = 0, at = start - spare; x < row.length; x++, at += channels)
    row[x] = view.getInt32(at, true) >> (spare * 8);
}

/** Undoes a filter in place, and sets the bits of `alpha` in every pixel. */
type Unfilter = (row: Int32Array, above: Int32Array, alpha: number) => void;

/** None, Sub, Up, Average and Paeth. */
const FILTERS: Unfilter[] = [
  (row, _above, alpha) => {
    for (let x = 0; x < row.length; x++) row[x]! |= alpha;
  },
  (row, _above, alpha) => {
    for (let x = 0, left = 0; x < row.length; x++) row[x] = left = sum(row[x]!, left) | alpha;
  },
  (row, above, alpha) => {
    for (let x = 0; x < row.length; x++) row[x] = sum(row[x]!, above[x]!) | alpha;
  },
  (row, above, alpha) => {
    for (let x = 0, left = 0; x < row.length; x++)
      row[x] = left = sum(row[x]!, mean(left, above[x]!)) | alpha;
  },
  (row, above, alpha) => {
    for (let x = 0, left = 0, corner = 0; x < row.length; corner = above[x++]!)
      row[x] = left = sum(row[x]!, paeth(left, above[x]!, corner)) | alpha;
  },
];

/** Byte by byte, with no carry from one to the next. */
function sum(a: number, b: number): number {
  return ((a & 0x7f7f7f7f) + (b & 0x7f7f7f7f)) ^ ((a ^ b) & 0x80808080);
}

/** Byte by byte, rounded down. */
function mean(a: number, b: number): number {
  return ((a & b) + (((a ^ b) >>> 1) & 0x7f7f7f7f)) | 0;
}

/** In each byte, the neighbour that is nearest to left + up − corner. */
function paeth(left: number, up: number, corner: number): number {
  if (up === corner) return left;
  if (left === corner) return up;
  let nearest = 0;
  for (let shift = 0; shift < 32; shift += 8) {
    const a = (left >>> shift) & 0xff;
    const b = (up >>> shift) & 0xff;
    const c = (corner >>> shift) & 0xff;
    const fromA = Math.abs(b - c);
    const fromB = Math.abs(a - c);
    const fromC = Math.abs(a + b - 2 * c);
    nearest |= (fromA <= fromB && fromA <= fromC ? a : fromB <= fromC ? b : c) << shift;
  }
  return nearest;
}
