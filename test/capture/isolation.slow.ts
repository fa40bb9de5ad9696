import { describe, expect, test } from 'vitest';
import { filesIn } from '../support/folders.js';
import { BLUE, RED, solidPng } from '../support/images.js';
import { isFirefox, openSite, statusesOf } from '../support/pipeline.js';
import { page, serve, withStatus } from '../support/server.js';

/** Records each route alone, in a new context, then runs all of them through one reused tab. */
async function afterEachOther(handlers, routes, config = {}) {
  const server = await serve(handlers);
  const site = await openSite({ baseUrl: server.url, routes, concurrency: 1, ...config });
  for (const route of new Set(routes)) expect((await site.check(route)).status).toBe('new');
  return Object.values(statusesOf(await site.run('none')));
}

describe('no screenshot affects a later one', () => {
  const reader = page(`<script>Promise.all([indexedDB.databases(), caches.keys()]).then((stores) =>
    document.body.append(JSON.stringify([document.cookie, { ...localStorage }, { ...sessionStorage }, window.name, history.length, stores, navigator.serviceWorker?.controller])))</script>`);
  const writers = {
    cookie: "document.cookie = 'a=1'",
    storage: "localStorage.a = sessionStorage.a = window.name = 'a'; history.pushState(0, '', '?a')",
    farewell:
      "onpagehide = onbeforeunload = document.onvisibilitychange = () => { localStorage.a = document.cookie = 'a=1' }",
    database: "indexedDB.open('a'); caches.open('a')",
    worker: "navigator.serviceWorker.register('/worker.js')",
  };

  test('through cookies, storage or a service worker', async () => {
    const handlers = {
      '/worker.js':
        'oninstall = () => skipWaiting(); onactivate = () => clients.claim(); onfetch = (e) => e.respondWith(new Response("Taken"))',
    };
    for (const [name, script] of Object.entries(writers))
      Object.assign(handlers, {
        [`/${name}`]: page(`Writer<script>${script}</script>`),
        [`/after-${name}`]: reader,
      });
    expect(await afterEachOther(handlers, Object.keys(handlers).slice(1))).toEqual(Array(10).fill('pass'));
  });

  test('through a larger srcset image that is already in memory', async () => {
    const cached = (color) => withStatus(200, solidPng(color), { 'cache-control': 'max-age=999' });
    const srcset = page('<img srcset="/small.png 400w, /large.png 1600w" sizes="100px">');
    const handlers = {
      '/large': page('<img src="/large.png">'),
      '/one': srcset,
      '/again': page('<img src="/large.png">'),
      '/two': srcset,
      '/small.png': cached(RED),
      '/large.png': cached(BLUE),
    };
    expect(await afterEachOther(handlers, ['/large', '/one', '/again', '/two'])).toEqual(
      Array(4).fill('pass'),
    );
  });

  test('through the hash of the same document', async () => {
    const handlers = { '/': page('<script>document.body.append("Loaded at " + location.hash)</script>') };
    expect(await afterEachOther(handlers, ['/#/a', '/#/b'])).toEqual(['pass', 'pass']);
  });
});

