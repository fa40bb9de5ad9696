import fs from 'node:fs';
import { http, HttpResponse } from 'msw';
import { expect, test } from 'vitest';
import { getHandledRoutes, registerPlugin, scullyConfig, setPluginPriority } from '../../src/index.js';
import { filesIn, folderWith } from '../support/folders.js';
import { BLUE, countPixels, RED } from '../support/images.js';
import { openSite, statusesOf } from '../support/pipeline.js';
import { page, serve } from '../support/server.js';
import { box, show } from '../support/two-sided.js';

let routers = 0;
/** A site with one page, whose routes are exactly these handled ones. */
function siteWith(html, handled, config = {}) {
  registerPlugin('router', `given${++routers}`, () => handled);
  const { pattern, ...rest } = config;
  return openSite(
    { serve: { dir: 'site', spa: true }, routes: { '/': { type: `given${routers}`, ...pattern } }, ...rest },
    folderWith({ 'site/index.html': html, 'site/app.css': '' }),
  );
}
const redIn = async (site, path) => countPixels((await site.check(path)).baseline(), RED);
const output = (site, name) => fs.readFileSync(`${site.home}/static/${name}`, 'utf8');

test('content is injected with the scope of <scully-content>, and shows in the screenshot', async () => {
  const html = page(
    'Shell<scully-content _ngcontent-a1></scully-content>',
    '<style>h1[_ngcontent-a1]{width:10px;height:10px;font-size:0;background:rgb(220,0,0)}</style>',
  );
  const site = await siteWith(html, [
    { route: '/post?query#hash', content: '---\ntitle: Hidden\n---\n# Title', contentType: 'MD' },
  ]);
  expect(await redIn(site, '/post')).toBe(100);
});

test('post-processors run by DOM and then by HTML, and their result is captured with scripts off', async () => {
  registerPlugin('postProcessByHtml', 'second', (html) => html.replace('<hr>', box(RED)));
  registerPlugin(
    'postProcessByDom',
    'first',
    (dom) => (dom.window.document.body.insertAdjacentHTML('beforeend', '<hr>'), dom),
  );
  const html =
    page(`<style></style><div id="host"></div><a href="/b#x">In</a><a href="https://example.com">Out</a><script>
    document.querySelector('body style').sheet.insertRule('a{display:block;width:10px;height:10px;font-size:0;background:rgb(220,0,0)}');
    if (!host.shadowRoot) host.attachShadow({ mode: 'open' }).innerHTML = '${box(RED)}'; ${show(BLUE)}</script>`);
  const site = await siteWith(html, [{ route: '/a' }, { route: '/b', postRenderers: [] }], {
    defaultPostRenderers: ['second', 'first', 'seoHrefOptimise'],
    outDir: 'static',
  });
  const screenshot = (await site.check('/a')).baseline();
  expect([countPixels(screenshot, RED), countPixels(screenshot, BLUE)]).toEqual([2400 + 2400 + 200, 2400]);
  expect(output(site, 'a/index.html')).toMatch(/href="\/b\/#x".*rel="noopener noreferrer"/);
  expect(await redIn(site, '/b')).toBe(2400 + 200);
});

test('every field of a handled route has its effect', async () => {
  const other = await serve({ '/raw': page(box(RED)) });
  registerPlugin('scullySystem', 'draws', ({ data }) => page(box(data.color)));
  const html = page(
    `Shell<script>if (ScullyIO === 'running' && (window['ScullyIO-exposed']?.on || window['ScullyIO-injected']?.on)) ${show(RED)}</script>`,
  );
  const handled = [
    { route: '/raw', rawRoute: `${other.url}/raw` },
    { route: '/drawn', renderPlugin: 'draws', title: 'Loses', data: { color: RED, title: 'Wins' } },
    { route: '/exposed', exposeToPage: { on: 'exposed-only' } },
    { route: '/injected', injectToPage: { on: '</script><b>' } },
    { route: '/skipped' },
  ];
  const site = await siteWith(html, handled, {
    outDir: 'static',
    pattern: { preRenderer: ({ route }) => route !== '/skipped' },
  });
  expect((await site.run()).skipped).toMatchObject([{ path: '/skipped' }]);
  for (const { route } of handled.slice(0, 4)) expect(await redIn(site, route)).toBe(2400);
  expect(filesIn(`${site.home}/static`)).toEqual([
    'app.css',
    'assets/scully-routes.json',
    'drawn/index.html',
    'exposed/index.html',
    'index.html',
    'injected/index.html',
    'raw/index.html',
  ]);
  expect(output(site, 'injected/index.html')).toMatch(
    /ScullyIO='generated';window\['ScullyIO-injected'\]=.*\\u003c\/script/,
  );
  expect(output(site, 'exposed/index.html')).not.toContain('exposed-only');
  expect(JSON.parse(output(site, 'assets/scully-routes.json'))[1]).toEqual({
    route: '/drawn',
    title: 'Wins',
    color: RED,
  });
});

test('manualIdleCheck waits for the event, and the app can fetch the list of routes', async () => {
  const worker = "new Worker(URL.createObjectURL(new Blob(['setTimeout(postMessage, 2200, 1)'])))";
  const html = page(
    `Shell<script>${worker}.onmessage = async () => { if ((await (await fetch('/assets/scully-routes.json')).json())[0].route === '/a') ${show(RED)}; dispatchEvent(new Event('AngularReady')) }</script>`,
  );
  expect(
    await redIn(await siteWith(html, [{ route: '/a' }], { pattern: { manualIdleCheck: true } }), '/a'),
  ).toBe(2400);
});

