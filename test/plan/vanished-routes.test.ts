import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { filesIn, folderWith } from '../support/folders.js';
import { openSite, statusesOf } from '../support/pipeline.js';
import { page, serve, withStatus } from '../support/server.js';

const sitemap = (...paths) =>
  `<urlset>${paths.map((path) => `<url><loc>${path}</loc></url>`).join('')}</urlset>`;
const PAGES = {
  '/': page('<a href="/a">A</a>'),
  '/a': page('A'),
  '/login': page('Sign in'),
  '/sitemap.xml': sitemap('/', '/a'),
};
const SITEMAP = { discover: { sitemap: true } };

describe('a route with a baseline that is no longer found', async () => {
  const server = await serve();
  let recording;
  /** A run on a copy of the recorded project, after the site has changed. */
  async function runAfter(change, config, mode = 'none') {
    Object.assign(server.handlers, PAGES);
    const { home } = await (recording ??= openSite({ baseUrl: server.url, ...SITEMAP }).then((site) =>
      site.run().then(() => site),
    ));
    const copy = folderWith();
    fs.cpSync(home, copy, { recursive: true });
    Object.assign(server.handlers, change);
    const site = await openSite({ baseUrl: server.url, ...config }, copy);
    return { ...(await site.run(mode)), baselines: filesIn(`${copy}/__baselines__`).length };
  }
  const SHRUNK = { '/sitemap.xml': sitemap('/') };

  test.for([
    ['a redirect', { '/a': withStatus(302, '', { location: '/login' }) }, {}, 'now redirects it to /login'],
    [
      'plain text',
      { '/a': withStatus(200, 'A', { 'content-type': 'text/plain' }) },
      {},
      'now answers it with text/plain',
    ],
    ['a deleted page', { ...SHRUNK, '/a': undefined }, SITEMAP, 'now answers it with status 404'],
    ['a shrunk sitemap', SHRUNK, SITEMAP, 'still answers with a page there, but no source lists it'],
  ])('fails, and says what the site answers: %s', async ([, change, config, answer]) => {
    const { diffs, obsolete, vanished, baselines } = await runAfter(change, config);
    expect(diffs.find(({ route }) => route.path === '/a')).toMatchObject({
      status: 'error',
      title: 'discovery',
      error: expect.stringContaining(answer),
    });
    expect([obsolete, vanished.length, baselines]).toEqual([[], 1, 2]);
  });

  test('is accepted by -u', async () => {
    const { summary, baselines } = await runAfter(SHRUNK, SITEMAP, 'all');
    expect([summary.errors, baselines]).toEqual([0, 1]);
  });

  test.for([
    ['exclude', { discover: { sitemap: true, exclude: ['/a'] } }],
    ['a list of routes', { routes: ['/'] }],
    ['a plugin', { ...SITEMAP, plugins: [{ name: 'few', afterDiscover: (routes) => routes.slice(0, 1) }] }],
  ])('is only obsolete if the config leaves it out: %s', async ([, config]) => {
    const results = await runAfter({}, config);
    expect([statusesOf(results), results.obsolete.length]).toEqual([{ '/': 'pass' }, 1]);
  });

  test('past a limit of discovery, fails only if its page is gone', async () => {
    const limited = { discover: { maxDepth: 0 } };
    expect(statusesOf(await runAfter({}, limited))).toEqual({ '/': 'pass' });
    expect(statusesOf(await runAfter({ '/a': undefined }, limited))).toEqual({ '/': 'pass', '/a': 'error' });
  });

  test('is kept, even by -u, when its source has failed', async () => {
    const { summary, baselines } = await runAfter({ '/sitemap.xml': withStatus(403) }, SITEMAP, 'all');
    expect([summary.errors, baselines]).toEqual([1, 2]);
  });
});

test('a source that gives no routes says so', async () => {
  const server = await serve({
    '/': page('Home'),
    '/sitemap.xml': '<sitemapindex><sitemap>/pages.xml</sitemap></sitemapindex>',
    '/ids': '[]',
  });
  const routes = { '/': {}, '/user/:id': { type: 'json', id: { url: `${server.url}/ids` } } };
  const { notices } = await (
    await openSite({ baseUrl: server.url, routes, ...SITEMAP })
  ).run('none', () => false);
  expect(notices).toEqual([
    'No routes were found in the sitemap.',
    'The json router gave no routes for /user/:id.',
  ]);
});
