import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { folderWith } from '../support/folders.js';
import { openSite, takeOutput } from '../support/pipeline.js';
import { page, serve, withStatus } from '../support/server.js';
import { spellingsOf } from '../support/spellings.js';

const discover = async (config, home) => (await openSite(config, home)).discover();
const pathsOf = (routes) => routes.map(({ path, error }) => error ?? path);
const links = (...hrefs) => page(hrefs.map((href) => `<a href="${href}">Link</a>`).join(''));

describe('a served folder', () => {
  test('gives its HTML files, each of which then loads', async () => {
    const names = [
      'index.html',
      'a b.html',
      '100%.html',
      'блог/index.html',
      'what?.HTM',
      'node_modules/x/index.html',
      'notes.txt',
    ];
    const site = await openSite(
      { serve: { dir: 'site', base: '/docs/' } },
      folderWith(Object.fromEntries(names.map((name) => [`site/${name}`, page('Text')]))),
    );
    const { diffs } = await site.run();
    expect(diffs.map(({ route, status }) => `${route.path} ${status}`)).toEqual([
      '/ new',
      '/100%.html new',
      '/a b.html new',
      '/what%3F.HTM new',
      '/блог/ new',
    ]);
  });

  test.for([
    ['<head><title>App</title></head><div id="app"></div><script>start()</script>', ['/']],
    ['<h1>200 OK</h1><script>start()</script>', ['/', '/200.html']],
  ])('with the 200.html %s has the routes %j', async ([html, paths]) => {
    const home = folderWith({ 'site/index.html': '', 'site/__spa-fallback.html': '', 'site/200.html': html });
    expect(pathsOf(await discover({ serve: { dir: 'site' } }, home))).toEqual(paths);
  });

  test('has one route where it is one page, which remembers all its sources', async () => {
    const home = folderWith({
      'site/x/index.html': '',
      'site/about.html': '',
      'site/блог.html': '',
      'site/drafts/a.html': '',
    });
    const routes = await discover(
      {
        serve: { dir: 'site' },
        routes: [{ path: '/x', threshold: 0.1 }, '/x/', '/about', '/%D0%B1%D0%BB%D0%BE%D0%B3'],
        extraRoutes: Promise.resolve(['/x/index.html']),
        discover: { exclude: ['/drafts/*'] },
      },
      home,
    );
    expect(routes).toMatchObject([
      {
        path: '/x',
        threshold: 0.1,
        discoveredVia: 'config',
        sources: ['config', 'extraRoutes', 'filesystem'],
      },
      { path: '/about', sources: ['config', 'filesystem'] },
      { path: '/блог', sources: ['config', 'filesystem'] },
    ]);
  });
});

describe('a crawl', () => {
  test('finds the pages of this site only, the same every time', async () => {
    const other = await serve({ '/': page('Other') });
    const server = await serve({
      '/docs/':
        links(
          'a',
          'a/',
          'a#part',
          'a?utm_source=x',
          '/outside',
          'mailto:a@example.com',
          'file.pdf',
          'data',
          'export',
          'logout',
          other.url,
          'moved',
          'broken',
          '#/hash',
          'private/x',
        ) +
        '<script>setTimeout(() => document.body.insertAdjacentHTML("beforeend", "<a href=late>Late</a>"), 900)</script>',
      '/docs/a': links('./', 'b'),
      '/docs/b': links('a'),
      '/docs/late': page('Late'),
      '/docs/target': page('Target'),
      '/docs/moved': withStatus(301, '', { location: 'target' }),
      '/docs/data': withStatus(200, '{}', { 'content-type': 'application/json' }),
      '/docs/export': withStatus(200, 'a', { 'content-disposition': 'attachment' }),
    });
    const site = await openSite({ baseUrl: `${server.url}/docs/`, discover: { exclude: [/private/] } });
    const paths = pathsOf(await site.discover());
    expect(paths).toEqual(['/', '/#/hash', '/a', '/broken', '/late', '/target', '/b']);
    expect(pathsOf(await site.discover())).toEqual(paths);
    expect([
      other.requests,
      server.requests.filter(({ url }) => /logout|outside|pdf|private/.test(url)),
    ]).toEqual([[], []]);
  });

  test.for([
    [{ maxDepth: 2 }, 5, '2 links deep (discover.maxDepth)'],
    [{ maxRoutes: 4 }, 4, '4 routes (discover.maxRoutes)'],
    [{}, 11, '10 queries of one page'],
  ])('of an endless calendar with %j stops, and says so', async ([limits, count, message]) => {
    const calendar = (request) =>
      links(
        ...[-1, 1].map(
          (step) =>
            `/?month=${Number(request.url.split('=')[1] ?? 100) + step * (request.url.length > 1 ? 2 : 1)}`,
        ),
      );
    const server = await serve({ '/': calendar });
    expect(await discover({ baseUrl: server.url, discover: { startUrl: '/', ...limits } })).toHaveLength(
      count,
    );
    expect(takeOutput()).toContain(`stopped at the limit of ${message}`);
  });

  const hangUp = (request) => void request.socket.destroy();
  const withBlog = (blog) => serve({ '/': links('/blog'), '/blog': blog, '/post': page('Post') });

  test.for([
    ['a gateway timeout', withStatus(504, 'Not ready')],
    [
      'a broken answer',
      (request) =>
        void request.socket.end('HTTP/1.1 200 OK\r\ncontent-length: 1\r\ncontent-length: 2\r\n\r\n'),
    ],
  ])('keeps the links of a page that first gives %s', async ([, fail]) => {
    let asked = 0;
    const server = await withBlog((...call) => (asked++ === 0 ? fail(...call) : links('/post')));
    takeOutput();
    expect([pathsOf(await discover({ baseUrl: server.url })), takeOutput()]).toEqual([
      ['/', '/blog', '/post'],
      '',
    ]);
  });

  test('says which pages it could not load, and keeps them', async () => {
    const server = await withBlog(hangUp);
    expect(pathsOf(await discover({ baseUrl: server.url }))).toEqual(['/', '/blog']);
    expect(takeOutput()).toContain('The crawl could not load 1 page: /blog.');
  });
});

