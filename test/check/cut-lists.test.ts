// Release 1.1.0 stored only the start of a long list. Such a baseline passes, catches what it caught, and says what it lacks.
import { expect, test } from 'vitest';
import { CUT_LISTS } from '../../src/check/comparers/cut-lists.js';
import { errors } from '../../src/check/comparers/errors.js';
import { findings } from '../../src/check/comparers/findings.js';

const numbered = (start, length) => Array.from({ length }, (_, index) => `${start} ${index}`);
const finding = (plugin) => (keys) => ({
  inspection: { [plugin]: keys.map((key) => ({ key, message: key })) },
});

test.for([
  ['accessibility', findings, finding('accessibility'), 'label', 500],
  ['layout', findings, finding('layout'), 'overlap', 50],
  ['errors', errors, (list) => ({ errors: list }), 'Lost image', 50],
])('%s', ([, comparer, attemptWith, kind, limit]) => {
  const all = numbered(kind, limit + 5);
  const judge = (metadata, list) => {
    const [reference, attempt] = [{ metadata }, attemptWith(list)];
    return [
      comparer.compare(reference, attempt, { failOn: ['errors'] }).fails,
      comparer.gap(reference, attempt),
    ];
  };
  const cut = comparer.store(attemptWith(all.slice(0, limit)));
  expect(judge(cut, all)).toEqual([false, CUT_LISTS]);
  expect(comparer.isOutdated({ metadata: cut }, attemptWith(all))).toBe(true);
  expect(judge(cut, [`${kind} new`, ...all])).toEqual([true, CUT_LISTS]);
  expect(judge({ ...cut, hasWholeLists: true }, all)).toEqual([true, undefined]);
  expect(judge(comparer.store(attemptWith(all.slice(0, limit - 1))), all)).toEqual([true, undefined]);
});
