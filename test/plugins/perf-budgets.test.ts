import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { perfBudgetsPlugin } from '../../src/plugins/index.js';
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
