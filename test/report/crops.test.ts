import fs from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, test, vi } from 'vitest';
import { BaselineStore } from '../../src/baselines/store.js';
import { crop } from '../../src/compare/crop.js';
import { approverOf } from '../../src/references/approve.js';
import { BaselineWriter } from '../../src/references/baselines/baseline-writer.js';
import { mergeShards } from '../../src/report/merge.js';
import { folderWith } from '../support/folders.js';
import { bitmap, BLUE, countPixels, css, fromPng, paint, RED, toPng } from '../support/images.js';
import { openSite, openWarmSite } from '../support/pipeline.js';
import { page, serve } from '../support/server.js';

const GREEN = [0, 160, 0];
const lines = (from, to) =>
  Array.from({ length: to - from }, (_, index) => `<p>Line ${from + index} of the page</p>`).join('');
const block = (name, color, width = 60) =>
  `<div class="${name}" style="width:${width}px;height:40px;background:${css(color)}"></div>`;
const pagesOf = (isAfter) => ({
  // The banner pushes all else down, so the swatch is not where it was.
  '/tall': page(
    `${isAfter ? '<header style="height:300px;background:#eee">Sale</header>' : ''}
     <main>${lines(0, 60)}${block('swatch', isAfter ? BLUE : RED)}${lines(60, 80)}
     ${isAfter ? '' : `<aside style="width:50px;height:40px;background:${css(GREEN)}"></aside>`}${lines(80, 100)}</main>`,
  ),
  '/a': page(`<button style="border:0;background:${isAfter ? '#3b82f6' : '#4e73df'}">Pay</button>`),
  '/b': page(`<button style="border:0;background:${isAfter ? '#3b82f6' : '#4e73df'}">Pay</button>`),
  '/scrolls': page(
    `<div id="list" style="height:100px;overflow:auto">${lines(0, 8)}<p>${isAfter ? 'Sold out' : 'In stock'}</p></div>`,
  ),
});

let site, folder, results, cropsWhilePassing;
beforeAll(async () => {
  const server = await serve(pagesOf(false));
  site = await openWarmSite({ baseUrl: server.url, routes: Object.keys(server.handlers) });
  folder = path.join(site.home, '.routeproof');
  const spy = vi.spyOn(site.session.images, 'crop');
  await site.run();
  await site.run('new', ({ route }) => route.path === '/a');
  cropsWhilePassing = spy.mock.calls.length;
  Object.assign(server.handlers, pagesOf(true));
  results = await site.run();
});

const groupOf = (pattern, { groups } = results) =>
  groups.find(({ description }) => pattern.test(description));
const open = ({ crop }, from = folder) =>
  [crop.before, crop.after].map((file) => fromPng(fs.readFileSync(path.join(from, file))));
const cropOf = async (before, after, regions, subject) => {
  const [pair] = await crop({ before: toPng(before), after: toPng(after), regions, subjects: [subject] });
  return [fromPng(pair.before), fromPng(pair.after)];
};

test('each cause has one crop, and a run without causes makes none', () => {
  expect(cropsWhilePassing).toBe(0);
  expect(results.groups.map(({ crop }) => Object.keys(crop))).toEqual(Array(5).fill(['before', 'after']));
  expect(groupOf(/button/).routes).toEqual(['/a', '/b']);
  expect(fs.readdirSync(`${folder}/report/images`).filter((name) => /^crop-/.test(name))).toHaveLength(10);
  for (const [before, after] of results.groups.map((group) => open(group)))
    expect(before.data.equals(after.data)).toBe(false);
});

test('far down a page that has shifted, both sides show the same place', () => {
  const [before, after] = open(groupOf(/swatch/));
  expect([before.height, countPixels(before, RED), countPixels(after, BLUE)]).toEqual([160, 2400, 2400]);
  const rowsAbove = ({ data, width }) => data.subarray(0, 50 * width * 4);
  expect(rowsAbove(before).equals(rowsAbove(after))).toBe(true);
});

test('what was removed is in the crop before, and not after', () => {
  const [before, after] = open(groupOf(/aside.*removed/));
  expect([countPixels(before, GREEN), countPixels(after, GREEN)]).toEqual([2000, 0]);
});

test('a crop outlives the approval of the screenshot that it was cut from', async () => {
  const source = results.diffs.find(({ route, changes }) => /^\/[ab]$/.test(route.path) && changes[0].crop);
  const store = new BaselineStore(site.session.config.baselineDir);
  const outcome = await approverOf(
    folder,
    folder,
    new BaselineWriter(store),
  )(results, ({ id }) => id === source.id);
  expect(groupOf(/button/, outcome.results)).toMatchObject({
    routes: [expect.not.stringMatching(source.route.path)],
    crop: groupOf(/button/).crop,
  });
});

test('crops and the base survive a merge', async () => {
  const against = { label: 'main (1a2b3c4)' };
  const shards = [1, 2].map((index) => {
    const diffs = results.diffs.filter((_, place) => place % 2 === index - 1);
    const shard = { index, count: 2, plan: 'same', missing: 0 };
    const copy = folderWith({ 'results.json': JSON.stringify({ ...results, diffs, shard, against }) });
    fs.cpSync(`${folder}/report`, `${copy}/report`, { recursive: true });
    return copy;
  });
  const out = folderWith();
  const merged = await mergeShards(shards, out);
  expect([merged.groups, merged.against]).toEqual([results.groups, against]);
  expect(merged.groups.flatMap((group) => open(group, out))).toHaveLength(10);
});

test("a plugin's own cause, which names no place, gets a crop of what differs", async () => {
  const server = await serve({ '/': page(block('swatch', RED)) });
  const afterCompare = ([diff]) => void (diff.changes = [{ kind: 'style', description: 'Off brand' }]);
  const own = await openSite({
    baseUrl: server.url,
    routes: ['/'],
    plugins: [{ name: 'own', afterCompare }],
  });
  await own.run();
  server.handlers['/'] = page(block('swatch', BLUE));
  const [, after] = open(groupOf(/Off brand/, await own.run()), `${own.home}/.routeproof`);
  expect(countPixels(after, BLUE)).toBe(2400);
});

test('a change as wide and tall as a large page is scaled and cut to 1,568 px', async () => {
  const whole = { x: 0, y: 0, width: 1601, height: 900 };
  const pair = await cropOf(bitmap(1601, 900, RED), bitmap(1601, 900, BLUE), [whole], { box: whole });
  expect(pair.map(({ width, height }) => [width, height])).toEqual(Array(2).fill([801, 398]));
  expect([countPixels(pair[0], RED), countPixels(pair[1], BLUE)]).toEqual(Array(2).fill(801 * 398));
});

test.for([
  ['a box that is the whole page', { x: 0, y: 0, width: 500, height: 900 }],
  ['a box that has no size', { x: 0, y: 0, width: 0, height: 0 }],
  ['a box outside the screenshot', { x: -9999, y: 10, width: 50, height: 50 }],
])('for %s, the crop is of the pixels that changed', async ([, box]) => {
  const spot = { x: 480, y: 885, width: 20, height: 15 };
  const [before, after] = await cropOf(bitmap(500, 900), paint(bitmap(500, 900), spot, RED), [spot], {
    box,
  });
  expect([after.width, after.height, countPixels(before, RED), countPixels(after, RED)]).toEqual([
    400, 160, 0, 300,
  ]);
});
