// Fuzzes and times one parser. It says what it is about to try, so that a hang can be named.
import { parentPort, workerData } from 'node:worker_threads';
import { logger } from '../../src/messages/logger.ts';
import { fuzz, shapesOf, tryParser } from '../../test/fuzz/inputs.ts';
import { PARSERS as TESTED_PARSERS } from '../../test/fuzz/parsers.ts';
import { REUSE_PARSERS } from './reuse-parsers.mjs';

const PARSERS = { ...TESTED_PARSERS, ...REUSE_PARSERS };

/** Ten times the input takes 10 times as long in linear time, and 100 times in quadratic. */
const MAX_GROWTH = 40;
/** Shorter times are mostly noise. */
const MIN_MS = 20;

const { name, folder, seed, runs, shapes, size } = workerData;

/** Processor time, which other work on the machine hardly moves. */
async function leastTime(text, tries) {
  let least = Infinity;
  for (let done = 0; done < tries; done++) {
    const [start, startUsage] = [performance.now(), process.cpuUsage()];
    await tryParser(PARSERS[name], text, folder);
    const { user, system } = process.cpuUsage(startUsage);
    least = Math.min(least, performance.now() - start, (user + system) / 1000 || Infinity);
  }
  return least;
}

async function measure(shape, tries) {
  const [usual, long] = [
    await leastTime(shape.ofSize(size), tries),
    await leastTime(shape.ofSize(size * 10), tries),
  ];
  return { shape: shape.name, usual, long, isTooSlow: long > MIN_MS && long > usual * MAX_GROWTH };
}

async function slowestShape() {
  let slowest;
  for (const shape of shapesOf(PARSERS[name], seed, shapes)) {
    parentPort.postMessage({ trying: shape.name });
    let timing = await measure(shape, 1);
    // A pause of the garbage collector does not come every time.
    if (timing.isTooSlow) timing = await measure(shape, 3);
    if (timing.isTooSlow) return timing;
    if (timing.long > (slowest?.long ?? -1)) slowest = timing;
  }
  return slowest;
}

logger.warn = () => undefined;
if (name === undefined) parentPort.postMessage({ result: Object.keys(PARSERS) });
else {
  await fuzz(PARSERS[name], folder, { seed, numRuns: runs });
  parentPort.postMessage({ result: await slowestShape() });
}
