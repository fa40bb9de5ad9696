import { expect, test } from 'vitest';
import { figmaPlugin, monitorPlugin } from '../../src/plugins/index.js';
import { filesIn, folderWith } from '../support/folders.js';
import { bitmap, BLUE, paint, RED, toPng } from '../support/images.js';
import { openSite, takeOutput } from '../support/pipeline.js';
import { configOf, project } from '../support/project.js';
import { page, serve, withStatus } from '../support/server.js';
import { box } from '../support/two-sided.js';

const TOKEN = 'figd_very-secret-token';
const PAGE = page(box(RED, 'width:50vw;height:100px'));
const design = (color, scale = 1) =>
  toPng(
    paint(bitmap(500 * scale, 200 * scale), { x: 0, y: 0, width: 250 * scale, height: 100 * scale }, color),
  );

/** Answers as Figma's REST API does. Images are on a second host. */
async function standIn() {
  const cdn = await serve({ '/1:1': design(RED), '/1:2': design(BLUE), '/1:1@2': design(RED, 2) });
  const frames = [
    { id: '1:1', name: 'Home', type: 'FRAME' },
    { type: 'SECTION', children: [{ id: '1:2', name: 'About us', type: 'FRAME' }] },
  ];
  const api = await serve({
    '/v1/files/KEY': JSON.stringify({ document: { children: [{ type: 'CANVAS', children: frames }] } }),
    '/v1/images/KEY': (request) => {
      const { ids, scale } = Object.fromEntries(new URL(request.url, cdn.url).searchParams);
      const urlOf = (id) => (cdn.handlers[`/${id}`] ? `${cdn.url}/${id}${scale === '2' ? '@2' : ''}` : null);
      return JSON.stringify({
        err: null,
        images: Object.fromEntries(ids.split(',').map((id) => [id, urlOf(id)])),
      });
    },
  });
  return { api, cdn };
}

test('through Vitest: frames are matched by name, compared at their own width, and fetched once', async () => {
  const { api, cdn } = await standIn();
  const configWith = (options) =>
    configOf(
      `plugins: [figmaPlugin({ fileKey: 'KEY', apiUrl: '${api.url}', ${options} })]`,
      "import { figmaPlugin } from 'routeproof/plugins';",
    );
  const site = project({
    'routeproof.config.ts': configWith(''),
    'site/index.html': PAGE,
    'site/about-us.html': PAGE,
  });
  const { output } = await site.passes('vitest run', { env: { FIGMA_ACCESS_TOKEN: TOKEN } });
  expect(output).toContain('At 500px the page differs from the Figma frame "About us": 25.00%');
  expect(site.results().diffs.map(({ findings }) => findings?.[0].level)).toEqual([
    'info',
    'warning',
    undefined,
  ]);
  expect(
    filesIn(`${site.home}/.routeproof/report/images`).filter((name) => name.includes('finding')),
  ).toHaveLength(5);
  expect(
    api.requests.map(({ url, headers }) => `${decodeURIComponent(url)} ${headers['x-figma-token']}`),
  ).toEqual([
    `/v1/files/KEY?depth=3 ${TOKEN}`,
    `/v1/images/KEY?ids=1:1,1:2&format=png&scale=1&use_absolute_bounds=true ${TOKEN}`,
  ]);
  expect(
    JSON.stringify(cdn.requests) +
      output +
      site.read('.routeproof/results.json') +
      site.read('.routeproof/report/index.html'),
  ).not.toContain(TOKEN);

  site.write({ 'routeproof.config.ts': configWith('failOnMismatch: true') });
  expect((await site.fails('vitest run')).output).toMatch(/Tests +1 failed \| 2 passed/);
  expect(api.requests).toHaveLength(2);
  cdn.handlers['/1:2'] = design(RED);
  await site.passes('vitest run', { env: { FIGMA_ACCESS_TOKEN: TOKEN, FIGMA_REFRESH: '1' } });
});