describe('a sitemap', () => {
  const urlset = (...locations) =>
    `<?xml version="1.0" encoding="UTF-8"?>\n<urlset xmlns:image="i">\n${locations.map((location) => `<url><loc>${location}</loc><image:image><image:loc>/a.png</image:loc></image:image></url>\n`).join('')}</urlset>`;
  const fromSitemap = async (handlers) =>
    pathsOf(await discover({ baseUrl: (await serve(handlers)).url, discover: { sitemap: true } }));

  test('is followed through an index and gzip, and moved onto the site under test', async () => {
    const production = await serve();
    const index = (...names) =>
      `<sitemapindex>${names.map((name) => `<sitemap><loc>${production.url}/${name}</loc></sitemap>`).join('')}</sitemapindex>`;
    const paths = await fromSitemap({
      '/sitemap.xml': index('a.xml.gz', 'moved.xml', 'sitemap.xml'),
      '/a.xml.gz': gzipSync(
        urlset(`${production.url}/a?x=1&amp;y=2`, ` <![CDATA[${production.url}/b?x&y]]> `),
      ),
      '/moved.xml': withStatus(301, '', { location: `${production.url}/c.xml` }),
      '/c.xml': urlset('https://example.com/c?bare&amp'),
    });
    expect([paths, production.requests]).toEqual([['/a?x=1&y=2', '/b?x&y', '/c?bare&amp'], []]);
  });

  test.for([
    [
      'only robots.txt names',
      {
        '/robots.txt': '# Sitemap: /no.xml\r\nSITEMAP : https://example.com/maps/a.xml # all\r\n',
        '/maps/a.xml': urlset('/a'),
      },
      ['/a'],
    ],
    [
      'robots.txt adds to',
      {
        '/robots.txt': 'Sitemap: /sitemap.xml\nSitemap: /b.xml',
        '/sitemap.xml': urlset('/a'),
        '/b.xml': urlset('/b'),
      },
      ['/a', '/b'],
    ],
    [
      'a bucket has under another name',
      {
        '/sitemap.xml': withStatus(403, ''),
        '/robots.txt': withStatus(403, ''),
        '/sitemap-index.xml': urlset('/a'),
      },
      ['/a'],
    ],
  ])('that %s is found', async ([, handlers, paths]) => {
    takeOutput();
    expect([await fromSitemap(handlers), takeOutput()]).toEqual([paths, '']);
  });

  test.for([
    [403, false],
    [404, false],
    [429, true],
    [500, true],
  ])('is read beside a robots.txt with status %i, and a warning is %s', async ([status, warns]) => {
    takeOutput();
    const site = { '/robots.txt': withStatus(status, ''), '/sitemap.xml': urlset('/a') };
    expect(await fromSitemap(site)).toEqual(['/a']);
    expect(takeOutput().includes('robots.txt')).toBe(warns);
  });

  test('that robots.txt names and the site lacks is reported', async () => {
    const robots = { '/robots.txt': 'Sitemap: /gone.xml' };
    expect(await fromSitemap(robots)).toEqual([expect.stringMatching(/gone\.xml.*404.*discover\.sitemap/)]);
    expect(await fromSitemap({ ...robots, '/sitemap.xml': urlset('/a') })).toEqual(['/a']);
    expect(takeOutput()).toMatch(/robots\.txt names a sitemap .*gone\.xml/);
  });

  test("of another site on the host is not taken from the host's robots.txt", async () => {
    const { url } = await serve({
      '/robots.txt': 'Sitemap: /all.xml\nSitemap: /docs/map.xml',
      '/all.xml': urlset('/shop'),
      '/docs/map.xml': urlset('/docs/a'),
    });
    expect(pathsOf(await discover({ baseUrl: `${url}/docs/`, discover: { sitemap: true } }))).toEqual(['/a']);
  });

  test.for(spellingsOf(urlset('https://example.com/café')))(
    'saved as %s gives the same routes',
    async ([, bytes]) => expect(await fromSitemap({ '/sitemap.xml': bytes })).toEqual(['/café']),
  );

  test.for([
    ['in capitals', '<URLSET><URL><LOC>HTTPS://EXAMPLE.COM/a</LOC></URL></URLSET>', '/a'],
    ['a plain list', 'https://example.com/a\n', '/a'],
    ['missing', undefined, /sitemap\.xml: it answered with status 404/],
    ['an HTML page', page('Shell'), /not a sitemap: it is an HTML page/],
    ['cut off', '<urlset>\n<url><loc>/a</url>', /not a valid sitemap: line 2/],
    ['a gzip bomb', gzipSync(Buffer.alloc(53_000_000, ' ')), /limit of 52428800 bytes/],
  ])('that is %s', async ([, body, expected]) =>
    expect(await fromSitemap({ '/sitemap.xml': body })).toEqual([expect.stringMatching(expected)]),
  );
});

