import fs from 'node:fs';
import { http, HttpResponse } from 'msw';
import { describe, expect, test } from 'vitest';
import { filesIn, folderWith, ROOT, writeFiles } from '../support/folders.js';
import { BLUE, fromPng, RED, solidPng } from '../support/images.js';
import { openSite, openWarmSite } from '../support/pipeline.js';
import { page, serve, withStatus } from '../support/server.js';

const font = (weight) =>
  fs.readFileSync(`${ROOT}/node_modules/@fortawesome/fontawesome-free/webfonts/fa-${weight}.woff2`);
const html = page(
  `<i>&#xf004;</i><div style="height:2000px"></div><img loading="lazy" src="/lazy.png"><img src="/absent.png"><script>fetch('/api.json').then((r) => r.text()).then((text) => document.body.append(text))</script>`,
  '<link rel="stylesheet" href="/main.css">',
);
const FILES = {
  'a.html': html,
  'b.html': html,
  'framed.html': page('<iframe src="/frame.html"></iframe>'),
  'working.html': page(
    "Worker<script>new Worker('/worker.js').onmessage = ({ data }) => document.body.append(data)</script>",
  ),
  'main.css':
    '@import "/imported.css"; @font-face{font-family:F;src:url(/font.woff2)} i{font-family:F;background:url(/back.png)}',
  'imported.css': 'body{color:#111}',
  'font.woff2': font('solid-900'),
  'lazy.png': solidPng(RED),
  'back.png': solidPng(RED),
  'frame.html': page('Frame 1'),
  'worker.js': "importScripts('/imported.js')",
  'imported.js': 'postMessage(1)',
  'api.json': '1',
};
const ROUTES = ['/a.html', '/b.html', '/framed.html', '/working.html'];
const BOTH = ROUTES.slice(0, 2);
const captured = ({ diffs }) => diffs.filter(({ reused }) => !reused).map(({ route }) => route.path);

describe.for(['a served folder', 'a running server'])('%s', async (kind) => {
  const home = folderWith();
  const server = await serve();
  const put = (files) => {
    writeFiles(`${home}/site`, files);
    for (const [name, body] of Object.entries(files)) {
      fs.utimesSync(`${home}/site/${name}`, 1e9, 1e9);
      server.handlers[`/${name}`] = withStatus(200, body, { 'cache-control': 'max-age=999', etag: '"same"' });
    }
  };
  put(FILES);
  // One tab at a time, so that the second page gets its assets from the browser's cache.
  const site = await openWarmSite(
    {
      ...(kind === 'a served folder' ? { serve: { dir: 'site' } } : { baseUrl: server.url }),
      routes: ROUTES,
      cache: true,
      concurrency: 1,
    },
    home,
  );

  test('with nothing changed, every pass is reused and counted', async () => {
    await site.run();
    fs.rmSync(`${home}/.routeproof/cache`, { recursive: true });
    expect(captured(await site.run())).toEqual(ROUTES);
    expect((await site.run()).summary).toMatchObject({ passed: 4, reused: 4 });
  });

  test.for([
    ['an imported stylesheet, at the same size and mtime', { 'imported.css': 'body{color:#999}' }, BOTH],
    ['a font', { 'font.woff2': font('regular-400') }, BOTH],
    ['a background', { 'back.png': solidPng(BLUE) }, BOTH],
    ['a lazy image', { 'lazy.png': solidPng(BLUE) }, BOTH],
    ['an API reply', { 'api.json': '2' }, BOTH],
    ['a frame', { 'frame.html': page('Frame 2') }, ['/framed.html']],
    ["a worker's script", { 'worker.js': 'postMessage(2)' }, ['/working.html']],
    ['a script that a worker imports', { 'imported.js': 'postMessage(2)' }, ['/working.html']],
    ['a 404 that now exists', { 'absent.png': solidPng(BLUE) }, BOTH],
  ])('a change of %s is captured and caught', async ([, change, affected]) => {
    put(change);
    const results = await site.run('none');
    put(FILES);
    expect([captured(results), results.summary.regressions]).toEqual([affected, affected.length]);
  });
});

