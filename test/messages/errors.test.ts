import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { messageOf, problemOf, RouteproofError } from '../../src/messages/errors.js';

test('an error keeps its problem and its remedy apart, and its message has both', () => {
  const error = new RouteproofError('The site is down.', { remedy: 'Start it.' });
  expect([error.problem, error.remedy]).toEqual(['The site is down.', 'Start it.']);
  expect(messageOf(error)).toBe('The site is down. Start it.');
  expect(problemOf(error)).toBe('The site is down.');
  expect(inspect(error)).toBe('[RouteproofError: The site is down. Start it.]');
});

test.for([
  ['an error with no remedy', new RouteproofError('One. Two.'), 'One. Two.'],
  ["another library's error", new Error('Timeout.\nCall log:\n  - waiting'), 'Timeout.'],
  ['a string', 'thrown', 'thrown'],
  ['an error with colours', new RouteproofError('\x1b[31mRed.\x1b[0m', { remedy: 'Mend it.' }), 'Red.'],
])('the problem of %s', ([, thrown, problem]) => expect(problemOf(thrown)).toBe(problem));