async function findingsWith(options, breakApi = () => undefined) {
  const { api, cdn } = await standIn();
  breakApi(api.handlers, cdn.handlers);
  const plugins = [figmaPlugin({ fileKey: 'KEY', apiUrl: api.url, accessToken: TOKEN, ...options })];
  const site = await openSite({ baseUrl: (await serve({ '/a': PAGE })).url, routes: ['/a'], plugins });
  const { findings } = await site.check('/a');
  return { site, api, messages: findings.map(({ level, message }) => `${level}: ${message}`) };
}

test('pages takes an id, a link or a name, at any scale', async () => {
  const { messages } = await findingsWith({
    scale: 2,
    pages: { '/a': ['1-1', 'https://www.figma.com/design/KEY/x?node-id=1-1&t=a', 'home', 'Missing'] },
  });
  expect(messages).toEqual([
    ...Array(3).fill(expect.stringMatching(/^info: At 500px the page matches/)),
    expect.stringMatching(/^warning: .*no frame of that name/),
  ]);
});

test('what is clear in a frame is laid on white', async () => {
  const unfilled = paint(bitmap(500, 200, [0, 0, 0]), { x: 0, y: 0, width: 250, height: 100 }, RED);
  // Around the red box, it is black that is clear or nearly so.
  for (let at = 0; at < unfilled.data.length; at += 4)
    if (unfilled.data[at] === 0) unfilled.data[at + 3] = at % 8 ? 0 : 4;
  const { messages } = await findingsWith({ pages: { '/a': ['1:1', '1:2'] }, tolerance: 0 }, (_, images) => {
    images['/1:1'] = toPng(unfilled);
    images['/1:2'] = toPng({ ...unfilled, data: Buffer.alloc(500 * 200 * 4) });
  });
  expect(messages).toEqual([
    expect.stringMatching(/^info: .* 0\.00% of/),
    expect.stringMatching(/^warning: .* 25\.00% of/),
  ]);
});

test('the monitor reports no outage for a page of the site that it leaves out, nor for a mismatch', async () => {
  const [{ api }, live] = await Promise.all([standIn(), serve({ '/': PAGE })]);
  const pages = { '/about': '1:1', [live.url]: '1:2' };
  const plugins = [
    monitorPlugin({ urls: [live.url] }),
    figmaPlugin({ fileKey: 'KEY', apiUrl: api.url, accessToken: TOKEN, pages, failOnMismatch: true }),
  ];
  const site = await openSite(
    { serve: { dir: 'site' }, plugins },
    folderWith({ 'site/about.html': PAGE }),
    'monitor',
  );
  takeOutput();
  const { diffs, errors } = await site.run();
  expect([diffs, errors]).toMatchObject([[{ status: 'new', findings: [{ level: 'warning' }] }], []]);
  expect(takeOutput()).not.toContain('not among the routes');
});

test('a null image is reported, and is not asked for again', async () => {
  const { site, api, messages } = await findingsWith({ pages: { '/a': '9:9' } });
  expect(messages).toEqual([expect.stringMatching(/^warning: Not compared .*could not render/)]);
  expect([(await site.check('/a')).findings.length, api.requests.length]).toEqual([1, 1]);
});

test.for([
  [withStatus(403, `{"err":"Invalid token ${TOKEN}"}`), /status 403.*file_content:read/, 1],
  [withStatus(429, '', { 'retry-after': '400000' }), /status 429.*wait 400000 s/, 1],
  [withStatus(429, '', { 'retry-after': '0' }), /status 429/, 3],
])('%#: a refusal is reported, after bounded retries', async ([refusal, message, asked]) => {
  const { api, messages } = await findingsWith(
    { pages: { '/a': '1:1' }, failOnMismatch: true },
    (handlers) => (handlers['/v1/images/KEY'] = refusal),
  );
  expect([messages, api.requests.length]).toEqual([
    [expect.stringMatching(new RegExp(`^error: .*${message.source}`))],
    asked,
  ]);
});

test('bad options are refused', () =>
  expect(() => figmaPlugin({ fileKey: 'KEY', tolerence: 1 })).toThrow('Did you mean "tolerance"?'));
