import { PNG } from 'pngjs';

/** An edit can be seen if it changes this many pixels. */
export const SEEN_PIXELS = 6;
/** A pixel has changed if one of its channels differs by this many levels. */
const SEEN_LEVELS = 24;

/** Of two PNG files. If their sizes differ, the count is infinite. */
export function changedPixels(before, after) {
  if (before.equals(after)) return 0;
  const [a, b] = [PNG.sync.read(before), PNG.sync.read(after)];
  if (a.width !== b.width || a.height !== b.height) return Infinity;
  const differs = (at) => Math.abs(a.data[at] - b.data[at]) >= SEEN_LEVELS;
  let count = 0;
  for (let at = 0; at < a.data.length; at += 4)
    if (differs(at) || differs(at + 1) || differs(at + 2)) count++;
  return count;
}
