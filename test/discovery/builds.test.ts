import { utimesSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../support/folders.js';
import { openSite, takeOutput } from '../support/pipeline.js';
import { serve } from '../support/server.js';
import { empty, routesIn, using } from './apps.js';

/** The routes, and any warning, of an app whose build is `age` seconds old. */
async function outcome({ files, stamp, servedAt }, { age = -60, served = files[stamp], routes = {} } = {}) {
  const home = folderWith(files);
  const time = Date.now() / 1000 - age;
  utimesSync(path.join(home, stamp), time, time);
  const { url } = await serve(served ? { [servedAt]: served } : {});
  takeOutput();
  return (await routesIn(home, '.', { baseUrl: url, routes })) + takeOutput();
}

const keyed = (keys) => JSON.stringify(Object.fromEntries(keys.split(' ').map((key) => [key, ''])));
const instance = { srcRoute: '/p/[id]', dataRoute: '/data' };
const next = {
  stamp: '.next/static/b1/_ssgManifest.js',
  servedAt: '/_next/static/b1/_ssgManifest.js',
  files: {
    ...using('next'),
    ...empty('app/page.tsx app/(s)/p/[id]/page.tsx app/old/page.tsx'),
    '.next/BUILD_ID': 'b1',
    '.next/static/b1/_ssgManifest.js': 'one',
    '.next/routes-manifest.json': JSON.stringify({ i18n: { locales: ['de'] } }),
    '.next/app-path-routes-manifest.json': keyed(
      '/page /(s)/p/[id]/page /old/page /_not-found/page /p/feed/route',
    ),
    '.next/server/pages-manifest.json': keyed('/_app /de/404 /api/x /de/built'),
    '.next/server/app/old.meta': '{"status":307}',
    '.next/prerender-manifest.json': JSON.stringify({
      routes: {
        '/old': { srcRoute: '/old', dataRoute: '/data' },
        '/p/a': instance,
        '/p/gone': { ...instance, initialStatus: 404 },
        '/p/feed': { srcRoute: '/p/feed', dataRoute: null },
      },
    }),
  },
};
const FROM_SOURCE = '/ /old /p/:id';

test("Next's manifests give the pages, and the instances of a pattern with no router", async () => {
  expect(await outcome(next)).toBe('/ /built /p/:id /p/a');
  expect(await outcome(next, { routes: { '/p/:slug': { type: 'json' } } })).toBe('/ /built /p/:id');
});

test('a prerendered instance counts for its pattern, which is then no warning', async () => {
  const home = folderWith(next.files);
  const later = Date.now() / 1000 + 60;
  utimesSync(path.join(home, next.stamp), later, later);
  const { url } = await serve({ [next.servedAt]: next.files[next.stamp] });
  const site = await openSite({ baseUrl: url, discover: { files: true } }, home);
  takeOutput();
  expect([(await site.discover()).map((route) => route.path), takeOutput()]).toEqual([
    ['/', '/built', '/p/a'],
    '',
  ]);
});

test.for([
  ['a dev server is tested', ''],
  ['the site serves another', 'two'],
])('a build is not used when %s', async ([, served]) =>
  expect(await outcome(next, { served })).toBe(FROM_SOURCE),
);

test('a build that is older than the source is not used, and is a warning', async () =>
  expect(await outcome(next, { age: 60 })).toMatch(
    new RegExp(`^${FROM_SOURCE}[^/]*older than .*page\\.tsx`),
  ));

test('a manifest that cannot be read gives way to the source', async () =>
  expect(await outcome({ ...next, files: { ...next.files, '.next/prerender-manifest.json': '{' } })).toBe(
    FROM_SOURCE,
  ));

test("React Router's manifest gives routes that are computed", async () => {
  const route = (id, more) => [id, { id, parentId: 'root', hasDefaultExport: true, ...more }];
  const routes = Object.fromEntries([
    route('root', { path: '', parentId: undefined }),
    route('home', { index: true }),
    route('shop', { path: 'shop' }),
    route('item', { path: ':id', parentId: 'shop' }),
    route('feed', { path: 'feed', hasDefaultExport: false }),
    route('missing', { path: '*' }),
  ]);
  const stamp = 'build/client/assets/manifest-1.js';
  const files = {
    ...using('@react-router/dev'),
    ...empty('app/missing.tsx build/client/shop/1/index.html build/client/other.html'),
    'app/routes.ts': "import '@react-router/dev/routes'; export default compute()",
    [stamp]: `window.__reactRouterManifest=${JSON.stringify({ routes })};`,
  };
  expect(await outcome({ files, stamp, servedAt: '/assets/manifest-1.js' })).toBe(
    '/ /shop /shop/1 /shop/:id',
  );
});

test.for([
  [
    '@sveltejs/kit',
    'src/routes/[id]/+page.svelte',
    '.svelte-kit/output/client',
    '/_app/version.json',
    '.svelte-kit/output/prerendered/pages',
    '/:id /a /b/',
  ],
  ['nuxt', 'pages/[id].vue', '.output/public', '/_nuxt/builds/latest.json', '.output/public', '/:id /a /b'],
])('%s adds what it prerendered', async ([name, page, client, servedAt, html, expected]) => {
  const stamp = client + servedAt;
  const files = {
    ...using(name),
    ...empty(`${page} ${stamp} ${html}/a.html ${html}/b/index.html ${html}/404.html`),
  };
  expect(await outcome({ files, stamp, servedAt })).toBe(expected);
});
