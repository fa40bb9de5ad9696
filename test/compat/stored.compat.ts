// What a release stored is read by today's code, in the same folder, as after an upgrade.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { json } from 'node:stream/consumers';
import { beforeAll, describe, expect, inject, test } from 'vitest';
import { filesIn, folderWith, ROOT } from '../support/folders.js';
import { fromPng } from '../support/images.js';
import { project } from '../support/project.js';
import { page, serve } from '../support/server.js';
import { fieldsOf } from './fields.js';
import { install } from './install.js';
import { CAUSE, changesOf, DESIGN, filesOf, LONGER_NEWS, PICTURES } from './recorded-project.js';

const NO_CACHE = { ROUTEPROOF_CACHE: '0' };
const HISTORY = '.routeproof/monitor/history.json';
const VITEST = 'vitest run --reporter=default --reporter=json --outputFile=tests.json';
const JEST = 'jest --json --outputFile=tests.json';

const hashOf = (bytes) => createHash('sha256').update(bytes).digest('hex');
const copy = (from, to) =>
  fs.cpSync(from, to, { recursive: true, filter: (file) => path.basename(file) !== 'node_modules' });
const byId = ({ diffs }, pick) => Object.fromEntries(diffs.map((diff) => [diff.id, pick(diff)]));
const failuresOf = ({ diffs }) => diffs.filter(({ status }) => status === 'regression');

