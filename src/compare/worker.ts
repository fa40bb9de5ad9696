// The tasks of the image workers.
import { compareBitmaps, type CompareOptions, type Comparison } from './compare-bitmaps.js';
import { decode } from './decode.js';

export { changedBands } from './changed-bands.js';
export { crop } from './crop.js';

export async function compare(task: {
  expected: Uint8Array;
  actual: Uint8Array;
  options: CompareOptions;
}): Promise<Comparison> {
  const [a, b] = await Promise.all([decode(task.expected), decode(task.actual)]);
  return compareBitmaps(a, b, task.options);
}
