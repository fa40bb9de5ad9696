import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { shellIn, tarball } from '../packed/installed.js';
import { startBrowserServer } from '../support/browser-server.js';
import { filesIn, folderWith, writeFiles } from '../support/folders.js';
import { RECOLOURED, TWO_PAGES } from '../support/project.js';
import { endsWith, runUnderWine } from './under-wine.js';

const home = path.join(folderWith(), 'my site');
const passes = (line) => endsWith(0, home, line);
const fails = (line) => endsWith(1, home, line);
const write = (files) => writeFiles(home, files);
const configure = (keys) =>
  write({
    'routeproof.config.ts': `export default { connect: '${browser.url}', viewports: [400], thirdParty: 'block', ${keys} };`,
  });

afterEach(() => {
  for (const name of ['own.test.ts', 'kill.test.ts', '__baselines__'])
    fs.rmSync(path.join(home, name), { recursive: true, force: true });
});

let browser;
afterAll(() => browser?.close());
beforeAll(async () => {
  write({ 'package.json': '{ "type": "module" }', ...TWO_PAGES });
  await shellIn(home)(`npm install -D --os=win32 --cpu=x64 --ignore-scripts ${tarball} vitest@4 jest@30`);
  browser = await startBrowserServer();
});

test('init, doctor, a build, both runners, a spec, approve and prune', async () => {
  expect(await passes('node -p process.platform')).toContain('win32');
  expect(await passes('routeproof init')).toContain('Wrote vitest.config.ts');
  configure("serve: { dir: 'out', build: 'node build.cjs' }");
  write({
    'build.cjs': `const fs = require('fs'); fs.mkdirSync('out', { recursive: true });
      for (const name of fs.readdirSync('site')) fs.writeFileSync('out/' + name, fs.readFileSync('site/' + name));`,
    'jest.config.cjs': "module.exports = { preset: 'routeproof', testPathIgnorePatterns: ['own'] };",
    'own.test.ts': `import { expect, test } from 'vitest'; import { visit } from 'routeproof/test';
      test('own', async () => expect(await visit('/')).toMatchBaseline());`,
  });
  expect(await passes('routeproof doctor')).toMatch(/✓ runner[^]*✓ browser[^]*✓ site +2 routes/);
  const recorded = await passes('vitest run');
  expect(recorded).toMatch(/Tests +3 passed/);
  expect(recorded).not.toContain('could not be stopped');
  expect(await passes('jest --ci')).toMatch(/Tests: +2 passed/);

  write(RECOLOURED);
  expect(await fails('vitest run')).toContain('background-color #4e73df → #3b82f6');
  expect(await passes('routeproof approve')).toContain('about');
  fs.rmSync(path.join(home, 'own.test.ts'));
  expect(await passes('vitest run')).toMatch(/Tests +2 passed/);
  expect(await passes('routeproof prune')).toContain('Removed 1 obsolete baseline.');
  expect(filesIn(path.join(home, '__baselines__')).join()).not.toContain('own');
});

test('compare, and a folder as the base', async () => {
  for (const [folder, more] of [['old'], ['new', RECOLOURED]])
    writeFiles(path.join(home, folder), { ...TWO_PAGES, ...more });
  configure("serve: { dir: 'new/site' }");
  expect(await fails('routeproof compare old/site new/site')).toContain('#4e73df → #3b82f6');
  configure("serve: { dir: 'new/site' }, against: { dir: 'old/site' }");
  expect(await fails('vitest run')).toMatch(/Tests +1 failed \| 1 passed/);
});

describe('the server of webServer', () => {
  /** Like `npm run dev`, a process between the shell and the server. Detached, so that its end does not end the server. */
  const START = `require('child_process').spawn(process.execPath, ['server.cjs', process.argv[2]], { stdio: 'inherit', detached: true });`;
  const SERVER = `require('http').createServer((_, response) => response.setHeader('content-type', 'text/html').end('<!doctype html><p>Up'))
    .listen(process.argv[2], '127.0.0.1');`;

  /** Gives a function that tells whether the server listens. */
  async function withServer(start = START) {
    const free = net.createServer();
    await new Promise((resolve) => free.listen(0, '127.0.0.1', resolve));
    const { port } = free.address();
    await new Promise((resolve) => free.close(resolve));
    write({ 'start.cjs': start, 'server.cjs': SERVER });
    configure(
      `routes: ['/'], webServer: { command: 'node start.cjs ${port}', url: 'http://127.0.0.1:${port}' }`,
    );
    return () =>
      new Promise((resolve) => {
        const socket = net.connect(port, '127.0.0.1');
        socket.on('error', () => resolve(false));
        socket.on('connect', () => {
          socket.destroy();
          resolve(true);
        });
      });
  }

  // Wine's taskkill refuses /T.
  test('ends with the run, though taskkill fails', async () => {
    const isUp = await withServer();
    const output = await passes('vitest run');
    expect(output).toMatch(/Tests +1 passed/);
    expect(output).not.toContain('could not be stopped');
    expect(await isUp()).toBe(false);
  });

  test('ends when the runner is killed', async () => {
    const isUp = await withServer();
    write({
      'kill.test.ts': `import { expect, test } from 'vitest';
        test('kill', async () => {
          await expect('/').toRenderRoute({ text: 'Up' });
          (await import('node:fs')).writeFileSync('was-up', '');
          process.kill(process.ppid, 'SIGKILL');
        });`,
    });
    const { output } = await runUnderWine(home, 'vitest run kill');
    expect(fs.existsSync(path.join(home, 'was-up')), output).toBe(true);
    expect(output).not.toContain('Test Files');
    await vi.waitFor(async () => expect(await isUp()).toBe(false), { timeout: 30_000, interval: 200 });
  });

  test('is named in a warning if nothing leads to its process any more', async () => {
    const isUp = await withServer(`${START} process.exit();`);
    expect(await passes('vitest run')).toMatch(
      /webServer\.command "node start\.cjs \d+" could not be stopped/,
    );
    expect(await isUp()).toBe(true);
  });
});