describe.for(inject('releases'))('what $version stored', ({ version, root }) => {
  const site = project({}, { base: {}, link: false });
  const saved = folderWith();
  const released = {};
  const alerts = [];
  let server;
  let isWebhookDown;

  const at = (name) => path.join(site.home, name);
  const stateOf = (folder) =>
    Object.fromEntries(
      filesIn(at(folder)).map((name) => {
        const file = at(`${folder}/${name}`);
        return [name, { hash: hashOf(fs.readFileSync(file)), mtime: fs.statSync(file).mtimeMs }];
      }),
    );
  const testNames = () =>
    JSON.parse(site.read('tests.json'))
      .testResults.flatMap(({ assertionResults }) =>
        assertionResults.map(({ ancestorTitles, title }) => [...ancestorTitles, title].join(' > ')),
      )
      .sort();
  const showLive = (text) => (server.handlers['/live'] = page(text));

  /** Puts the project back as the release left it after its `passed` or its `failed` run, and upgrades it. */
  function upgrade(run) {
    for (const name of fs.readdirSync(site.home)) site.remove(name);
    copy(path.join(saved, run), site.home);
    install(site, ROOT);
    showLive(run === 'passed' ? 'Open' : 'Closed');
    alerts.length = server.requests.length = 0;
  }

  beforeAll(async () => {
    server = await serve({
      '/v1/files/KEY': JSON.stringify({
        document: {
          children: [{ type: 'CANVAS', children: [{ id: '1:1', name: 'Design', type: 'FRAME' }] }],
        },
      }),
      '/v1/images/KEY': () => JSON.stringify({ images: { '1:1': `${server.url}/design.png`, '9:9': null } }),
      '/design.png': DESIGN,
      '/webhook': async (request, response) => {
        if (isWebhookDown) response.statusCode = 400;
        else alerts.push(await json(request));
        return '';
      },
    });
    const urls = { live: `${server.url}/live`, webhook: `${server.url}/webhook`, figma: server.url };
    site.write(filesOf(urls));
    install(site, root);

    showLive('Open');
    await site.passes(VITEST, { env: { FIGMA_ACCESS_TOKEN: 'token-for-the-stand-in' } });
    released.vitest = testNames();
    await site.passes(`${JEST} --ci`);
    released.jest = testNames();
    expect(site.baselines()).toHaveLength(PICTURES);
    expect(filesIn(at('.routeproof/cache'))).not.toEqual([]);
    copy(site.home, path.join(saved, 'passed'));

    site.write(changesOf(urls));
    showLive('Closed');
    isWebhookDown = true;
    await site.fails('vitest run');
    released.failed = site.results();
    expect(
      failuresOf(released.failed)
        .map(({ route }) => route.path)
        .sort(),
    ).toEqual(['/about.html', urls.live]);
    copy(site.home, path.join(saved, 'failed'));

    for (const shard of [1, 2]) {
      await site.start(`vitest run --shard=${shard}/2 -t about|tall|shell`).ended;
      copy(at('.routeproof'), path.join(saved, `shards/${shard}`));
    }
    isWebhookDown = false;
  });

  test.for([
    ['with the cache off', VITEST, NO_CACHE],
    ["with the release's cache", VITEST, {}],
    ['in CI', VITEST, { CI: 'true' }],
    ['under Jest', `${JEST} --ci`, NO_CACHE],
  ])('its baselines pass untouched %s, in tests of the same names', async ([, line, env]) => {
    upgrade('passed');
    const before = stateOf('__baselines__');
    await site.passes(line, { env });
    const [runner] = line.split(' ');
    const { diffs, obsolete } = site.results();
    expect(diffs.filter(({ status, diffPercentage }) => status !== 'pass' || diffPercentage > 0)).toEqual([]);
    expect(stateOf('__baselines__')).toEqual(before);
    expect(testNames()).toEqual(released[runner]);
    // Jest's spec lacks the screenshot that is known by its file and test.
    if (runner === 'vitest') expect([diffs.length, obsolete]).toEqual([PICTURES, []]);
    else expect(diffs).toHaveLength(PICTURES - 1);
  });

  test('-u adds off-screen content to its baselines that need it, keeps their pixels, and leaves the others alone', async () => {
    upgrade('passed');
    const pixelsOf = (name) => hashOf(fromPng(fs.readFileSync(at(`__baselines__/${name}`))).data);
    const [before, pixels] = [stateOf('__baselines__'), site.baselines().map(pixelsOf)];
    await site.passes('vitest run -u');
    expect(site.baselines().map(pixelsOf)).toEqual(pixels);
    const [after, { diffs }] = [stateOf('__baselines__'), site.results()];
    // Only the baselines of 1.0.0 lack a survey.
    const statuses = version === '1.0.0' ? ['pass', 'new'] : ['pass'];
    expect(new Set(diffs.map(({ status }) => status))).toEqual(new Set(statuses));
    for (const { id } of diffs.filter(({ status }) => status === 'pass'))
      expect(after[path.join(process.platform, id)]).toEqual(before[path.join(process.platform, id)]);
    await site.passes('vitest run', { env: { CI: 'true', ...NO_CACHE } });
    expect(site.results()).toMatchObject({ summary: { passed: PICTURES }, notices: [] });
  });

  test('its baselines explain a change and size a mask, and results.json keeps its fields', async () => {
    upgrade('failed');
    site.write(LONGER_NEWS);
    const before = stateOf('__baselines__');
    expect((await site.fails('vitest run')).output).toContain(CAUSE);
    const results = site.results();
    expect(byId(results, ({ status }) => status)).toEqual(byId(released.failed, ({ status }) => status));
    expect(stateOf('__baselines__')).toEqual(before);
    const fields = new Set(fieldsOf(results));
    expect(fieldsOf(released.failed).filter((field) => !fields.has(field))).toEqual([]);
  });

  test.for([
    ['in its place', ''],
    ['as an artifact', ' --from artifact'],
  ])("its failed run's report is approved %s", async ([, from]) => {
    upgrade('failed');
    if (from) fs.renameSync(at('.routeproof'), at('artifact'));
    const expected = stateOf('__baselines__');
    for (const { candidate, images } of failuresOf(released.failed)) {
      const hash = hashOf(fs.readFileSync(path.join(saved, 'failed/.routeproof', images.current)));
      expected[candidate.file] = { hash, mtime: expect.any(Number) };
    }
    await site.passes(`routeproof approve${from}`);
    expect(stateOf('__baselines__')).toEqual(expected);
    if (from) return;
    await site.passes('vitest run -t about|live', { env: { CI: 'true', ...NO_CACHE } });
    expect(site.results().summary).toMatchObject({ total: 2, passed: 2 });
  });

  test("its failed run's report is served, with the images", async () => {
    upgrade('failed');
    const running = site.start('routeproof report');
    try {
      await running.sees(/http:\S+\s/);
      const [url] = /http:\S+/.exec(running.output);
      expect(await (await fetch(url)).text()).toContain('#3b82f6');
      for (const image of failuresOf(released.failed).flatMap(({ images }) => Object.values(images))) {
        const response = await fetch(new URL(path.posix.relative('report', image), url));
        expect(hashOf(Buffer.from(await response.arrayBuffer()))).toBe(stateOf('.routeproof')[image].hash);
      }
    } finally {
      await running.interrupt();
    }
  });

  test('the baseline that it found obsolete is pruned, and no other', async () => {
    upgrade('failed');
    const kept = Object.entries(stateOf('__baselines__')).filter(([name]) => !name.includes('/old-html-'));
    await site.passes('routeproof prune');
    expect(kept).toHaveLength(PICTURES - 1);
    expect(Object.entries(stateOf('__baselines__'))).toEqual(kept);
  });

  test('its shards are merged', async () => {
    upgrade('failed');
    await site.passes(['routeproof', 'merge', path.join(saved, 'shards')]);
    expect(site.results().summary).toMatchObject({ total: 3, passed: 2, regressions: 1 });
    expect(site.read('.routeproof/summary.md')).toContain('#3b82f6');
  });

  test("the monitor's history goes on, and the alert that waited in it is delivered", async () => {
    upgrade('failed');
    const [[url, checks]] = Object.entries(JSON.parse(site.read(HISTORY)).checks);
    expect(checks.map(({ state }) => state)).toEqual(['ok', 'ok', 'changed']);
    showLive('Open');
    await site.passes('routeproof monitor --once');
    expect(JSON.parse(site.read(HISTORY)).checks[url]).toMatchObject([...checks, { state: 'ok' }]);
    expect(alerts).toMatchObject([
      { event: 'changed', url, time: checks[2].time, detail: checks[2].detail },
      { event: 'recovered', url },
    ]);
  });

  test('its Figma index and exports are used, with no token and no request', async () => {
    upgrade('passed');
    const before = stateOf('__figma__');
    await site.passes('vitest run -t design', { env: { FIGMA_ACCESS_TOKEN: '', ...NO_CACHE } });
    expect(site.results().diffs[0].findings.filter(({ plugin }) => plugin === 'figma')).toMatchObject([
      { level: 'info', message: expect.stringContaining('"Design"') },
      { level: 'warning', message: expect.stringContaining('could not render') },
    ]);
    expect(server.requests.filter(({ url }) => /^\/(v1|design)/.test(url))).toEqual([]);
    expect(stateOf('__figma__')).toEqual(before);
  });
});
