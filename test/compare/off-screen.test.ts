import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeScreenshot, encodeScreenshot } from '../../src/baselines/format.js';
import { joinChunks, readChunks } from '../../src/compare/png-chunks.js';
import { contentChanges } from '../../src/compare/off-screen/content-changes.js';
import { visibilityOf } from '../../src/compare/off-screen/visibility.js';
import { BLUE, RED, solidPng } from '../support/images.js';

const texts = fc.array(fc.stringMatching(/^[a-c]{1,3}$/), { minLength: 1, maxLength: 20 });
const contentsOf = (list) => list.map((text) => ({ selector: 'p', text, reason: 'clipped', shown: 0 }));

test('any one edited text is found', () =>
  fc.assert(
    fc.property(texts, fc.nat(), (list, at) => {
      const changes = contentChanges(contentsOf(list), contentsOf(list.with(at % list.length, 'new')));
      expect(changes.map(({ to }) => to).join()).toContain('new');
    }),
  ));

test('text that is only split otherwise has not changed', () =>
  fc.assert(
    fc.property(texts, (list) => {
      expect(contentChanges(contentsOf(list), contentsOf([list.join(' ')]))).toEqual([]);
    }),
  ));

test('an image that is only renamed has not changed', () => {
  const image = (text, hash) => [{ selector: 'img', text, image: hash, reason: 'covered', shown: 0 }];
  expect(contentChanges(image('/a.1.png', 'x'), image('/a.2.png', 'x'))).toEqual([]);
  expect(contentChanges(image('/a.1.png', ''), image('/a.2.png', ''))).toHaveLength(1);
});

test('the share of text counts what is cut off in part', () => {
  const contents = [
    { selector: 'h1', text: '123456' },
    { selector: 'pre', text: '1234', reason: 'clipped', shown: 0.5 },
  ];
  expect(visibilityOf(contents)).toEqual({
    unseen: [{ selector: 'pre', text: '1234', reason: 'clipped' }],
    text: { shown: 8, total: 10 },
  });
});

test('off-screen content is stored with its scroll screenshots, and is missing once an optimiser has dropped them', () => {
  const containers = [
    {
      selector: 'nav',
      box: { x: 0, y: 0, width: 9, height: 9 },
      screenshots: [{ position: 'y 7', png: solidPng(BLUE) }],
    },
  ];
  const offScreen = { textHash: 'a', contents: [], containers, bars: [], scrolling: 'free' };
  const bytes = encodeScreenshot(
    solidPng(RED),
    { key: { kind: 'route', subject: '/' } },
    undefined,
    offScreen,
  );
  expect(decodeScreenshot(bytes).png).toEqual(solidPng(RED));
  expect(decodeScreenshot(bytes).offScreen()).toEqual(offScreen);
  expect(
    decodeScreenshot(joinChunks(readChunks(bytes).filter(({ type }) => type !== 'rpVw'))).offScreen(),
  ).toBeUndefined();
});
