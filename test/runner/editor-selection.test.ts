import { expect, test } from 'vitest';
import { exactPattern } from '../../environment/vitest/editor/selection.js';
import { rowOf } from '../support/editor.js';

const SUITES = [
  '/',
  '/a',
  '/a b',
  '/a (2)',
  '/a/',
  '/a.html',
  '/a|/',
  '/a$',
  '/a\\',
  '/?q=[1]',
  'https://a.test/',
];

// Vitest 5 puts ">" between the names.
const selected = (pattern, separator = ' ') =>
  SUITES.filter((suite) =>
    new RegExp(exactPattern(new RegExp(pattern).source, SUITES)).test(`${suite}${separator}400px chromium`),
  );

test.each(SUITES)('the row %s selects that route alone', (suite) => {
  expect([selected(rowOf(suite)), selected(rowOf(suite), ' > ')]).toEqual([[suite], [suite]]);
});

test('several rows select each of them, and the row of a route that is gone selects none', () => {
  expect(selected(`${rowOf('/')}|${rowOf('/a.html 400px chromium')}$|${rowOf('/a')}`)).toEqual([
    '/',
    '/a',
    '/a.html',
  ]);
  expect(selected(rowOf('/a.h'))).toEqual([]);
});

test.each(['/about', '^/blog', '/a|/b', '.+', '^\\s?/a.+?'])('the pattern %s stays as it is', (pattern) => {
  expect(exactPattern(pattern, SUITES)).toBe(pattern);
});
