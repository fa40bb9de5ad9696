// Fuzzes the parsers of test/fuzz/parsers.ts and of reuse, and times each on input of the usual size and of ten times that.
// Exits with 1 if one fails, hangs, or takes time that grows much faster than its input.
//
//   npm run bench:fuzz -- [a part of a parser's name …] [--seed 1] [--runs 5000] [--shapes 150] [--size 10000]
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { build } from 'esbuild';
import { readOptions } from './support/options.mjs';

/** For all the random inputs of a parser, and then for each long one. */
const HANG_MS = 120_000;
/** Inside the package, where the bundle finds the packages that it imports. */
const BUNDLE = path.resolve('dist/fuzz-worker.mjs');

const { parts, ...options } = readOptions({ seed: 1, runs: 5000, shapes: 150, size: 10_000 });

function inWorker(workerData) {
  const worker = new Worker(BUNDLE, { workerData, execArgv: ['--no-warnings'] });
  let trying = 'random inputs';
  let timer;
  return new Promise((resolve, reject) => {
    timer = setTimeout(() => reject(new Error('It hangs.')), HANG_MS);
    worker.on('error', reject).on('message', (message) => {
      if ('result' in message) return resolve(message.result);
      trying = message.trying;
      timer.refresh();
    });
  })
    .catch((error) => {
      throw new Error(`on ${trying}: ${error.message} ${error.cause ?? ''}`);
    })
    .finally(() => {
      clearTimeout(timer);
      return worker.terminate();
    });
}

async function report(name, folder) {
  const { shape, usual, long, isTooSlow } = await inWorker({ ...options, name, folder });
  const times = [usual, long].map((time) => `${time.toFixed(1)} ms`.padStart(11)).join('');
  console.log(`${name.padEnd(26)}${times}${isTooSlow ? `  TOO SLOW on ${shape}` : ''}`);
  if (isTooSlow) process.exitCode = 1;
}

await build({
  entryPoints: ['bench/fuzz/worker.mjs'],
  outfile: BUNDLE,
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
});
const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'routeproof-fuzz-'));
try {
  const names = (await inWorker({})).filter(
    (name) => parts.length === 0 || parts.some((part) => name.includes(part)),
  );
  if (names.length === 0) throw new Error(`No parser's name has "${parts.join('" or "')}".`);
  console.log(`The slowest input of each parser, at ${options.size} characters and at ten times that:`);
  for (const name of names) {
    await report(name, folder).catch((error) => {
      console.log(`${name.padEnd(26)} FAILED ${error.message}`);
      process.exitCode = 1;
    });
  }
} finally {
  for (const made of [folder, BUNDLE]) fs.rmSync(made, { recursive: true, force: true });
}
