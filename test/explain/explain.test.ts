import fs from 'node:fs';
import { describe, test } from 'vitest';
import { decodeScreenshot } from '../../src/baselines/format.js';
import { BLUE, RED, solidPng } from '../support/images.js';
import { openWarmSite } from '../support/pipeline.js';
import { page, serve } from '../support/server.js';

const server = await serve({ '/red.png': solidPng(RED), '/blue.png': solidPng(BLUE) });
const site = await openWarmSite({ baseUrl: server.url, routes: [], routeTests: false });

const PARTS = { css: '', title: 'Shop', items: '<li>Tea</li><li>Milk</li>', image: '/red.png', tail: '' };
const shop = ({ css, title, items, image, tail }) =>
  page(
    `<h1>${title}</h1><section class="card"><p>Fresh <b>today</b></p><ul>${items}</ul></section><img src="${image}"><footer><button class="buy">Pay now</button></footer>${tail}`,
    `<style>.card{border:1px solid #ccc;margin:0 auto;width:300px}.buy{background:#4e73df;border:0}${css}</style>`,
  );

async function explained(name, change, before = {}, between = () => undefined) {
  const path = `/${name.replace(/\W+/g, '-')}`;
  server.handlers[path] = shop({ ...PARTS, ...before });
  await site.check(path);
  between();
  server.handlers[path] = shop({ ...PARTS, ...before, ...change });
  return (await site.check(path)).changes.map(({ description }) => description);
}

describe.concurrent('the cause is named, and its effects are not', () => {
  test.for([
    [
      'a style',
      { css: '.buy{background:#3b82f6}' },
      ['button.buy "Pay now": background-color #4e73df → #3b82f6'],
    ],
    ['an inherited colour', { css: '.card{color:#f00}' }, ['section.card "Fresh": color #000000 → #ff0000']],
    [
      'a font size that margins follow',
      { css: '.card{font-size:20px}' },
      ['section.card "Fresh": font-size 16px → 20px'],
    ],
    [
      'a width that auto margins follow',
      { css: '.card{width:200px}' },
      ['section.card "Fresh": width 300px → 200px'],
    ],
    ['a lost border', { css: '.card{border:0}' }, ['section.card "Fresh": border 1px solid #cccccc → none']],
    ['one rule on many elements', { css: 'li{padding:4px}' }, ['li "Tea" and 1 other: padding 0px → 4px']],
    ['a hidden element', { css: '.card{display:none}' }, ['section.card "Fresh": display block → none']],
    ['text', { title: 'Store' }, ['h1: text "Shop" → "Store"']],
    ['an image', { image: '/blue.png?key=secret' }, ['img: src /red.png → /blue.png']],
    ['an added element', { items: '<li>Tea</li><li>Sugar</li><li>Milk</li>' }, ['li "Sugar": added']],
    ['a removed element', { items: '<li>Milk</li>' }, ['li "Tea": removed']],
    [
      '1 px near the top and a recoloured button',
      { css: 'h1{padding-bottom:1px}.buy{background:#3b82f6}' },
      ['button.buy "Pay now": background-color #4e73df → #3b82f6', 'h1 "Shop": padding-bottom 0px → 1px'],
    ],
  ])('%s', async ([name, change, expected], { expect }) =>
    expect(await explained(name, change)).toEqual(expected),
  );

  test.for([
    ['content', solidPng(BLUE), 'img: its content changed'],
    ['size', solidPng(RED, 60, 70), 'img: size 40×40 → 60×70'],
  ])('an image with the same name and another %s', async ([name, png, expected], { expect }) => {
    const image = `/same-${name}.png`;
    server.handlers[image] = solidPng(RED);
    expect(await explained(`same ${name}`, {}, { image }, () => (server.handlers[image] = png))).toEqual([
      expected,
    ]);
  });

  test('an unknown cause is a region, and no guess', async ({ expect }) =>
    expect(await explained('unknown', { css: 'li:first-child::marker{color:red}' })).toEqual([
      expect.stringMatching(/^\d+×\d+ px at x \d+, y \d+ changed$/),
    ]));

  test('masked text and passwords are never stored', async ({ expect }) => {
    server.handlers['/private'] = page(
      '<p>Under a rectangle</p><p>Public</p><p class="secret">Masked <b>words</b></p><input type="password" value="hunter2"><p hidden>Unseen</p>',
    );
    const { baselinePath } = await site.check({
      path: '/private',
      ignore: [{ selector: '.secret' }, { rect: { x: 0, y: 16, width: 300, height: 10 } }],
    });
    expect(
      decodeScreenshot(fs.readFileSync(baselinePath))
        .snapshot()
        .elements.flatMap(({ text }) => text ?? []),
    ).toEqual(['Public']);
  });
});