describe('what else forces a real capture', () => {
  async function runOnce(server, home, config) {
    const site = await openSite({ baseUrl: server.url, routes: ['/page'], cache: true, ...config }, home);
    return site.run().finally(() => site.session.close());
  }
  async function record({ body = page('Text'), handlers = {}, before = {} }) {
    const [server, home] = [await serve({ '/page': body, ...handlers }), folderWith()];
    await runOnce(server, home, before);
    return { server, home };
  }
  let plain;
  /** Scenes that differ only in what follows the recording each get a copy of one. */
  async function copyOfPlain() {
    const { server, home } = await (plain ??= record({}));
    server.handlers['/page'] = page('Text');
    const copy = folderWith();
    fs.cpSync(home, copy, { recursive: true });
    return { server, home: copy };
  }

  /** Records with one config, and tells whether the next run, after a change, reused the pass. */
  async function isReusedAfter({ after = {}, change = () => undefined, ...start }) {
    const { server, home } = await (Object.keys(start).length > 0 ? record(start) : copyOfPlain());
    await change(server, home);
    const [{ reused }] = (await runOnce(server, home, { ...start.before, ...after })).diffs;
    expect(
      server.requests.filter(
        ({ method, headers }) => method !== 'GET' && headers['sec-fetch-site'] === undefined,
      ),
    ).toEqual([]);
    return reused;
  }
  const running = (script) => page(`Text<script>${script}</script>`);
  let reply = 'one';
  const mocks = [http.get('/mocked', () => HttpResponse.text(reply))];
  const cookie = (value) => ({
    auth: { storageState: { cookies: [{ name: 'user', value, domain: '127.0.0.1' }] } },
  });
  const redirect = (to) => withStatus(302, '', { location: to });
  const inside = (home, folder) => `${home}/${folder}/${filesIn(`${home}/${folder}`)[0]}`;

  test.for([
    ['nothing', {}],
    [
      'a mock, a login and a header that stay',
      {
        body: running("fetch('/mocked')"),
        before: { mocks, ...cookie('a'), headers: { 'x-key': 'open-sesame' } },
      },
    ],
    ['a redirect that stays', { body: running("fetch('/hop')"), handlers: { '/hop': redirect('/page') } }],
  ])('%s does not', async ([, scene]) => expect(await isReusedAfter(scene)).toBe(true));

  test.for([
    ['a changed status', { change: ({ handlers }) => (handlers['/page'] = withStatus(500, page('Text'))) }],
    [
      'a changed redirect',
      {
        body: running("fetch('/hop')"),
        handlers: { '/hop': redirect('/a'), '/a': '', '/b': '' },
        change: ({ handlers }) => (handlers['/hop'] = redirect('/b')),
      },
    ],
    [
      'a new policy header',
      {
        change: ({ handlers }) =>
          (handlers['/page'] = withStatus(200, page('Text'), {
            'content-security-policy': "style-src 'none'",
          })),
      },
    ],
    [
      'a new cookie',
      {
        change: ({ handlers }) =>
          (handlers['/page'] = withStatus(200, page('Text'), { 'set-cookie': 'variant=b' })),
      },
    ],
    [
      "a mock's changed reply",
      { body: running("fetch('/mocked')"), before: { mocks }, change: () => (reply = 'two') },
    ],
    [
      'a changed plugin',
      {
        before: { plugins: [{ name: 'a', afterRun: () => 1 }] },
        after: { plugins: [{ name: 'a', afterRun: () => 2 }] },
      },
    ],
    ['a changed mask', { after: { ignore: [{ selector: 'nav' }] } }],
    ['a changed pin', { after: { pin: { locale: 'de' } } }],
    ['a changed login', { before: cookie('a'), after: cookie('b') }],
    [
      'a changed baseline',
      { change: (_, home) => fs.writeFileSync(inside(home, '__baselines__'), solidPng(RED)) },
    ],
    ['a changed browser', { after: { launchOptions: { args: ['--force-color-profile=generic-rgb'] } } }],
    ['a POST', { body: running("fetch('/page', { method: 'POST' })") }],
    ['a socket', { body: running("new WebSocket('ws://' + location.host)") }],
    [
      'a stream',
      {
        body: running("new EventSource('/events')"),
        handlers: { '/events': withStatus(200, 'data: 1\n\n', { 'content-type': 'text/event-stream' }) },
      },
    ],
    ["a header of the page's own", { body: running("fetch('/page', { headers: { authorization: 'a' } })") }],
    ['cache: false', { after: { cache: false } }],
    ['a damaged cache', { change: (_, home) => fs.truncateSync(inside(home, '.routeproof/cache'), 100) }],
  ])('%s does', async ([, scene]) => expect(await isReusedAfter(scene)).toBe(false));

  test('plugins get complete results for a reused pass', async () => {
    const seen = [];
    const plugin = {
      name: 'reader',
      afterRender: ([shot]) =>
        void seen.push([fromPng(shot.buffer).width, shot.domSnapshot.includes('Text'), shot.consoleErrors]),
      afterCompare: ([diff]) => void seen.push(diff.currentImage.length > 0),
    };
    expect(
      await isReusedAfter({ body: running("console.error('Careful')"), before: { plugins: [plugin] } }),
    ).toBe(true);
    expect(seen.slice(2)).toEqual([[400, true, ['Careful']], true]);
  });
});
