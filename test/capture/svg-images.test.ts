import { expect, test } from 'vitest';
import { countPixels, css, RED } from '../support/images.js';
import { isFirefox, openSite, statusesOf } from '../support/pipeline.js';
import { page, serve, withStatus } from '../support/server.js';

const svg = (style) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40"><style>${style}</style><rect width="40" height="40"/></svg>`;
/** Turns red after ten minutes, so only a screenshot in which it is held shows that. */
const MOVING = svg(`@keyframes late{to{fill:${css(RED)}}}rect{animation:late 600s steps(1) forwards}`);
const PAGES = {
  '/image': page('<img src="/moving.svg?v=1">'),
  '/background': page('Text<div style="height:40px;background:url(/moving.svg?v=1) no-repeat"></div>'),
  '/preloaded': page('<img src="/moving.svg?v=1">', '<link rel="preload" as="image" href="/moving.svg?v=1">'),
  '/far-down': page('<div style="height:3000px"></div><img loading="lazy" src="/moving.svg?v=1">'),
  '/framed': page('<iframe src="/image"></iframe>'),
};

test.for([
  ['kept in the cache', withStatus(200, MOVING, { 'cache-control': 'max-age=999', etag: '"1"' })],
  ['sent every time', withStatus(200, MOVING, { 'cache-control': 'no-store' })],
])('an animated SVG image that is %s is held, whichever page shows it first', async ([, moving]) => {
  const server = await serve({ ...PAGES, '/moving.svg': moving });
  const routes = Object.keys(PAGES);
  const site = await openSite({ baseUrl: server.url, routes });
  for (const route of routes)
    expect([route, countPixels((await site.check(route)).baseline(), RED)]).toEqual([route, 1600]);
  expect(Object.values(statusesOf(await site.run('none')))).toEqual(routes.map(() => 'pass'));
});

test.skipIf(isFirefox)('a still one costs no second load, also from the cache', async () => {
  const showing = page('<img src="/still.svg">');
  const still = withStatus(200, svg(''), { 'cache-control': 'max-age=999' });
  const server = await serve({ '/a': showing, '/b': showing, '/still.svg': still });
  const site = await openSite({ baseUrl: server.url, routes: ['/a', '/b'], concurrency: 1 });
  await site.run();
  server.requests.length = 0;
  expect(statusesOf(await site.run())).toEqual({ '/a': 'pass', '/b': 'pass' });
  const asked = server.requests.map(({ url }) => url).filter((url) => url in server.handlers);
  expect(asked.sort()).toEqual(['/a', '/b', '/still.svg']);
});
