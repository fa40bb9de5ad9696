import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hashEdits, mergeEdits } from '../../src/compare/text-edits.js';

test.for([
  ['two words of one line', 'a b c', 'x b c', 'a b y', 'x b y'],
  [
    'an addition just before an edit',
    '<p>Tea</p>',
    '<p>Our tea</p>',
    '<h1>Shop</h1><p>Tea</p>',
    '<h1>Shop</h1><p>Our tea</p>',
  ],
  ['the same edit twice', 'a b', 'a x', 'a x', 'a x'],
  ['two additions at one place', 'a\n', 'a\nfirst\n', 'a\nsecond\n', 'a\nfirst\nsecond\n'],
  ['two edits of one word', 'a b c', 'a x c', 'a y c', undefined],
  ['an edit in a removed line', 'a\nb c\nd\n', 'a\nd\n', 'a\nb x\nd\n', undefined],
])('merging %s', ([, original, first, second, merged]) => {
  expect(mergeEdits(original, first, second)).toBe(merged);
});

const isSameEdit = (one, other) => hashEdits(...one).some((hash, side) => hash === hashEdits(...other)[side]);

test.for([
  ['with other text far off', ['head;one;foot', 'head;two;foot'], ['HEAD;one;FOOT', 'HEAD;two;FOOT'], true],
  [
    'with other text right above',
    ['top\nend\n', 'top\nnew\nend\n'],
    ['other\nend\n', 'other\nnew\nend\n'],
    true,
  ],
  ['as Windows saves it', ['a\nb\n', 'a\nc\n'], ['a\r\nb\r\n', 'a\r\nc\r\n'], true],
  [
    'made in another place',
    ['one\ntwo\nthree\n', 'one\nnew\ntwo\nthree\n'],
    ['one\ntwo\nthree\n', 'one\ntwo\nnew\nthree\n'],
    false,
  ],
  ['made on a twin', ['a red; b red;', 'a blue; b red;'], ['a red; b red;', 'a red; b blue;'], false],
  ['with one more', ['a b c', 'x b c'], ['a b c', 'x b y'], false],
])('an edit %s', ([, one, other, isSame]) => {
  expect(isSameEdit(one, other)).toBe(isSame);
});

const text = fc
  .array(fc.constantFrom('a', 'b', 'tea', ' ', '\n', '<', '>'), { maxLength: 30 })
  .map((words) => words.join(''));

test('merging with no edit gives the edited text', () => {
  const property = fc.property(text, text, (original, edited) => {
    expect([mergeEdits(original, edited, original), mergeEdits(original, original, edited)]).toEqual([
      edited,
      edited,
    ]);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('two edits of one text have a hash in common only if they give the same text', () => {
  const property = fc.property(text, text, text, (original, one, other) => {
    expect(isSameEdit([original, one], [original, other])).toBe(one === other);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
