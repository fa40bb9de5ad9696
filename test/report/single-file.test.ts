import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { singleFileReport } from '../../src/report/single-file.js';
import { newPage } from '../support/browser.js';
import { BLUE, solidPng } from '../support/images.js';
import { project } from '../support/project.js';
import { noisePng, outputFiles, regression, resultsOf, verdict } from '../support/results.js';
import { folderWith } from '../support/folders.js';

const added = verdict('/added', { status: 'new', images: { current: 'report/images/added.png' } });
const results = resultsOf([added, regression('/one', 'first'), regression('/two', 'second')]);
/** Each full image takes about 88 kB of the file. */
const files = outputFiles(results, (name) => (name.includes('crop') ? solidPng(BLUE) : noisePng()));
const embedded = (html) => Object.keys(JSON.parse(/id="data">(.*?)<\/script>/.exec(html)[1]).images.places);

async function open(file) {
  const page = await newPage({ offline: true });
  const requests = [];
  page.on('request', (request) => requests.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  const widths = (selector) => () =>
    page.locator(selector).evaluateAll((images) => images.map(({ naturalWidth }) => naturalWidth));
  return { page, widths, fetched: () => requests.filter((url) => !url.startsWith('data:')) };
}

test('the file shows crops and screenshots with nothing beside it, and needs no config', async () => {
  const site = project({}, { base: {} });
  const artifact = folderWith(files);
  const { stdout } = await site.passes([
    'routeproof',
    'report',
    '--single-file=out/r.html',
    '--from',
    artifact,
  ]);
  expect(stdout).toMatch(/^Wrote out\/r\.html \(0\.\d\d MB\)/);
  const { page, widths, fetched } = await open(`${site.home}/out/r.html`);
  await expect.poll(widths('.viewer img')).toEqual([128, 128]);
  await expect.poll(widths('.crop img')).toEqual([40, 40]);
  await page.keyboard.press('o');
  await expect.poll(widths('.overview .crop img')).toEqual([40, 40, 40, 40]);
  expect(fetched()).toHaveLength(1);

  const wrong = await site.fails('routeproof report --single-file r.html --max-size 5MB');
  expect(wrong).toMatchObject({ code: 2, output: expect.stringContaining('not "5MB"') });
});

test('past its limit it keeps crops, then failures, and says what it left out', async () => {
  const folder = folderWith(files);
  const whole = await singleFileReport(results, folder);
  const megabytes = (Buffer.byteLength(whole.html) - 320_000) / 1e6;
  const { html, notices } = await singleFileReport(results, folder, megabytes);
  expect([whole.notices, Buffer.byteLength(html) <= megabytes * 1e6]).toEqual([[], true]);
  expect(embedded(html).map((name) => /images\/([a-z]+)/.exec(name)[1])).toEqual([
    ...Array(4).fill('crop'),
    ...Array(3).fill('one'),
  ]);
  expect(notices).toEqual([
    expect.stringContaining('leaves out the images of 2 screenshots (/two, /added).'),
  ]);

  fs.writeFileSync(`${folder}/small.html`, html);
  const { page, widths } = await open(`${folder}/small.html`);
  await page.getByText(notices[0]).waitFor();
  await page.keyboard.press('j');
  await page.getByText('This file leaves these images out').waitFor();
  await expect.poll(widths('.crop img')).toEqual([40, 40]);
});

test('long lists give way to images, and a limit that nothing fits is an error', async () => {
  const unseen = Array(9000).fill({ selector: 'p', text: 'Hidden '.repeat(12), reason: 'clipped' });
  const long = { ...results, diffs: results.diffs.map((one) => ({ ...one, unseen })) };
  const { html, notices } = await singleFileReport(long, folderWith(files), 1);
  expect([embedded(html).length, notices]).toEqual([11, [expect.stringContaining('leaves out the lists')]]);
  await expect(singleFileReport(results, folderWith(files), 0.01)).rejects.toThrow(
    'Raise it with --max-size',
  );
});

test('an absent image is told, and one that is damaged or outside the folder is refused', async () => {
  const folder = folderWith(files);
  fs.rmSync(`${folder}/${added.images.current}`);
  expect((await singleFileReport(results, folder)).notices).toEqual([
    "The run's output folder lacks the images of 1 screenshot (/added).",
  ]);
  fs.writeFileSync(`${folder}/${added.images.current}`, 'text');
  await expect(singleFileReport(results, folder)).rejects.toThrow('added.png: it is not a PNG');
  const outside = resultsOf([{ ...added, images: { current: '../private.png' } }]);
  await expect(singleFileReport(outside, folder)).rejects.toThrow('not in their report/images folder');
});
