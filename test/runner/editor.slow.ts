// The tests of each suite share a project and an editor, and build on each other.
import fs from 'node:fs';
import { hostname } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import picomatch from 'picomatch';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { openEditor, ROUTES_FILE, rowOf } from '../support/editor.js';
import { configOf, project, VITEST_CONFIG } from '../support/project.js';
import { page } from '../support/server.js';

const states = (run) => run.map(({ row, state }) => `${row} ${state}`).sort();
const styled = (text) => page(`<h1>${text}</h1>`, '<link rel="stylesheet" href="/style.css">');
const BUY = `import { expect, test } from 'vitest';
  import { visit } from 'routeproof/test';
  test('buy', async () => { await expect(await visit('/')).toMatchBaseline('buy'); });`;

describe('the Testing view', () => {
  let site;
  let editor;
  let failures;
  const baselines = () =>
    site.baselines().map((name) => fs.readFileSync(path.join(site.home, '__baselines__', name), 'base64'));
  const overwrittenBy = async (action) => {
    const before = baselines();
    await action();
    return baselines().filter((bytes, index) => bytes !== before[index]).length;
  };
  const imagesOf = ({ error }) => error.message.match(/\S+\.png/g).map((file) => path.join(site.home, file));
  const framesOf = ({ error }) => error.stacks.map(({ file }) => file);

  beforeAll(() => {
    const base = {
      'site/index.html': styled('Home'),
      'site/blog/index.html': styled('Blog'),
      'site/blog/post.html': styled('Post'),
      'site/style.css': 'h1{color:blue}',
      'vitest.config.ts': VITEST_CONFIG,
      'routeproof.config.ts': configOf(),
    };
    site = project({}, { base });
    editor = openEditor(site);
  });
  afterAll(() => editor.close());

  test('"not discovered yet" runs the routes', async () => {
    expect(await editor.call('collectTests', ROUTES_FILE)).toEqual(['routes']);
    const run = await editor.run('runTests', ROUTES_FILE, `${rowOf('routes not discovered yet')}$`);
    expect(states(run)).toEqual(['/ passed', '/blog/ passed', '/blog/post.html passed']);
  });

  test('"Update Snapshot" on "not discovered yet" overwrites nothing', async () => {
    site.write({ 'site/style.css': 'h1{color:red}' });
    const update = async () => (failures = await editor.run('updateSnapshots', ROUTES_FILE, rowOf('routes')));
    expect(await overwrittenBy(update)).toBe(0);
    expect(states(failures)).toEqual(['/ failed', '/blog/ failed', '/blog/post.html failed']);
  });

  test("a failure's stack frame leads to its images, and the summary comes before the end of the run", () => {
    const [picture] = framesOf(failures[0]).map((file) => fs.readFileSync(file, 'utf8'));
    expect(picture).toMatch(/<svg[^]*>diff<[^]*>baseline<[^]*>current</);
    for (const image of imagesOf(failures[0])) expect(picture).toContain(fs.readFileSync(image, 'base64'));
    expect(failures[0].error).not.toHaveProperty('problem');
    expect(editor.worker.output).toMatch(/Report: [^]*The editor ends the run/);
  });

  test.each(['/', '/blog/'])('"Update Snapshot" on %s overwrites only its baseline', async (route) => {
    expect(await overwrittenBy(() => editor.run('updateSnapshots', ROUTES_FILE, rowOf(route)))).toBe(1);
    expect(states(editor.runs().at(-1))).toEqual([`${route} passed`]);
  });

  test('the images of a failed test stay until all tests run again', async () => {
    const images = imagesOf(failures.find(({ row }) => row === '/blog/post.html'));
    expect(images.filter(fs.existsSync)).toHaveLength(3);
    await editor.run('updateSnapshots');
    await editor.run('runTests');
    expect(images.filter(fs.existsSync)).toEqual([]);
  });

  test('`routeproof routes` changes the tree, and every row keeps its position', async () => {
    const relative = (await editor.call('include')).filter((glob) => picomatch.isMatch(ROUTES_FILE, glob));
    expect(relative).toHaveLength(1);
    site.write({ 'site/about.html': styled('About') });
    site.remove('site/blog/index.html');
    site.remove('__baselines__');
    await site.passes('routeproof routes');
    const rows = async () => {
      await editor.call('onFilesChanged', ROUTES_FILE);
      return editor.call('collectTests', ROUTES_FILE);
    };
    expect(await rows()).toEqual(['/', '(removed) /blog/', '/blog/post.html', '/about.html']);
    expect((await site.passes('vitest run')).output).toMatch(/Tests +3 passed \(3\)/);
    await editor.call('runTests');
    expect(await rows()).toEqual(['/', '/blog/post.html', '/about.html']);
  });
});

describe('Continuous Run', () => {
  let site;
  let editor;
  const lock = '.routeproof/lock';

  beforeAll(async () => {
    const base = {
      'src/index.html': page('<h1>Home</h1>'),
      'build.cjs': "require('fs').cpSync('src', 'dist', { recursive: true });",
      'buy.test.ts': BUY,
      'vitest.config.ts': VITEST_CONFIG,
      'routeproof.config.ts': configOf("serve: { dir: 'dist', build: 'node build.cjs' }"),
    };
    site = project({}, { base });
    editor = openEditor(site);
    await editor.call('watchTests');
  });
  afterAll(() => editor.close());

  test('an edit of the source runs the routes and the specs, with no run before it', async () => {
    const run = await editor.runAfter(() => site.write({ 'src/index.html': page('<h1>First</h1>') }));
    expect(states(run)).toEqual(['/ passed', 'buy passed']);
  });

  test("the run's own build and route tests start no other run", async () => {
    await editor.call('onFilesChanged', ROUTES_FILE);
    await sleep(1500);
    expect(editor.runs()).toHaveLength(1);
  });

  test('an edit of the build runs again, once another run has ended', async () => {
    site.write({ [lock]: JSON.stringify({ pid: process.pid, host: hostname(), command: 'vitest run' }) });
    site.write({ 'dist/index.html': page('<h1>Second</h1>') });
    await sleep(3000);
    expect(editor.runs()).toHaveLength(1);
    const run = await editor.runAfter(async () => {
      site.remove(lock);
      // What a run in a terminal says of the holder.
      await vi.waitFor(() => expect(site.read(lock)).toContain('Vitest in the editor'), {
        timeout: 60_000,
        interval: 10,
      });
    });
    expect(states(run)).toEqual(['/ failed', 'buy failed']);
    for (const { error } of run) expect(error.message).toContain('differs from its baseline');
  });
});

describe('a project with a Vitest config of its own', () => {
  let site;
  beforeAll(() => {
    site = project({
      'package.json': '{ "type": "module", "devDependencies": { "vitest": "*" } }',
      'vitest.config.ts': 'export default {};',
      'buy.test.ts': BUY,
    });
  });

  test('`init` says how "Run All Tests" comes to run the visual tests', async () => {
    expect((await site.passes('routeproof init')).output).toMatch(
      /\*\.visual\.ts[^]*"Run All Tests"[^]*add routeproof\(\)[^]*delete vitest\.routeproof\.config\.ts/,
    );
  });

  test('a matcher in one of its tests says what to do', async () => {
    const editor = openEditor(site);
    const [{ error }] = await editor.run('runTests').finally(() => editor.close());
    expect(error.message).toMatch(/toMatchBaseline is not set up[^]*Add routeproof\(\)[^]*\*\.visual\.ts/);
  });
});
