import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { perfBudgetsPlugin } from '../../src/plugins/index.js';
import { measure } from '../../src/plugins/perf/measure.js';
import { newPage } from '../support/browser.js';
import { openSite } from '../support/pipeline.js';
import { configOf, project } from '../support/project.js';
import { late, page, serve, withStatus } from '../support/server.js';

const block = (milliseconds) =>
  `for (const end = performance.now() + ${milliseconds}; performance.now() < end; );`;
const valueOf = ({ message }) => Number(/ is ([\d.]+)/.exec(message)[1]);

test("through Vitest: an exceeded budget fails that route's test, with metric, value and budget", async () => {
  const budgets = {
    '/late.html': { lcp: 1000 },
    '/shift.html': { cls: 0.1 },
    '/task.html': { tbt: 200 },
    '/heavy.html': { maxBundleSize: 100, maxPageWeight: 100, maxRequests: 1 },
  };
  const site = project({
    'routeproof.config.ts': configOf(
      `plugins: [perfBudgetsPlugin({ budgets: { cls: 0.5, maxBundleSize: 1 }, routes: ${JSON.stringify(budgets)} })]`,
      "import { perfBudgetsPlugin } from 'routeproof/plugins';",
    ),
    'site/late.html': page(
      `a<script>setTimeout(() => document.body.innerHTML += '<h1>A large headline, painted late</h1>', 1500)</script>`,
    ),
    'site/shift.html': page(
      `<div style="height:400px;background:gray">Moves</div><script>setTimeout(() => document.body.style.paddingTop = '300px', 1000)</script>`,
    ),
    'site/task.html': page(`Task<script>setTimeout(() => { ${block(400)} }, 300)</script>`),
    'site/heavy.html': page('Heavy<script src="/heavy.js"></script>'),
    'site/heavy.js': `//${randomBytes(100 * 1024).toString('hex')}`,
  });
  const { output } = await site.fails('vitest run');
  expect(output).toMatch(/Tests +4 failed \| 2 passed/);
  expect(output).toMatch(/lcp is \d{4,} ms, over its budget of 1000 ms/);
  const over = Object.fromEntries(
    site
      .results()
      .diffs.flatMap(({ findings }) =>
        findings
          .filter(({ level }) => level === 'error')
          .map((finding) => [finding.message.split(' ')[0], valueOf(finding)]),
      ),
  );
  expect(over).toMatchObject({
    maxRequests: 2,
    maxBundleSize: expect.closeTo(200, -0.5),
    maxPageWeight: expect.closeTo(201, -0.5),
    cls: expect.closeTo(0.4, 1),
  });
  expect([over.lcp >= 1500, over.tbt >= 340]).toEqual([true, true]);
});

async function findingsFor(handlers, options) {
  const server = await serve(handlers);
  const site = await openSite({
    baseUrl: server.url,
    routes: ['/page'],
    plugins: [perfBudgetsPlugin(options)],
  });
  return { server, ...(await site.check('/page')) };
}

test('FID and INP come from a real input that cannot navigate away', async () => {
  const body = page(`Slow<script>onclick = () => { ${block(300)} location.assign('/away') }</script>`);
  const { server, status, findings } = await findingsFor(
    { '/page': body },
    { budgets: { inp: 200, fid: 60_000 }, failOnBudgetExceeded: false },
  );
  expect([status, ...findings.map(({ level }) => level), valueOf(findings[0]) >= 296]).toEqual([
    'new',
    'warning',
    'info',
    true,
  ]);
  expect(server.requests.map(({ url }) => url)).not.toContain('/away');
});

test("or from the user's interact", async () => {
  const { error } = await findingsFor(
    { '/page': page(`<button onclick="${block(300)}">Go</button>`) },
    { budgets: { inp: 200 }, interact: (tab) => tab.getByRole('button').click() },
  );
  expect(error).toMatch(/^perf-budgets: inp is \d+ ms, over its budget of 200 ms/);
});

test('a budget that could not be measured is said to be so', async () => {
  const { findings } = await findingsFor(
    { '/page': page('<div style="height:9px;background:red"></div>') },
    { budgets: { lcp: 9000, inp: 9000 }, interact() {} },
  );
  expect(findings).toMatchObject(
    ['lcp', 'inp'].map((metric) => ({
      level: 'warning',
      message: expect.stringContaining(`${metric} could not be measured`),
    })),
  );
});

test('sizes are as transferred, and the first byte is timed', async () => {
  const handlers = {
    '/page': late(400, page('Text<script src="/packed.js"></script>')),
    '/packed.js': withStatus(200, gzipSync(' '.repeat(500_000)), { 'content-encoding': 'gzip' }),
  };
  const { findings } = await findingsFor(handlers, { budgets: { maxBundleSize: 5, ttfb: 300 } });
  expect(findings.map(({ level }) => level)).toEqual(['info', 'error']);
});

test('each metric agrees with a plain Playwright measurement of the same page', async () => {
  const server = await serve({
    '/': late(
      300,
      page(`<div style="height:200px;background:gray">Moves</div><script src="/a.js"></script><script>
        setTimeout(() => { ${block(900)} }, 300);
        const once = setInterval(() => { clearInterval(once); document.body.insertAdjacentHTML('afterbegin', '<h1 style="height:99px">A large, late headline</h1>') }, 2200);
        onpointerdown = () => { ${block(200)} }</script>`),
    ),
    '/a.js': `//${'x'.repeat(50 * 1024)}`,
  });
  const viewport = { width: 400, height: 300 };
  const plain = await newPage({ viewport });
  await plain.goto(server.url);
  await plain.waitForFunction(() => document.querySelector('h1'));
  await plain.waitForTimeout(500);
  const entriesOf = (type) =>
    plain.evaluate(
      (type) =>
        new Promise((resolve) =>
          new PerformanceObserver((list) =>
            resolve(list.getEntries().map((entry) => entry.toJSON())),
          ).observe({ type, buffered: true }),
        ),
      type,
    );
  const sum = (entries, valueIn) => entries.reduce((total, entry) => total + valueIn(entry), 0);
  const [[navigation], [script]] = [await entriesOf('navigation'), await entriesOf('resource')];
  const expected = {
    ttfb: navigation.responseStart,
    lcp: (await entriesOf('largest-contentful-paint')).at(-1).startTime,
    cls: sum(await entriesOf('layout-shift'), ({ value }) => value),
    tbt: sum(await entriesOf('longtask'), ({ duration }) => duration - 50),
    maxBundleSize: script.transferSize / 1024,
    maxPageWeight: (script.transferSize + navigation.transferSize) / 1024,
    maxRequests: 2,
  };
  await plain.mouse.click(200, 150);
  const [input] = await entriesOf('first-input');
  Object.assign(expected, { fid: input.processingStart - input.startTime, inp: input.duration });

  const measured = await measure(await newPage({ viewport }), {
    url: server.url,
    timeout: 30_000,
    input: true,
  });
  // Times differ from load to load on a busy machine, by far less than the 850 ms of the long task.
  const slack = { cls: 0.01, maxBundleSize: 1, maxPageWeight: 1, maxRequests: 0, lcp: 1500 };
  for (const [metric, value] of Object.entries(expected))
    expect(
      Math.abs(measured[metric] - value),
      `${metric}: ${measured[metric]}, not ${value}`,
    ).toBeLessThanOrEqual(slack[metric] ?? 700);
  for (const [metric, least] of Object.entries({ ttfb: 300, lcp: 2500, tbt: 845, inp: 196 }))
    expect(measured[metric], metric).toBeGreaterThanOrEqual(least);
});
