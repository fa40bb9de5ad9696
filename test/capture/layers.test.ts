// Pixels must not depend on where a composited layer was first painted.
import { describe, test } from 'vitest';
import { edited } from '../support/edited.js';
import { late, page } from '../support/server.js';

const edit = edited();
const CONTENT = '<div style="height:10.3px"></div><p style="margin:0;border:1px solid">Price 10</p>';
const DOT = '<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>';

const lateImage = (_, response) => (response.setHeader('cache-control', 'no-store'), late(400, DOT)());

/** The layer is at its place from the start, or gets there when a late image has loaded. */
const site = (path, css, isLate, content = CONTENT) => ({
  [path]: page(
    `<div id="above" style="height:${isLate ? 20 : 50.3}px"></div><div class="layer">${content}</div>
     <img src="${path}.svg" style="position:absolute;top:0" onload="above.style.height='50.3px'">`,
    `<style>body{height:900px}${css}</style>`,
  ),
  [`${path}.svg`]: lateImage,
});

describe.concurrent('a layer that moved by a fraction of a pixel while the page loaded', () => {
  test.for([
    ['sticky', '.layer{position:sticky;top:0}'],
    ['fixed', '.layer{position:fixed}'],
    ['will-change', '.layer{will-change:opacity}'],
    ['translateZ', '.layer{transform:translateZ(0)}'],
    ['translate', '.layer{translate:0 0 1px}'],
    ['backdrop-filter', '.layer{backdrop-filter:blur(2px)}'],
    ['animated', '.layer{animation:a 9s infinite}@keyframes a{0%,99%{opacity:.9}}'],
    [
      'pseudo-element',
      '.layer::after{content:"";display:block;height:10.3px;background:red;will-change:opacity}',
    ],
    ['held-styles', '.layer{position:sticky;top:0}*{print-color-adjust:exact!important}'],
  ])('is captured as if it had always been there: %s', async ([name, css], { expect }) => {
    const content = name === 'pseudo-element' ? '' : CONTENT;
    const { changed } = await edit(expect, ({ pick }) => site(`/${name}`, css, pick(false, true), content));
    expect(changed).toMatchObject({ status: 'pass' });
  });

  test('is recorded so too', async ({ expect }) => {
    const { changed } = await edit(expect, ({ pick }) =>
      site('/recorded', '.layer{position:sticky;top:0}', pick(true, false)),
    );
    expect(changed).toMatchObject({ status: 'pass' });
  });

  test('is captured so in a frame', async ({ expect }) => {
    const { changed } = await edit(expect, ({ pick }) => ({
      '/outer': page('<iframe src="/inner" scrolling="no"></iframe>'),
      ...site('/inner', '.layer{will-change:opacity}', pick(false, true)),
    }));
    expect(changed).toMatchObject({ status: 'pass' });
  });

  test('fails when the layer has really changed', async ({ expect }) => {
    const { changed } = await edit(expect, ({ price }) =>
      site('/changed', '.layer{position:sticky;top:0}', true, CONTENT.replace('Price 10', price)),
    );
    expect(changed).toMatchObject({ status: 'regression' });
  });
});

describe.concurrent('a layer with will-change: transform', () => {
  const hero = (path, style, onLoad = '') => ({
    [path]: page(
      `<p id="hero" style="margin:50px;width:100px;border:1px solid;will-change:transform;${style}">Price 10</p>
       <img src="${path}.svg" onload="${onLoad}">`,
      '<style>@keyframes zoom{from{transform:scale(1.7)}}@keyframes slide{from{transform:translate(30.3px,20.3px)}}</style>',
    ),
    [`${path}.svg`]: lateImage,
  });

  test.for([
    ['grown', 'scale(.5)', 'scale(1.3)'],
    ['shifted', 'none', 'translateX(.4px)'],
  ])('is captured by its last transform: %s', async ([name, first, last], { expect }) => {
    const { changed } = await edit(expect, ({ pick }) =>
      hero(`/${name}`, `transform:${pick(last, first)}`, `hero.style.transform='${last}'`),
    );
    expect(changed).toMatchObject({ status: 'pass' });
  });

  test.for(['zoom', 'slide'])('keeps no trace of the first frame of a %s', async (name, { expect }) => {
    const { changed } = await edit(expect, ({ pick }) =>
      hero(`/${name}`, `animation:${name} ${pick(0, 2)}s both`),
    );
    expect(changed).toMatchObject({ status: 'pass' });
  });
});