describe('one bad route does not end the run', () => {
  test('each ends with its cause, or goes on, and none that failed is saved even under -u', async () => {
    const server = await serve({
      '/alert': page('Alert<script>alert(1); confirm(2); prompt(3)</script>'),
      '/leave': page('Leave<script>onbeforeunload = (event) => event.preventDefault()</script>'),
      '/popup': page('Pop-up<script>open("/fine")</script>'),
      '/throws': page('Throws<script>throw new Error("Boom")</script><script src="/gone.js"></script>'),
      '/download': withStatus(200, 'a,b', {
        'content-type': 'text/csv',
        'content-disposition': 'attachment',
      }),
      '/endless': page('Endless<script>for (;;);</script>'),
      '/broken': withStatus(500, page('Server error')),
      '/empty': '',
      '/crashed-app': page(
        '<div id="root" style="min-height:100vh;background:#eee"></div><script>render()</script>',
      ),
      '/private': withStatus(302, '', { location: '/fine' }),
      '/by-script': page('Private<script>setTimeout(() => location.replace("/fine"), 300)</script>'),
      '/by-meta': page('Private', '<meta http-equiv="refresh" content="1;url=/fine">'),
      '/fine': page('Fine'),
    });
    const site = await openSite({
      baseUrl: server.url,
      routes: [...Object.keys(server.handlers), { path: '/missing', status: 404 }],
      timeout: 10_000,
    });
    const { diffs } = await site.run('all');
    expect(
      Object.fromEntries(
        diffs.map(({ route, status, error, warnings }) => [
          route.path,
          error ?? warnings?.join(' ') ?? status,
        ]),
      ),
    ).toEqual({
      '/alert': 'new',
      '/leave': 'new',
      '/popup': 'new',
      '/fine': 'new',
      '/missing': 'new',
      '/throws': expect.stringMatching(/Uncaught error.*Boom.*script \/gone\.js/),
      '/download': expect.stringMatching(isFirefox ? /download|Could not load|timeout/ : /download/),
      '/endless': expect.stringMatching(/timeout/),
      '/broken': expect.stringMatching(/status 500/),
      '/empty': expect.stringMatching(/empty/),
      '/crashed-app': expect.stringMatching(/empty.*render is not defined/),
      '/private': expect.stringMatching(/ended at \/fine/),
      '/by-script': expect.stringMatching(/ended at \/fine/),
      '/by-meta': expect.stringMatching(/ended at \/fine/),
    });
    expect(filesIn(`${site.home}/__baselines__`)).toHaveLength(6);
  });

  test('a pass on the retry is flaky', async () => {
    let odd = 0;
    const server = await serve({ '/page': () => page(odd-- > 0 ? 'Odd' : 'Usual') });
    const site = await openSite({ baseUrl: server.url, routes: ['/page'] });
    await site.run();
    odd = 1;
    expect((await site.run()).summary).toMatchObject({ passed: 0, warnings: 1, regressions: 0 });
  });
});

describe('what reaches other hosts', () => {
  test("headers and the login go to the site's origin only, also across a redirect", async () => {
    const other = await serve({ '/a.png': solidPng(RED), '/b.png': solidPng(RED) });
    const server = await serve({
      '/': page(
        `<img src="${other.url}/a.png"><img src="/hop.png"><script>fetch('/seen?' + localStorage.token)</script>`,
      ),
      '/hop.png': withStatus(302, '', { location: `${other.url}/b.png` }),
    });
    const storageState = {
      cookies: [{ name: 'session', value: 'abc', domain: '127.0.0.1' }],
      origins: [{ origin: server.url, localStorage: [{ name: 'token', value: 'xyz' }] }],
    };
    const site = await openSite({
      baseUrl: server.url,
      routes: ['/'],
      headers: { 'X-Key': 'open-sesame' },
      auth: { storageState },
    });
    expect((await site.check('/')).status).toBe('new');
    expect(server.requests.find(({ url }) => url === '/seen?xyz').headers).toMatchObject({
      'x-key': 'open-sesame',
      cookie: 'session=abc',
    });
    expect(
      [...new Set(other.requests.map(({ url, headers }) => `${url} ${headers['x-key']}`))].sort(),
    ).toEqual(['/a.png undefined', '/b.png undefined']);
  });

  test.skipIf(isFirefox).for(['allow', 'block'])('thirdParty: %s', async (thirdParty) => {
    const other = await serve({ '/third.png': solidPng(RED), '/near.png': solidPng(RED) });
    const server = await serve({
      '/': page(`Text<img src="http://third.test:${other.port}/third.png"><img src="${other.url}/near.png">`),
    });
    const site = await openSite({
      baseUrl: server.url,
      routes: ['/'],
      thirdParty,
      launchOptions: { args: ['--host-resolver-rules=MAP third.test 127.0.0.1', '--no-proxy-server'] },
    });
    await site.check('/');
    expect([...new Set(other.requests.map(({ url }) => url))].sort()).toEqual(
      thirdParty === 'allow' ? ['/near.png', '/third.png'] : ['/near.png'],
    );
  });
});
