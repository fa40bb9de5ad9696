import { describe, expect, test } from 'vitest';
import { bitmap, fromPng, paint, toPng } from '../support/images.js';
import { openSite, statusesOf, takeOutput } from '../support/pipeline.js';
import { configOf, project, RECOLOURED } from '../support/project.js';
import { page, serve, withStatus } from '../support/server.js';

test('hooks run in order, once, across route tests and specs, and afterCompare decides the tests', async () => {
  const site = project({
    'routeproof.config.ts': configOf(
      "plugins: [logging('a'), logging('b'), { name: 'lenient', afterCompare: (diffs) => diffs.map((diff) => ({ ...diff, status: diff.status === 'regression' ? 'changed' : diff.status })) }]",
      `import fs from 'node:fs';
      const hooks = ['setup', 'beforeDiscover', 'afterDiscover', 'beforeRender', 'afterRender', 'afterCompare', 'afterRun', 'teardown'];
      const logging = (name) => ({ name, ...Object.fromEntries(hooks.map((hook) => [hook, (first) => void fs.appendFileSync('log', name + ':' + hook + (first?.length ?? first?.summary?.total ?? '') + ' ')])) });`,
    ),
    'z.test.ts':
      "import { expect, test } from 'vitest'; test('own', () => expect('/').toMatchBaseline('own'));",
  });
  await site.passes('vitest run --no-file-parallelism');
  const both = (...hooks) => hooks.map((hook) => `a:${hook} b:${hook} `).join('');
  const log = site.read('log');
  expect(log.startsWith(both('setup', 'beforeDiscover', 'afterDiscover2', 'beforeRender'))).toBe(true);
  expect(log).toContain(both('afterRender2', 'afterCompare2'));
  expect(log).toContain(both('afterRender1', 'afterCompare1'));
  expect(log.endsWith(`${both('afterRun3')}b:teardown a:teardown `)).toBe(true);
  expect(log.trim().split(' ')).toHaveLength(20);

  site.write(RECOLOURED);
  await site.passes('vitest run');
  expect(site.results().summary).toMatchObject({ regressions: 0, warnings: 1 });
});

test('a suppressed render error is a skipped test, and a throwing afterRun fails the run', async () => {
  const plugin =
    "{ name: 'quiet', onError: (error, stage) => stage === 'render', afterRun() { throw new Error('Boom') } }";
  const site = project({
    'routeproof.config.ts': configOf(`routes: ['/', '/missing'], plugins: [${plugin}]`),
  });
  const { output } = await site.fails('vitest run --reporter=verbose');
  expect(output).toMatch(/Tests +1 passed \| 1 skipped/);
  expect(output).toContain('status 404');
  expect(output).toContain('Plugin "quiet" failed in afterRun: Boom');
});

describe('in the pipeline', async () => {
  const server = await serve({
    '/a': page('A<script>console.error("Careful")</script>'),
    '/b': page('B'),
    '/broken': withStatus(500, 'No'),
  });
  const open = (...plugins) => openSite({ baseUrl: server.url, routes: ['/a'], plugins });
  const boom = () => {
    throw new Error('Boom');
  };

  test("each hook gets the previous one's return, and the tests follow from the last", async () => {
    const seen = [];
    const site = await open(
      {
        name: 'first',
        setup: ({ metadata }) => metadata.set('shared', 1),
        beforeDiscover: (config) => ({ ...config, routes: ['/b'] }),
        afterDiscover: (routes) => [...routes, { path: '/a' }, { path: '/broken' }],
        beforeRender: ({ routes, config }) => ({
          routes: routes.slice(0, 2),
          config: { ...config, viewports: [320] },
        }),
      },
      {
        name: 'second',
        beforeRender: ({ routes }) => void seen.push(routes.map(({ path }) => path)),
        afterRender: (shots, { metadata }) => void seen.push(metadata.get('shared'), { ...shots[1] }),
        afterRun: ({ timing }) => void (timing.ai += 7),
      },
    );
    const results = await site.run();
    expect(results.diffs.map(({ route, viewport }) => `${route.path} ${viewport}`)).toEqual([
      '/a 320',
      '/b 320',
    ]);
    expect(results.timing.ai).toBe(7);
    expect(seen).toMatchObject([
      ['/b', '/a'],
      1,
      {
        route: { path: '/a' },
        viewport: 320,
        browser: 'chromium',
        consoleErrors: ['Careful'],
        domSnapshot: expect.stringContaining('<body>A'),
      },
    ]);
    expect(fromPng(seen[2].buffer).width).toBe(320);
  });

  test('the screenshot that afterRender returns is the one that is saved and compared', async () => {
    let color = [1, 1, 1];
    const site = await open({
      name: 'painter',
      afterRender: (shots) =>
        shots.map((shot) => ({
          ...shot,
          buffer: toPng(paint(bitmap(50, 50), { x: 0, y: 0, width: 9, height: 9 }, color)),
        })),
    });
    expect((await site.check('/a')).baseline().width).toBe(50);
    expect((await site.check('/a')).status).toBe('pass');
    color = [99, 1, 1];
    expect((await site.check('/a')).status).toBe('regression');
  });

  test('a throwing setup aborts, and tears down what was set up, in reverse and past a throwing teardown', async () => {
    const order = [];
    const tearing = (name, teardown) => ({ name, teardown: () => (order.push(name), teardown?.()) });
    await expect(
      open(tearing('a'), tearing('b', boom), { ...tearing('c'), setup: boom }, tearing('d')),
    ).rejects.toThrow('Plugin "c" failed in setup: Boom');
    expect(order).toEqual(['b', 'a']);
    expect(takeOutput()).toContain('Plugin "b" failed in teardown: Boom');
  });

  test('two plugins with one name are an error', () =>
    expect(open({ name: 'a' }, { name: 'a' })).rejects.toThrow('two plugins are named "a"'));

  test("a plugin's config is validated again", async () => {
    const site = await open({ name: 'typo', beforeDiscover: (config) => ({ ...config, viewport: [1] }) });
    await expect(site.run()).rejects.toThrow(/"typo" failed in beforeDiscover[^]*Did you mean "viewports"/);
  });

  test('a throwing afterCompare goes to onError, fails the tests and saves nothing', async () => {
    const errors = [];
    const site = await open({
      name: 'bad',
      afterCompare: boom,
      onError: (error, stage) => void errors.push(`${stage}: ${error.message}`),
    });
    expect(statusesOf(await site.run())).toEqual({ '/a': 'error' });
    expect(errors).toEqual(['compare: Plugin "bad" failed in afterCompare: Boom']);
    expect((await site.check('/a')).baseline).toThrow('ENOENT');
  });

  test('a result that a plugin drops is skipped, not passed', async () => {
    const results = await (await open({ name: 'drop', afterCompare: () => [] })).run();
    expect([results.summary.passed, results.skipped.length]).toEqual([0, 1]);
  });
});
