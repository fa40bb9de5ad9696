import { crc32 } from 'node:zlib';
import { intersection, type Rect } from '../model/rect.js';
import { align } from './align.js';
import { compareBitmaps } from './compare-bitmaps.js';
import { focusOf, frameAround, type CropSubject } from './crop-frame.js';
import { decode, type Bitmap } from './decode.js';

const MAX_SIDE = 1568;
/** PNG's filter that stores each row as its difference from the one above. */
const FILTER_UP = 2;

export interface CropTask {
  before: Uint8Array;
  after: Uint8Array;
  /** Where the two differ. Missing if that is still to be found. */
  regions?: Rect[];
  subjects: CropSubject[];
}

export type CropPngs = Record<'before' | 'after', Uint8Array>;

/** For each subject, the same part of the page as it was and as it is. */
export async function crop(task: CropTask): Promise<CropPngs[]> {
  const [before, after, { PNG }] = await Promise.all([
    decode(task.before),
    decode(task.after),
    import('pngjs'),
  ]);
  const regions = task.regions ?? compareBitmaps(before, after).regions;
  const encode = (bitmap: Bitmap): Buffer =>
    PNG.sync.write(Object.assign(new PNG(), bitmap), {
      filterType: FILTER_UP,
      deflateLevel: 6,
      deflateStrategy: 0,
    });
  return task.subjects.map((subject) => {
    const isGone = subject.onlyIn === 'before';
    const [own, other] = isGone ? [before, after] : [after, before];
    // A screenshot that has shrunk differs beyond its own edge.
    const page = {
      ...boundsOf(own),
      width: Math.max(own.width, other.width),
      height: subject.onlyIn ? own.height : Math.max(own.height, other.height),
    };
    const focus = focusOf(subject, regions, page);
    const frame = frameAround(focus, page);
    const moved = { ...frame, y: frame.y + shiftAt(own, other, frame, focus.y, subject) };
    const factor = Math.ceil(Math.max(frame.width, frame.height) / MAX_SIDE);
    const [ofOwn, ofOther] = [encode(cut(own, frame, factor)), encode(cut(other, moved, factor))];
    return isGone ? { before: ofOwn, after: ofOther } : { before: ofOther, after: ofOwn };
  });
}

function boundsOf({ width, height }: Bitmap): Rect {
  return { x: 0, y: 0, width, height };
}

/** How much further down `other` has what `own` has at row `y`, since something above it may have come or gone. */
function shiftAt(own: Bitmap, other: Bitmap, frame: Rect, y: number, { onlyIn }: CropSubject): number {
  // Only the frame's columns count, since a sidebar stays where it is.
  const right = Math.min(frame.x + frame.width, own.width, other.width);
  const [ownRows = [], otherRows = []] = [own, other].map(({ width, height, data }) =>
    Array.from({ length: height }, (_, row) =>
      crc32(data.subarray((row * width + frame.x) * 4, (row * width + right) * 4)),
    ),
  );
  const span = align(otherRows, ownRows).find(({ bEnd }) => y < bEnd);
  if (!span) return 0;
  const shifts = [span.aStart - span.bStart, ...(onlyIn ? [] : [span.aEnd - span.bEnd]), 0];
  // A row that repeats the one above it, as empty ones do, would fit anywhere.
  const fitOf = (shift: number): number =>
    ownRows.filter(
      (hash, row) =>
        row >= frame.y &&
        row < frame.y + frame.height &&
        hash !== ownRows[row - 1] &&
        hash === otherRows[row + shift],
    ).length;
  return shifts.reduce((best, shift) => (fitOf(shift) > fitOf(best) ? shift : best));
}

/** The pixels in a frame, made smaller by a whole factor. Where the screenshot ends before the frame, they are clear. */
function cut(screenshot: Bitmap, frame: Rect, factor: number): Bitmap {
  const data = Buffer.alloc(frame.width * frame.height * 4);
  const part = intersection(frame, boundsOf(screenshot));
  for (let y = part.y; y < part.y + part.height && part.width > 0; y++) {
    const start = (y * screenshot.width + part.x) * 4;
    const target = ((y - frame.y) * frame.width + part.x - frame.x) * 4;
    screenshot.data.copy(data, target, start, start + part.width * 4);
  }
  const whole = { width: frame.width, height: frame.height, data };
  return factor > 1 ? shrink(whole, factor) : whole;
}

/** Each pixel is the mean of a square of them. */
function shrink(source: Bitmap, factor: number): Bitmap {
  const [width, height] = [Math.ceil(source.width / factor), Math.ceil(source.height / factor)];
  const sums = new Uint32Array(width * height * 4);
  for (let y = 0; y < height * factor; y++) {
    const row = Math.min(y, source.height - 1) * source.width;
    for (let x = 0; x < width * factor; x++) {
      const from = (row + Math.min(x, source.width - 1)) * 4;
      const to = (Math.floor(y / factor) * width + Math.floor(x / factor)) * 4;
      for (let channel = 0; channel < 4; channel++)
        (sums[to + channel] as number) += source.data[from + channel] as number;
    }
  }
  return { width, height, data: Buffer.from(sums.map((sum) => Math.round(sum / factor ** 2))) };
}