test('a route can never write outside outDir', async () => {
  const site = await siteWith(
    page('Text'),
    [{ route: '/../escaped' }, { route: '/%2e%2e/escaped' }, { route: '/link/x' }],
    { outDir: 'static' },
  );
  fs.mkdirSync(`${site.home}/static`);
  fs.symlinkSync(`${site.home}/site`, `${site.home}/static/link`);
  expect((await site.run()).diffs.map(({ error }) => error)).toEqual(
    Array(2).fill(expect.stringContaining('outside outDir')),
  );
  expect([fs.existsSync(`${site.home}/escaped`), filesIn(`${site.home}/site`)]).toEqual([
    false,
    ['app.css', 'index.html'],
  ]);
});

test("an error is a failing test that names its cause, and the other routes still run; a validator's messages stop the run", async () => {
  registerPlugin('router', 'throws', () => Promise.reject(new Error('Boom')));
  registerPlugin(
    'router',
    'picky',
    () => [],
    async () => ['First complaint', 'Second complaint'],
  );
  const { url } = await serve({ '/fine': page('Fine'), '/post': page('Post') });
  const routes = {
    '/fine': {},
    '/a/:x': { type: 'throws' },
    '/b/:x': { type: 'unknown' },
    '/post': { postRenderers: ['missing'] },
  };
  const { diffs, timing } = await (await openSite({ baseUrl: url, routes })).run();
  expect(diffs.map(({ error, status }) => error ?? status)).toEqual([
    'The router plugin "throws" failed on /a/:x: Boom',
    expect.stringContaining('No router plugin named "unknown"'),
    'new',
    expect.stringContaining('No postProcessByHtml plugin named "missing"'),
  ]);
  expect(timing.plugins['router:throws'].calls).toBe(1);
  await expect(
    (await openSite({ baseUrl: url, routes: { '/:x': { type: 'picky' } } })).run(),
  ).rejects.toThrow(/First complaint\n.*Second complaint/);
});

test('mocks answer plugins, plain fetch and pages, and what they do not match goes through', async () => {
  const server = await serve({
    '/real': box(RED),
    '/user/7': page(
      `User<script>for (const url of ['/real', '/api/box', 'http://api.test/box']) fetch(url).then((r) => r.text()).then((html) => document.body.insertAdjacentHTML('beforeend', html))</script>`,
    ),
  });
  registerPlugin('router', 'fetches', async () => (await fetch('http://api.test/routes')).json());
  const mocks = [
    http.get('http://api.test/users', () => HttpResponse.json([7])),
    http.get('http://api.test/routes', () => HttpResponse.json([{ route: '/real' }])),
    ...['/api/box', 'http://api.test/box'].map((url) => http.get(url, () => HttpResponse.text(box(RED)))),
  ];
  const site = await openSite({
    baseUrl: server.url,
    mocks,
    thirdParty: 'block',
    routes: { '/user/:id': { type: 'json', id: { url: 'http://api.test/users' } }, '/': { type: 'fetches' } },
  });
  expect(statusesOf(await site.run())).toEqual({ '/user/7': 'new', '/real': 'new' });
  expect(await redIn(site, '/user/7')).toBe(7200);
  await site.session.close();
});

// Last, since these plugins run for every site from here on.
test('registered and lifecycle plugins are called in one order', async () => {
  const calls = [];
  const noting = (name) => (value) => (calls.push(name), value);
  registerPlugin('beforeAll', 'late', noting('beforeAll 2'));
  registerPlugin('beforeAll', 'early', noting('beforeAll 1'), 5);
  registerPlugin('routeProcess', 'renames', (routes) =>
    noting('routeProcess 2')(routes).map((route) => ({ ...route, route: '/renamed' })),
  );
  registerPlugin('routeProcess', 'moved', noting('routeProcess 1'));
  setPluginPriority('moved', 1);
  registerPlugin('routeDiscoveryDone', 'done', async () =>
    calls.push(`done ${(await getHandledRoutes())[0].route} ${scullyConfig.threshold}`),
  );
  registerPlugin('allDone', 'all', noting('allDone'));
  registerPlugin('postProcessByHtml', `given${routers + 1}`, noting('named like the type'));
  const plugin = {
    name: 'hooks',
    ...Object.fromEntries(
      [
        'setup',
        'beforeDiscover',
        'afterDiscover',
        'beforeRender',
        'afterRender',
        'afterCompare',
        'afterRun',
      ].map((hook) => [hook, noting(hook)]),
    ),
  };
  await (
    await siteWith(page('Text'), [{ route: '/a' }], {
      plugins: [plugin],
      threshold: 0.5,
      pattern: { preRenderer: noting('preRenderer') },
    })
  ).run();
  expect(calls.join(', ')).toBe(
    'setup, beforeAll 1, beforeAll 2, beforeDiscover, routeProcess 1, routeProcess 2, afterDiscover, done /renamed 0.5, beforeRender, preRenderer, named like the type, afterRender, afterCompare, afterRun, allDone',
  );
});
