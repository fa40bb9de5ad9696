// A real Vite build and a real dev server: an edit is captured where it can show, and nowhere else.
import { createServer } from 'vite';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { folderWith } from '../support/folders.js';
import { openSite, statusesOf } from '../support/pipeline.js';
import { freePort } from '../support/server.js';
import { appFolder, capturedIn, recordedBuild } from '../support/vite-edits.js';

const VIEWPORTS = [{ width: 400, height: 300 }];
const aisles = (...numbers) => numbers.map((number) => `/aisle-${number}`);

describe('in a build whose hashed names all change', () => {
  let compare;
  beforeAll(async () => void (compare = await recordedBuild(4, VIEWPORTS)));

  test.for([
    [
      'a rule of the shared stylesheet',
      ['src/site.css', '.note-2 { color: #458', '.note-2 { color: red'],
      [2],
      1,
    ],
    ['a page with a chunk of its own', ['src/pages/1.jsx', 'is open', 'is shut'], [1], 1],
    ['a page in the shared bundle', ['src/pages/4.jsx', 'is open', 'is shut'], [4], 1],
    ['a rule for what a page shows while it loads', ['src/site.css', '#888', '#f0f'], [2, 4], 0],
    ['a handler that nothing calls', ['src/parts.jsx', 'Thank you', 'Thanks'], [], 0],
  ])('%s', async ([, edit, captured, regressions]) => {
    const results = await compare(edit);
    expect([capturedIn(results), results.summary.regressions]).toEqual([aisles(...captured), regressions]);
    // What was captured and has passed now rests on the edit.
    if (regressions < captured.length) await compare();
  });
});

test("a dev server's pages are reused, also after it has started anew", async () => {
  const { home, routes, edit } = appFolder(3);
  const start = (port) =>
    createServer({ root: home, server: { host: '127.0.0.1', port } }).then((s) => s.listen());
  const port = await freePort();
  let server = await start(port);
  onTestFinished(() => server.close());
  const site = await openSite({ baseUrl: `http://127.0.0.1:${port}`, routes, cache: true }, home);
  await site.run();
  await site.run();
  expect(capturedIn(await site.run())).toEqual([]);

  const afterEdit = async (file, from, to) => {
    edit([file, from, to]);
    await vi.waitFor(async () => {
      const served = await fetch(`http://127.0.0.1:${port}/${file}`).then((reply) => reply.text());
      expect(served).toContain(to);
    }, 20_000);
    const results = await site.run('none');
    return [capturedIn(results), results.summary.regressions];
  };
  expect(await afterEdit('src/pages/1.jsx', 'is open', 'is shut')).toEqual([aisles(1), 1]);
  expect(await afterEdit('src/pages/2.jsx', 'is open', 'is shut')).toEqual([aisles(2), 1]);
  await server.close();
  server = await start(port);
  expect(await afterEdit('src/site.css', '#459', '#f00')).toEqual([aisles(3), 1]);
});

test('against a base, a page that uses nothing of what differs gets no second screenshot', async () => {
  const sheet = (color) => `.a{color:${color}}`;
  const page = (name) => `<link rel="stylesheet" href="/s.css"><p class="${name}">Text</p>`;
  const side = (folder, color) => ({
    [`${folder}/s.css`]: sheet(color),
    [`${folder}/a.html`]: page('a'),
    [`${folder}/b.html`]: page('b'),
  });
  const site = await openSite(
    { serve: { dir: 'site' }, against: { dir: 'old' }, routes: ['/a.html', '/b.html'], cache: true },
    folderWith({ ...side('old', 'red'), ...side('site', 'blue') }),
  );
  expect(statusesOf(await site.run())).toEqual({ '/a.html': 'regression', '/b.html': 'pass' });
  expect(capturedIn(await site.run())).toEqual(['/a.html']);
});
