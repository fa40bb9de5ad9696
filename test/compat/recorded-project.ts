// The project that each release records. It holds only pages that the first release captures rightly.
import { bitmap, BLUE, paint, RED, solidPng, toPng } from '../support/images.js';
import { VITEST_CONFIG } from '../support/project.js';
import { page } from '../support/server.js';

const rows = (count) =>
  Array.from(
    { length: count },
    (_, row) => `<p style="margin:0;height:60px;background:hsl(${row * 25} 60% 85%)">Row ${row}</p>`,
  ).join('');
const masked = (words) =>
  page(
    `<div class="news" style="width:120px">${words}</div><p>Below the news</p><p style="position:absolute;margin:0;left:210px;top:10px;width:80px;height:20px;overflow:hidden">${words}</p>`,
  );
const about = (colour) =>
  page(
    '<h1>About</h1><button class="buy">Pay now</button>',
    `<style>.buy{border:0;background:${colour}}</style>`,
  );
const specOf = (head, more = '') => `${head}
  test('menu', async () => {
    const page = await visit('/menu.html');
    await page.getByText('Teas').click();
    await expect(page).toMatchBaseline('menu open');
    await expect(page.locator('details')).toMatchBaseline('menu alone');
  });
  test('bytes', () => expect(fs.readFileSync('site/logo.png')).toMatchBaseline('logo'));
  ${more}`;

/** The design of `/design.html`. */
export const DESIGN = toPng(paint(bitmap(500, 200), { x: 0, y: 0, width: 250, height: 100 }, RED));

const ROUTES = [
  {
    path: '/',
    viewport: [
      400,
      { width: 400, height: 300, colorScheme: 'dark' },
      { width: 320, height: 480, deviceScaleFactor: 2 },
    ],
  },
  '/about.html',
  '/tall.html',
  '/scrolling-area.html',
  '/app-shell.html',
  {
    path: '/masked.html',
    ignore: [{ selector: '.news' }, { rect: { x: 200, y: 0, width: 100, height: 40 } }],
  },
  '/お茶/чай.html',
  '/design.html',
];
/** Those of the routes above, of `/old.html`, of the monitored page, and of the specs. */
export const PICTURES = 10 + 1 + 1 + 4;

const configWith = ({ live, webhook, figma }, routes) => `
  import { figmaPlugin, monitorPlugin } from 'routeproof/plugins';
  export default {
    serve: { dir: 'site' },
    viewports: [400],
    routes: ${JSON.stringify(routes)},
    plugins: [
      // The monitor command drops the site, and the first release then cannot resolve Figma's pages.
      !process.argv.includes('monitor') && figmaPlugin({ fileKey: 'KEY', apiUrl: '${figma}', pages: { '/design.html': ['Design', '9:9'] } }),
      monitorPlugin({ urls: ['${live}'], alerts: { webhook: '${webhook}' } }),
    ].filter(Boolean),
  };`;

export const filesOf = (urls) => ({
  'routeproof.config.ts': configWith(urls, [...ROUTES, '/old.html']),
  'vitest.config.ts': VITEST_CONFIG.replace('plugins:', "test: { include: ['own.test.ts'] }, plugins:"),
  'jest.config.cjs':
    "module.exports = { preset: 'routeproof', cacheDirectory: '<rootDir>/node_modules/.cache', testPathIgnorePatterns: ['own.test.ts'] };",
  'own.test.ts': specOf(
    "import fs from 'node:fs'; import { expect, test } from 'vitest'; import { visit } from 'routeproof/test';",
    "test('known by its test', async () => expect(await visit('/menu.html')).toMatchBaseline());",
  ),
  'own.test.cjs': specOf("const fs = require('node:fs'); const { visit } = require('routeproof/test');"),
  'site/index.html': page(
    '<h1>Tea shop</h1><p>Some <b>bold</b>, <i>slanted</i> and <a href="/about.html">linked</a> text, which is long enough to wrap.</p><img src="/logo.png" alt="Logo"><p id="pinned"></p><script>pinned.append(new Date().toLocaleString(), " ", Math.random())</script>',
    '<style>@media (prefers-color-scheme:dark){body{background:#111;color:#eee}}</style>',
  ),
  'site/logo.png': solidPng(BLUE),
  'site/about.html': about('#4e73df'),
  'site/tall.html': page(
    `<header style="position:sticky;top:0;background:#333;color:#fff">Sticky</header>${rows(40)}<img loading="lazy" src="/logo.png">`,
  ),
  'site/scrolling-area.html': page(
    `<h1>Terms</h1><div style="height:150px;overflow:auto">${rows(10)}</div><p>After the terms</p>`,
  ),
  'site/app-shell.html': page(
    `<div style="display:flex;flex-direction:column;height:100vh"><header>Mail</header><main style="flex:1;overflow:auto">${rows(25)}</main><footer>Status</footer></div>`,
    '<style>html,body{height:100%;overflow:hidden}</style>',
  ),
  'site/masked.html': masked('News'),
  'site/お茶/чай.html': page('<h1>Чай</h1>'),
  'site/design.html': page(`<div style="width:50vw;height:100px;background:rgb(${RED})"></div>`),
  // Opening it moves a composited layer by a fraction of a pixel.
  'site/menu.html': page(
    '<details><summary>Teas</summary><p style="height:20.3px">Green and black</p></details><div style="will-change:opacity;padding-top:10.3px"><hr>Open daily</div>',
  ),
  'site/old.html': page('<h1>Soon gone</h1>'),
});

/** Passes only if the mask is held at the size that the baseline stores. */
export const LONGER_NEWS = { 'site/masked.html': masked('Other news, which takes several lines more') };

/** Recolours a button, and drops a route. */
export const changesOf = (urls) => ({
  'site/about.html': about('#3b82f6'),
  'routeproof.config.ts': configWith(urls, ROUTES),
});
export const CAUSE = 'background-color #4e73df → #3b82f6';
