import fs from 'node:fs';
import { describe, test } from 'vitest';
import { isFailure } from '../../src/report/results.js';
import { openSite, openWarmSite, takeOutput } from '../support/pipeline.js';
import { page, serve, withStatus } from '../support/server.js';

const first = async (site, mode) => (await site.run(mode)).diffs[0];

describe.concurrent('failOn', () => {
  async function recorded(handlers, failOn) {
    const server = await serve(handlers);
    const config = { baseUrl: server.url, routes: ['/'] };
    const lenient = await openWarmSite(config);
    await lenient.run();
    return {
      handlers: server.handlers,
      lenient,
      strict: await openWarmSite({ ...config, failOn }, lenient.home),
    };
  }

  test('flaky: the first attempt is told, and fails only if asked', async ({ expect }) => {
    const html = page(
      "<p>Price: </p><script>fetch('/api').then((answer) => answer.text()).then((text) => document.body.append(text))</script>",
    );
    const { handlers, lenient, strict } = await recorded({ '/': html, '/api': '9' }, ['flaky']);
    let calls = 0;
    handlers['/api'] = (...args) => (++calls % 2 === 1 ? withStatus(500, 'error')(...args) : '9');
    const flaky = await first(lenient);
    expect([flaky.status, isFailure(flaky)]).toEqual(['flaky', false]);
    expect(flaky.warnings).toEqual([
      expect.stringMatching(/first attempt, it had GET \/api \(status 500\); it showed "error" for "9"/),
    ]);
    expect(fs.readFileSync(`${lenient.home}/.routeproof/summary.md`, 'utf8')).toMatch(
      /2 warnings[^]*status 500/,
    );
    const failed = await first(strict);
    expect([failed.status, isFailure(failed), failed.error]).toEqual([
      'flaky',
      true,
      expect.stringContaining('status 500'),
    ]);
  });

  test('changed: it fails until -u accepts it', async ({ expect }) => {
    const html = (text) => page(`Page<p style="opacity:0">${text}</p>`);
    const { handlers, strict } = await recorded({ '/': html('One') }, ['changed']);
    handlers['/'] = html('Two');
    expect(await first(strict)).toMatchObject({ status: 'changed', failsOn: 'changed' });
    expect(isFailure(await first(strict, 'all'))).toBe(false);
    expect((await first(strict)).status).toBe('pass');
  });

  test('errors: only those that the baseline did not have', async ({ expect }) => {
    const { handlers, lenient, strict } = await recorded(
      { '/': page('Buy<script>old()</script><script src="/app.js"></script>'), '/app.js': '' },
      ['errors'],
    );
    expect((await first(strict)).status).toBe('pass');
    handlers['/app.js'] = undefined;
    expect((await first(lenient)).status).toBe('pass');
    expect(fs.readFileSync(`${lenient.home}/.routeproof/summary.md`, 'utf8')).toContain(
      'could not load its script /app.js',
    );
    expect(await first(strict)).toMatchObject({
      status: 'regression',
      error: expect.stringMatching(/^Lost script \/app.js \(new since/),
    });
    handlers['/app.js'] = 'nope()';
    expect((await first(strict)).error).toMatch(/^Uncaught error: nope is not defined/);
    expect((await first(strict, 'all')).status).toBe('new');
    expect((await first(strict)).status).toBe('pass');
  });
});

test("a page's control characters reach neither the terminal nor the results", async ({ expect }) => {
  const server = await serve({
    '/': page(String.raw`Page<script>throw new Error('a\x1b]0;title\x07\x1b[2J\r\x9bb')</script>`),
  });
  const { diffs } = await (await openSite({ baseUrl: server.url, routes: ['/'] })).run();
  expect(diffs[0].warnings).toEqual(['Uncaught error on the page: a]0;title[2Jb']);
  expect(takeOutput()).toContain('a]0;title[2Jb');
});