test('a Storybook gives a route for each story', async () => {
  const entries = {
    'button--big': { id: 'button--big', title: 'Button', name: 'Big', type: 'story' },
    'button--docs': { type: 'docs' },
  };
  const server = await serve({
    '/index.json': JSON.stringify({ v: 5, entries }),
    '/old/stories.json': JSON.stringify({ v: 3, stories: { 'a--b': {} } }),
  });
  expect(await discover({ baseUrl: server.url, discover: { storybook: true } })).toMatchObject([
    { path: '/iframe.html?id=button--big&viewMode=story', label: 'Button / Big', discoveredVia: 'storybook' },
  ]);
  expect(pathsOf(await discover({ baseUrl: server.url, discover: { storybook: '/old/' } }))).toEqual([
    '/old/iframe.html?id=a--b&viewMode=story',
  ]);
});

test("a pattern in the app's source is filled by its router, and one with none is listed with the config for it", async () => {
  const server = await serve({ '/ids': '[1, 2]' });
  const home = folderWith({
    'next.config.js': '',
    'pages/index.js': '',
    'pages/user/[userId].js': '',
    'pages/post/[slug].js': '',
  });
  const routes = await discover(
    {
      baseUrl: server.url,
      discover: { files: true },
      routes: { '/user/:id': { type: 'json', id: { url: '/ids' } } },
    },
    home,
  );
  expect(pathsOf(routes)).toEqual(['/user/1', '/user/2', '/']);
  expect(takeOutput()).toContain("routes: { '/post/:slug': { type: 'json', slug: { url:");
});

test("a pattern in the app's source is no warning once another source gives an instance", async () => {
  const home = folderWith({ 'next.config.js': '', 'pages/post/[slug].js': '' });
  takeOutput();
  const config = { baseUrl: (await serve()).url, discover: { files: true }, extraRoutes: ['/post/a'] };
  expect([pathsOf(await discover(config, home)), takeOutput()]).toEqual([['/post/a'], '']);
});

test('the config that the warning suggests for a parameter within a segment fills it', async () => {
  const home = folderWith({ 'nuxt.config.js': '', 'pages/post-[id].vue': '' });
  const routes = { '/post-:id': { type: 'json', id: { url: '/ids' } } };
  const config = { baseUrl: (await serve({ '/ids': '[1, 2]' })).url, discover: { files: true }, routes };
  takeOutput();
  expect([pathsOf(await discover(config, home)), takeOutput()]).toEqual([['/post-1', '/post-2'], '']);
});
