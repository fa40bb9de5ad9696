import { expect, test } from 'vitest';
import { isRedirectMarkup } from '../../src/capture/attempt/redirect-page.js';
import { openWarmSite } from '../support/pipeline.js';
import { page, serve, withStatus } from '../support/server.js';

const refresh = (to) =>
  `<!doctype html><title>Moved</title><meta http-equiv="refresh" content="0; url=${to}">`;

test('a page that only redirects passes as a redirect, and fails when its target changes or breaks', async () => {
  const server = await serve({
    '/old': refresh('/a').replace('0;', '2;'),
    '/moved': withStatus(301, '', { location: '/b' }),
    '/a': page('A'),
    '/b': page('B'),
    '/c': page('C'),
  });
  const site = await openWarmSite({
    baseUrl: server.url,
    routes: ['/moved', '/a', '/b'],
    extraRoutes: ['/old'],
  });
  const after = (change, path = '/old', mode) => (
    Object.assign(server.handlers, change),
    site.check(path, mode)
  );
  expect(await after({})).toMatchObject({ status: 'new', redirectsTo: '/a' });
  expect(await after({})).toMatchObject({ status: 'pass' });
  expect(await after({}, '/moved')).toMatchObject({ status: 'new', redirectsTo: '/b' });
  expect(await after({ '/old': refresh('/b') })).toMatchObject({
    status: 'regression',
    error: 'It now redirects to /b, not to /a.',
  });
  expect((await after({ '/old': refresh('/c') })).error).toContain('/c, which is not a tested route');
  expect((await after({ '/old': refresh('/a'), '/a': withStatus(500, 'Down') })).error).toMatch(
    /redirects to \/a, which is broken.*500/,
  );

  expect((await after({ '/a': page('A') }, '/a')).status).toBe('new');
  expect(await after({ '/a': refresh('/b') }, '/a')).toMatchObject({
    status: 'regression',
    error: 'It was a page, and now redirects to /b.',
  });
  expect(await after({ '/a': withStatus(302, '', { location: '/b' }) }, '/a', 'all')).toMatchObject({
    status: 'error',
    error: expect.stringContaining('"auth"'),
  });
});

test.for([
  ['<meta content="2;URL=/a" HTTP-EQUIV=Refresh>', true],
  [
    '<script>window.location.replace("/a" + location.hash);</script><noscript><meta http-equiv="refresh" content="0;url=/a"></noscript>',
    true,
  ],
  ['<script>if (!document.cookie) location = "/login"</script>', false],
  ['<script>location = user ? "/a" : "/login"</script>', false],
  [
    '<script src="/app.js"></script><noscript><meta http-equiv="refresh" content="0;url=/no-js"></noscript>',
    false,
  ],
  ['<!-- <meta http-equiv="refresh" content="0;url=/a"> -->', false],
])('%s only redirects: %s', ([html, expected]) => expect(isRedirectMarkup(html)).toBe(expected));
