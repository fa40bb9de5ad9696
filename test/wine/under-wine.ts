import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, inject } from 'vitest';
import { folderWith } from '../support/folders.js';

const wine = inject('wine');

/** npm's .cmd files do nothing under Wine 8, and exit with 0. */
const BINS = {
  vitest: 'node_modules/vitest/vitest.mjs',
  jest: 'node_modules/jest/bin/jest.js',
  routeproof: 'node_modules/routeproof/dist/cli.js',
};

/** Runs a command such as `vitest run -u` in Node for Windows. Gives its exit code and its output. */
export async function runUnderWine(cwd, line) {
  const [bin, ...args] = line.split(' ');
  // That Node cannot write to a Unix pipe.
  const log = path.join(folderWith(), 'output');
  const descriptor = fs.openSync(log, 'a');
  const child = spawn('wine', [wine.node, ...(bin === 'node' ? [] : [BINS[bin]]), ...args], {
    cwd,
    env: { PATH: process.env.PATH, HOME: process.env.HOME, LANG: 'C.UTF-8', NO_COLOR: '1', ...wine.env },
    stdio: ['ignore', descriptor, descriptor],
  });
  const code = await new Promise((resolve, reject) => child.on('exit', resolve).on('error', reject));
  fs.closeSync(descriptor);
  return { code, output: fs.readFileSync(log, 'utf8') };
}

/** Expects this exit code, and gives the output. */
export async function endsWith(expected, ...args) {
  const { code, output } = await runUnderWine(...args);
  expect(code, `${args[1]} printed:\n${output}`).toBe(expected);
  return output;
}
