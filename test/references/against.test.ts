import fs from 'node:fs';
import { PNG } from 'pngjs';
import { describe, test } from 'vitest';
import { isFailure } from '../../src/report/results.js';
import { folderWith } from '../support/folders.js';
import { repository, useOwnBases } from '../support/git.js';
import { openSite, statusesOf } from '../support/pipeline.js';
import { page, serve, withStatus } from '../support/server.js';

useOwnBases();

const inFolder = (name, files) =>
  Object.fromEntries(Object.entries(files).map(([file, text]) => [`${name}/${file}`, text]));
const folders = (before, after, config) =>
  openSite(
    { serve: { dir: 'new' }, against: { dir: 'old' }, ...config },
    folderWith({ ...inFolder('old', before), ...inFolder('new', { ...before, ...after }) }),
  );
const at = ({ diffs }, path) => diffs.find(({ route }) => route.path === path);

describe.concurrent('against a folder', () => {
  test('a change fails and is named, an added route passes, a removed one fails, and no screenshot is stored', async ({
    expect,
  }) => {
    const site = await folders(
      {
        'index.html': page('Home'),
        'a.html': page('<p style="color:red">A</p>'),
        'b.html': page('B'),
        'gone.html': page('Gone'),
        'mended.html': page(''),
      },
      {
        'a.html': page('<p style="color:blue">A</p>'),
        'b.html': page('<!-- same -->B'),
        'added.html': page('Added'),
        'mended.html': page('Mended'),
      },
    );
    fs.rmSync(`${site.home}/new/gone.html`);
    const results = await site.run('none');
    expect(statusesOf(results)).toEqual({
      '/': 'pass',
      '/a.html': 'regression',
      '/added.html': 'new',
      '/b.html': 'pass',
      '/gone.html': 'error',
      '/mended.html': 'new',
    });
    expect(
      results.diffs.filter(isFailure).map(({ changes, error }) => changes?.[0].description ?? error),
    ).toEqual([
      'p "A": color #ff0000 → #0000ff',
      expect.stringMatching(/It is a route of .*old, and is no longer found/),
    ]);
    expect(at(results, '/mended.html').warnings).toEqual([
      expect.stringMatching(/broken on .*The page is empty/),
    ]);

    await site.run('all');
    expect((await site.run('none')).diffs.filter(isFailure)).toEqual([]);
    expect(fs.readdirSync(site.home).sort()).toEqual(['.routeproof', '__accepted__', 'new', 'old']);
  });

  test('a change that only scrolling shows fails', async ({ expect }) => {
    const box = (color) =>
      page(
        `<div style="height:80px;overflow:auto"><p style="height:200px">Top</p><p style="color:${color}">End</p></div>`,
      );
    const { diffs } = await (
      await folders({ 'index.html': box('red') }, { 'index.html': box('blue') })
    ).run();
    expect([diffs[0].status, diffs[0].views.length > 0]).toEqual(['regression', true]);
  });

  test('a route that a single-page app did not know is new, and one that was only unlinked is compared', async ({
    expect,
  }) => {
    const app = (pages, links) => ({
      'index.html': page(
        `<main></main><script>document.querySelector('main').innerHTML = location.pathname === '/' ? 'Home <p hidden>${links}' : ${JSON.stringify(pages)}[location.pathname] ?? 'No page at ' + location.pathname</script>`,
      ),
    });
    const site = await folders(
      app({ '/unlinked': 'One' }, ''),
      app({ '/unlinked': 'Two', '/added': 'Added' }, '<a href=/unlinked>U</a><a href=/added>A</a>'),
      { serve: { dir: 'new', spa: true }, discover: {} },
    );
    expect(statusesOf(await site.run())).toEqual({ '/': 'pass', '/added': 'new', '/unlinked': 'regression' });
  });

  test('a base that shows no page is an error, never a pass', async ({ expect }) => {
    const site = await folders({ 'readme.txt': '' }, { 'index.html': page('Home') });
    expect((await site.run('all')).diffs[0]).toMatchObject({
      status: 'error',
      error: expect.stringContaining("shows none of the site's pages"),
    });
    fs.rmSync(`${site.home}/old`, { recursive: true });
    await expect(site.run()).rejects.toThrow(/old is not a folder/);
  });

  test('a plugin that paints over screenshots does so on both sides', async ({ expect }) => {
    const blank = (view) => {
      const png = PNG.sync.read(view.buffer);
      png.data.fill(255, 0, png.width * 4 * 50);
      view.buffer = PNG.sync.write(png);
    };
    const plugins = [{ name: 'blank', afterRender: (views) => views.forEach(blank) }];
    const low = (text) => page(`<div style="margin-top:99px">${text}</div>`);
    const site = await folders(
      { 'index.html': page('Same'), 'a.html': page('One'), 'b.html': low('One') },
      { 'a.html': page('<b>One</b>'), 'b.html': low('Two') },
      { plugins },
    );
    expect(statusesOf(await site.run())).toEqual({ '/': 'pass', '/a.html': 'pass', '/b.html': 'regression' });
  });
});

