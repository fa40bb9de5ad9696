// Small projects on which the real runners and the real command are started.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import Module from 'node:module';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { expect, vi } from 'vitest';
import { filesIn, folderWith, ROOT, writeFiles } from './folders.js';
import { page } from './server.js';

const BINS = {
  vitest: 'node_modules/vitest/vitest.mjs',
  vite: 'node_modules/vite/bin/vite.js',
  jest: 'node_modules/jest/bin/jest.js',
  routeproof: 'node_modules/routeproof/dist/cli.js',
};
const LINKED = ['vitest', 'vite', 'jest', 'expect', 'msw', 'preact', 'playwright'];

const CODE_CACHE = Module.enableCompileCache
  ? { NODE_COMPILE_CACHE: path.join(ROOT, 'node_modules/.cache/test-code') }
  : { NODE_OPTIONS: `--require ${JSON.stringify(path.join(ROOT, 'test/support/code-cache.cjs'))}` };
/** Extra certificates take every Node process a while to read, and a linked project asks only this machine. */
const QUICK_START = { ...CODE_CACHE, NODE_EXTRA_CA_CERTS: undefined };

export const VITEST_CONFIG =
  "import { routeproof } from 'routeproof/vitest'; export default { plugins: [routeproof()] };";
export const configOf = (extra = '', head = '') =>
  `${head}\nexport default { serve: { dir: 'site' }, viewports: [400], ${extra} };`;
export const TWO_PAGES = {
  'site/index.html': page('<h1>Home</h1>'),
  'site/about.html': page(
    '<h1>About</h1><button class="buy">Pay now</button>',
    '<link rel="stylesheet" href="/style.css">',
  ),
  'site/style.css': '.buy{border:0;background:#4e73df}',
};
export const RECOLOURED = { 'site/style.css': '.buy{border:0;background:#3b82f6}' };

/** A project that has this package linked in. `files` replace the two pages and the configs that it starts with. */
export function project(
  files = {},
  {
    base = { ...TWO_PAGES, 'vitest.config.ts': VITEST_CONFIG, 'routeproof.config.ts': configOf() },
    link = true,
  } = {},
) {
  const home = folderWith({ 'package.json': '{ "type": "module" }', ...base, ...files });
  if (link) {
    fs.mkdirSync(path.join(home, 'node_modules'), { recursive: true });
    fs.symlinkSync(ROOT, path.join(home, 'node_modules/routeproof'));
    for (const name of LINKED)
      fs.symlinkSync(path.join(ROOT, 'node_modules', name), path.join(home, 'node_modules', name));
  }

  /** `line` is a command such as `vitest run -u`, or a list of its words. */
  const start = (line, { env = {}, node = process.execPath } = {}) => {
    const [bin, ...args] = Array.isArray(line) ? line : line.split(' ');
    const inherited = Object.entries(process.env).filter(
      ([name]) => !/^(VITEST|NODE_ENV$|TEST$|npm_|FORCE_COLOR)/.test(name),
    );
    const child = spawn(node, [...(bin === 'node' ? [] : [BINS[bin]]), ...args], {
      cwd: home,
      env: {
        ...Object.fromEntries(inherited),
        ...(link && QUICK_START),
        NO_COLOR: '1',
        MARKER: home,
        ...env,
      },
      detached: true,
    });
    const running = { child, output: '', stdout: '' };
    child.stdout.on('data', (text) => (running.stdout += text));
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (text) => (running.output += stripVTControlCharacters(String(text))));
    running.ended = new Promise((resolve) =>
      child.on('close', (code) => resolve({ code, output: running.output, stdout: running.stdout })),
    );
    running.sees = (pattern) =>
      vi.waitFor(() => expect(running.output).toMatch(pattern), { timeout: 90_000, interval: 50 });
    running.interrupt = (signal = 'SIGINT') => (process.kill(-child.pid, signal), running.ended);
    return running;
  };
  const ending = (isRight) => async (line, options) => {
    const result = await start(line, options).ended;
    expect(isRight(result.code), `${line} ended with ${result.code}:\n${result.output}`).toBe(true);
    return result;
  };
  const read = (name) => fs.readFileSync(path.join(home, name), 'utf8');

  return {
    home,
    start,
    passes: ending((code) => code === 0),
    fails: ending((code) => code > 0),
    read,
    write: (more) => writeFiles(home, more),
    remove: (name) => fs.rmSync(path.join(home, name), { recursive: true }),
    results: () => JSON.parse(read('.routeproof/results.json')),
    baselines: () => filesIn(path.join(home, '__baselines__')),
  };
}

/** A copy of one of the examples. */
export function example(name) {
  const copy = project({}, { base: {} });
  fs.cpSync(path.join(ROOT, 'examples', name), copy.home, {
    recursive: true,
    filter: (file) => !/(__baselines__|\.routeproof|dist|static)$/.test(file),
  });
  return copy;
}
