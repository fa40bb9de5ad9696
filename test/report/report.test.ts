import fs from 'node:fs';
import { get } from 'node:http';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { htmlReport } from '../../src/report/html.js';
import { markdownSummary } from '../../src/report/markdown.js';
import { newPage } from '../support/browser.js';
import { folderWith } from '../support/folders.js';
import { configOf, project, RECOLOURED, TWO_PAGES } from '../support/project.js';
import { page as pageOf } from '../support/server.js';

const EVIL = '<img src=x onerror=window.ran=1>';
const evilPage = (text) =>
  pageOf(`<p>${text.replaceAll('<', '&lt;')}</p><div style="height:3000px"></div><p>${text.length}</p>`);
const site = project({
  'routeproof.config.ts': configOf(
    "extraRoutes: ['/missing'], plugins: [{ name: 'finder', afterCompare: (diffs) => void diffs.find(({ route }) => route.path === '/').findings.push({ plugin: 'finder', level: 'warning', message: 'Looks odd' }) }]",
  ),
  'site/copy.html': TWO_PAGES['site/about.html'],
  [`site/${EVIL}.html`]: evilPage('Before'),
});
let failure;
let served;

beforeAll(async () => {
  await site.fails('vitest run');
  site.write({ ...RECOLOURED, [`site/${EVIL}.html`]: evilPage(`</script>${EVIL} | \`@team\``) });
  failure = await site.fails('vitest run', { env: { GITHUB_STEP_SUMMARY: `${site.home}/step.md` } });
});
afterAll(() => served?.interrupt());

async function openMoved(options) {
  const moved = folderWith();
  fs.cpSync(`${site.home}/.routeproof/report`, moved, { recursive: true });
  const page = await newPage({ offline: true, ...options });
  await page.goto(pathToFileURL(`${moved}/index.html`).href);
  return page;
}
const rows = (page) =>
  page
    .getByRole('list', { name: 'Screenshots' })
    .locator('.name')
    .allInnerTexts()
    .then((texts) => texts.map((text) => text.split('\n')[0]));
const imageWidths = (page) => () =>
  page
    .locator('.viewer img')
    .evaluateAll((images) => images.map(({ alt, naturalWidth }) => `${alt} ${naturalWidth}`));

test('one cause on many routes is one item, in the failure, the results and the Markdown', () => {
  expect(failure.output).toContain(
    'button.buy "Pay now": background-color #4e73df → #3b82f6; the same change on 2 routes',
  );
  expect(site.results().groups[0].routes).toEqual(['/about.html', '/copy.html']);
  const markdown = site.read('step.md');
  // The job's page could not reach the crops, which is all that the two differ in.
  const cropLines = site
    .results()
    .groups.map(({ crop }) => `\n\n  ![Before](${crop.before}) ![After](${crop.after})`);
  const summary = site.read('.routeproof/summary.md');
  expect(summary).toContain(cropLines[0]);
  expect(markdown.trim()).toBe(cropLines.reduce((text, line) => text.replace(line, ''), summary).trim());
  expect(markdown).toContain('→ #3b82f6` on 2 routes');
  expect(markdown.replace(/`[^`\n]*`/g, '')).not.toMatch(/img|@team|script/);
});

test('a moved report opens from disk with no network, in every view, and text stays text', async () => {
  const page = await openMoved();
  expect(await page.innerText('h1')).toBe(`/${EVIL}.html`);
  expect(await page.innerText('.changes')).toContain(`</script>${EVIL}`);
  for (const [key, expected] of [
    ['1', ['Baseline 400', 'Current 400']],
    ['2', ['Current 400', 'Baseline 400']],
    ['3', ['Baseline 400', 'Current 400']],
    ['4', ['Diff 400']],
  ]) {
    await page.keyboard.press(key);
    await expect.poll(imageWidths(page)).toEqual(expected);
  }
  await page.keyboard.press('p');
  await expect
    .poll(() => page.locator('main').evaluate(({ scrollTop }) => scrollTop), { timeout: 10_000 })
    .toBeGreaterThan(2000);
  expect([
    await page.evaluate(() => window.ran),
    await page.getByRole('button', { name: 'Approve' }).count(),
  ]).toEqual([undefined, 0]);
});

test('it filters and searches, shows errors and findings, and is light or dark', async () => {
  const page = await openMoved({ colorScheme: 'dark' });
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  expect(await background()).toBe('rgb(15, 18, 24)');
  await page.keyboard.press('t');
  expect(await background()).toBe('rgb(244, 245, 248)');

  for (const key of 'jjj') await page.keyboard.press(key);
  await page.getByText('It answered with status 404').waitFor();
  await page.keyboard.press('j');
  await page.getByText('Looks odd').waitFor();
  await page.getByRole('button', { name: 'Passed' }).first().click();
  await expect.poll(() => rows(page)).toEqual(['/']);
  await page.getByRole('button', { name: /^All/ }).click();
  await page.keyboard.type('/3b82f6 cop');
  await expect.poll(() => rows(page)).toEqual(['/copy.html']);
});

test('with 2,000 results it draws only the rows in view, and the Markdown fits a comment', async () => {
  const results = site.results();
  results.diffs = Array.from({ length: 2000 }, (_, index) => ({
    ...results.diffs[1],
    id: `${index}`,
    route: { path: `/page-${index}` },
  }));
  const page = await newPage();
  await page.setContent(htmlReport(results));
  await page.locator('.verdicts').evaluate((list) => (list.scrollTop = list.scrollHeight));
  await expect.poll(async () => (await rows(page)).at(-1)).toBe('/page-1999');
  expect([(await rows(page)).length, markdownSummary(results).length < 65_536]).toEqual([60, true]);
});

test('routeproof report approves a group and a screenshot, for its own page only', async () => {
  served = site.start('routeproof report');
  await served.sees(/http:\S+/);
  const [url] = /http:\S+/.exec(served.output);
  const page = await newPage();
  await page.goto(url);

  const token = await page.evaluate(() => JSON.parse(document.getElementById('data').textContent).token);
  const body = JSON.stringify(site.results().diffs.map(({ id }) => id));
  const post = async (headers) => (await fetch(`${url}approve`, { method: 'POST', body, headers })).status;
  const statusOf = (path, headers) =>
    new Promise((resolve) =>
      get(url, { path, headers }, (response) => resolve(response.resume().statusCode)),
    );
  expect([
    await post({ origin: url.slice(0, -1) }),
    await post({ origin: 'http://elsewhere.test', 'x-routeproof-token': token }),
    await statusOf('/', { host: 'rebound.test:80' }),
    await statusOf('/images/..%2f..%2fresults.json'),
    site.results().summary.regressions,
  ]).toEqual([403, 403, 403, 404, 3]);

  await page.getByRole('button', { name: 'Approve all 2' }).click();
  await page.getByText('Approved 2 screenshots').waitFor();
  await page.getByRole('button', { name: 'Approve', exact: true }).click();
  await page.getByText('Approved 1 screenshot.').waitFor();
  await site.fails('vitest run');
  expect(site.results().summary).toMatchObject({ passed: 4, regressions: 0, errors: 1 });
});