describe.concurrent('against a URL', () => {
  test('equal responses need no second screenshot, addresses are no change, and secrets stay on their side', async ({
    expect,
  }) => {
    const pages = () => ({
      '/': page("Home<script>fetch('/seen', { headers: { 'x-browser': navigator.webdriver } })</script>"),
      '/seen': '',
      '/address': ({ headers }) =>
        page(
          `<p>Served by ${headers.host}</p><input size=40><script>document.querySelector('input').value = location.href</script>`,
        ),
    });
    const [own, base] = [await serve(pages()), await serve(pages())];
    const site = await openSite({
      baseUrl: own.url,
      routes: ['/', '/address'],
      headers: { 'x-token': 'secret-of-the-site', 'accept-language': 'de' },
      against: { url: base.url.replace('//127.0.0.1', '//user:secret-of-the-base@localhost') },
    });
    let loads = 0;
    base.handlers['/favicon.ico'] = () => (loads++, '');
    const results = await site.run('none', ({ route }) => route.path === '/');
    expect([results.diffs[0].status, base.requests.map(({ url }) => url), loads]).toEqual([
      'pass',
      ['/', '/', '/seen'],
      0,
    ]);
    expect(statusesOf(await site.run())).toEqual({ '/': 'pass', '/address': 'pass' });

    expect(JSON.stringify(base.requests)).not.toContain('secret-of-the-site');
    expect(base.requests.findLast(({ url }) => url === '/address').headers.authorization).toMatch(/^Basic/);
    expect(own.requests.filter(({ headers }) => headers.authorization)).toEqual([]);
    expect(fs.readFileSync(`${site.home}/.routeproof/results.json`, 'utf8')).not.toContain('secret-of');
  });

  test('a route on another host is compared with a baseline, which is said', async ({ expect }) => {
    const [own, base, other] = await Promise.all([0, 1, 2].map(() => serve({ '/': page('Page') })));
    const site = await openSite({ baseUrl: own.url, routes: [`${other.url}/`], against: { url: base.url } });
    expect(await site.run('none')).toMatchObject({
      diffs: [{ error: expect.stringContaining('There is no baseline') }],
      notices: [expect.stringContaining('on another host')],
    });
  });

  test('a page that the base keeps back fails, and one that is broken only there does not', async ({
    expect,
  }) => {
    const routes = ['/', '/refused', '/busy', '/private', '/broken'];
    const own = await serve(Object.fromEntries(routes.map((path) => [path, page('Page')])));
    const base = await serve({
      '/': page('Page'),
      '/login': page('Sign in'),
      '/refused': withStatus(401, 'No'),
      '/busy': withStatus(503, 'Later'),
      '/private': withStatus(302, '', { location: '/login' }),
      '/broken': withStatus(500, 'Oops'),
    });
    const results = await (await openSite({ baseUrl: own.url, routes, against: { url: base.url } })).run();
    expect(statusesOf(results)).toEqual({
      '/': 'pass',
      '/refused': 'error',
      '/busy': 'error',
      '/private': 'regression',
      '/broken': 'new',
    });
    expect(at(results, '/refused').error).toContain('against.headers');
    expect(at(results, '/private').error).toBe('It redirected to /login, and is now a page.');
  });
});

test('against a ref, a server is started on another port, though its port is in its own code', async ({
  expect,
}) => {
  const { server, port } = await serve();
  await new Promise((resolve) => server.close(resolve));
  const code = (text) => ({
    'server.cjs': `require('http').createServer(async (request, response) => response.setHeader('content-type', 'text/html').end(
      request.url === '/data' ? '${text}' : '<p>' + await (await fetch('http://127.0.0.1:${port}/data')).text())).listen(${port}, '127.0.0.1')`,
  });
  const repo = repository(code('Before'));
  repo.git('checkout -q -b topic');
  repo.commit(code('After'));
  const webServer = { command: 'node server.cjs', url: `http://127.0.0.1:${port}` };
  const site = await openSite({ webServer, routes: ['/'], against: { ref: 'main' } }, repo.home);
  expect((await site.run()).diffs[0].changes[0].description).toBe('p: text "Before" → "After"');
});
