// The tasks of the image workers.
import { compareBitmaps, type CompareOptions, type Comparison } from './compare-bitmaps.js';
import { decode, loadDecoder } from './decode.js';

export { crop } from './crop.js';
export { explain } from './explain/explain.js';

// A worker may be started ahead of its first task.
void loadDecoder();

export async function compare(task: {
  expected: Uint8Array;
  actual: Uint8Array;
  options: CompareOptions;
}): Promise<Comparison> {
  const [a, b] = await Promise.all([decode(task.expected), decode(task.actual)]);
  return compareBitmaps(a, b, task.options);
}
