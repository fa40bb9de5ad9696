// Whatever happens to a site and its server, a run with the cache gives the verdicts of one without.
import { brotliCompressSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openWarmSite, statusesOf } from '../support/pipeline.js';
import { page, serve, withStatus } from '../support/server.js';

const ROUNDS = Number(process.env.DIFFERENTIAL_ROUNDS ?? 8);
const ROUTES = ['/styled', '/also-styled', '/data'];
const css = (color, headers) =>
  withStatus(200, `h1{color:${color}}`, { 'cache-control': 'max-age=999', ...headers });
const data = (text, origin = '*') =>
  withStatus(200, text, { 'content-type': 'text/plain', 'access-control-allow-origin': origin });
/** Answers in one way if the request has a header like this, and otherwise as ever. */
const when = (name, pattern, then, otherwise) => (request, response) =>
  (pattern.test(request.headers[name] ?? '') ? then : otherwise)(request, response);
const packed = (color) =>
  withStatus(200, brotliCompressSync(`h1{color:${color}}`), { 'content-encoding': 'br' });

/** Each gives the handlers that it replaces. Some are harmless. */
const CHANGES = [
  { '/a.css': css('red') },
  { '/a.css': css('#008000') },
  { '/a.css': when('referer', /styled/, withStatus(403), css('green')) },
  { '/a.css': when('accept-encoding', /\bbr\b/, packed('red'), css('green')) },
  { '/a.css': when('accept-encoding', /\bbr\b/, packed('green'), css('green')) },
  { '/a.css': when('sec-fetch-dest', /style/, css('red'), css('green')) },
  { '/a.css': when('cookie', /user=ann/, css('red'), css('green')) },
  { '/api': when('origin', /./, withStatus(403), data('9')) },
  { '/api': when('sec-fetch-site', /site/, data('8'), data('9')) },
  { '/api': when('cookie', /./, data('9'), data('7')) },
  { '/api': data('9', 'http://other.test') },
  { '/data': withStatus(200, 'Gone', { 'content-type': 'text/plain' }) },
];

test(
  'for seeded changes, the verdicts with the cache on and off are equal',
  { timeout: ROUNDS * 30_000 },
  async () => {
    const handlers = {};
    const [server, api] = [await serve(handlers), await serve(handlers)];
    const styled = page('<h1>Hello</h1>', '<link rel="stylesheet" href="/a.css">');
    const fetching = page(
      `Price: <script>fetch('${api.url}/api').then((r) => r.text()).catch(() => 'failed').then((t) => document.body.append(t))</script>`,
    );
    const reset = (...changes) =>
      Object.assign(
        handlers,
        {
          '/styled': styled,
          '/also-styled': styled,
          '/data': fetching,
          '/a.css': css('green'),
          '/api': data('9'),
        },
        ...changes,
      );
    const auth = { storageState: { cookies: [{ name: 'user', value: 'ann', domain: '127.0.0.1' }] } };
    const config = { baseUrl: server.url, routes: ROUTES, auth, concurrency: 1 };
    const cached = await openWarmSite({ ...config, cache: true });
    const uncached = await openWarmSite(config, cached.home);
    reset();
    await cached.run();

    // Each round has a change of either server, and the first rounds have every change once.
    const [ofStyles, ofData] = [CHANGES.slice(0, 7), CHANGES.slice(7)].map((changes, seed) => [
      ...fc.sample(fc.shuffledSubarray(changes, { minLength: changes.length }), { seed, numRuns: 1 })[0],
      ...fc.sample(fc.constantFrom({}, ...changes), { seed, numRuns: ROUNDS }),
    ]);
    let failures = 0;
    for (let round = 0; round < ROUNDS; round++) {
      reset();
      await cached.run('none');
      expect((await cached.run('none')).summary.reused).toBe(ROUTES.length);
      reset(ofStyles[round], ofData[round]);
      const [withCache, without] = [await cached.run('none'), await uncached.run('none')];
      expect(statusesOf(withCache), `round ${round}`).toEqual(statusesOf(without));
      failures += without.summary.regressions;
    }
    expect(failures).toBeGreaterThan(ROUNDS);
  },
);
