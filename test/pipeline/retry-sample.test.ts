// Screenshots that fail for one cause are not each taken twice. Any other difference still is.
import { expect, onTestFinished, test, vi } from 'vitest';
import { RetrySample } from '../../src/pipeline/batch/retry-sample.js';
import { openSite, statusesOf } from '../support/pipeline.js';
import { page, serve } from '../support/server.js';

const routes = Array.from({ length: 10 }, (_, index) => `/${index}`);
const textOf = (text) =>
  page(`<h1>Title</h1><p style="margin-top:90px">${text}</p>`, '<link rel="stylesheet" href="/s.css">');
const siteIn = (color) =>
  serve({
    ...Object.fromEntries(routes.map((path) => [path, textOf(path)])),
    '/s.css': `h1{color:${color}}`,
  });
const loadsOf = ({ requests }, path) => requests.filter(({ url }) => url === path).length;

test('a shared cause is retried on a few pages, and a page that also moves is still unstable', async () => {
  const server = await siteIn('red');
  const site = await openSite({ baseUrl: server.url, routes, concurrency: 1 });
  await site.run();
  let visits = 0;
  Object.assign(server.handlers, { '/s.css': 'h1{color:blue}', '/9': () => textOf(`Visit ${++visits}`) });
  server.requests.length = 0;
  const results = await site.run('none');

  expect(Object.values(statusesOf(results))).toEqual([...Array(9).fill('regression'), 'error']);
  expect(results.diffs.at(-1).error).toContain('unstable');
  expect(loadsOf(server, '/0')).toBeGreaterThan(1);
  expect(loadsOf(server, '/6')).toBe(1);
  expect(results.diffs[6].changes).toMatchObject([{ property: 'color', to: '#0000ff' }]);

  // What becomes a baseline is always taken twice.
  server.requests.length = 0;
  await site.run('all', ({ route }) => route.path !== '/9');
  expect(loadsOf(server, '/6')).toBe(2);
});

test('against a base, neither side is retried for a confirmed cause, and the change can be accepted', async () => {
  const [base, server] = [await siteIn('red'), await siteIn('blue')];
  const site = await openSite({ baseUrl: server.url, against: { url: base.url }, routes, concurrency: 1 });
  expect((await site.run('none')).summary.regressions).toBe(10);
  // The base is also asked whether it answers as the site does.
  expect([loadsOf(server, '/9'), loadsOf(base, '/9')]).toEqual([1, 2]);
  await site.run('all');
  expect((await site.run('none')).summary.regressions).toBe(0);
});

test('with ROUTEPROOF_CACHE=0 the sample never opens', async () => {
  const sample = new RetrySample();
  const found = { kind: 'unconfirmed', retry: async () => ({ kind: 'different', isRepeated: true }) };
  for (let count = 0; count < 3; count++) await sample.confirm(found, async (outcome) => ({ outcome }));
  expect(sample.isOpen).toBe(true);
  vi.stubEnv('ROUTEPROOF_CACHE', '0');
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(sample.isOpen).toBe(false);
});

test('a cause takes three retries with the same bytes, and one flaky page ends the sample', async () => {
  const sample = new RetrySample();
  /** Hands the sample a difference by these causes, and tells whether it was retried. */
  const isRetried = async (causes, onRetry = { kind: 'different', isRepeated: false }) => {
    const found = { kind: 'unconfirmed', presumed: { kind: 'different' }, retry: async () => onRetry };
    const changes = causes.map((cause) => ({ cause }));
    return (await sample.confirm(found, async (outcome) => ({ outcome, changes }))).outcome === onRetry;
  };
  for (const isRepeated of [true, true, false, true])
    expect(await isRetried(['a'], { kind: 'different', isRepeated })).toBe(true);
  expect(await isRetried(['a'])).toBe(false);
  for (const causes of [['a', 'b'], ['a', undefined], []]) expect(await isRetried(causes)).toBe(true);
  await isRetried(['b'], { kind: 'flaky' });
  expect([sample.isOpen, await isRetried(['a'])]).toEqual([false, true]);
});
