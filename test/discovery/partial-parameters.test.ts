import { expect, test } from 'vitest';
import { parametersOf, patternTest, routeSplit, splitPattern } from '../../src/discovery/patterns.js';

test.for([
  ['/post-:id', 'id', '/post-1'],
  ['/v:major.:minor/@:user', 'major minor user', '/v1.2/@3'],
  ['/:slug.html', 'slug', '/1.html'],
  ['/:from-:to', 'from to', '/1-2'],
  ['/:post-id', 'post-id', '/1'],
  ['/wiki/Help:Links/12:30/:id', 'id', '/wiki/Help:Links/12:30/1'],
])('%s with the keys %s is filled as %s', ([pattern, keys, expected]) => {
  const config = Object.fromEntries(keys.split(' ').map((key) => [key, {}]));
  const { params, createPath } = splitPattern(pattern, config);
  expect([params.map(({ part }) => part).join(' '), createPath(1, 2, 3), createPath()]).toEqual([
    keys,
    expected,
    pattern,
  ]);
  expect(patternTest(pattern, config)(expected)).toBe(true);
});

test('with no config, a colon starts a parameter after a sign, and not after a letter', () => {
  expect(routeSplit('/Help:Links/post-:id').createPath(1)).toBe('/Help:Links/post-1');
  expect(parametersOf('/Help:Links/post-:id')).toEqual(['id']);
  expect(['/post-1', '/post-', '/about'].map(patternTest('/post-:id'))).toEqual([true, false, false]);
  expect(patternTest('/Help:Links')('/Helpers')).toBe(false);
});
