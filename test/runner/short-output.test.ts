import { expect, test, vi } from 'vitest';
import { shortenOutput } from '../../environment/vitest/short-output.js';
import { CAUSES } from '../../environment/route-test.js';

const METHODS = ['getTestName', 'printTestSuite', 'printSuiteEntry', 'printTaskErrors'];
const routeTest = (more = {}) => ({
  file: { filepath: 'routes' },
  suite: { name: '/a' },
  name: '400px',
  meta: { [CAUSES]: ['one'] },
  ...more,
});
const seven = (more?) => Array.from({ length: 7 }, () => routeTest(more));

function patched(vitest = { logger: { error: vi.fn() } }) {
  class DefaultReporter {}
  const own = Object.fromEntries(METHODS.map((name) => [name, vi.fn(() => 'own')]));
  const reporter = Object.assign(new DefaultReporter(), own);
  shortenOutput({ ...vitest, reporters: [Object.create(null), reporter] }, (file) => file === 'routes');
  return { reporter, own };
}

test('with the internals that it knows, names are short and a cause is printed once', () => {
  const { reporter, own } = patched();
  expect(reporter.getTestName(routeTest())).toBe('/a > 400px');
  reporter.printTaskErrors(seven(), 'more');
  expect(own.printTaskErrors.mock.calls).toEqual([[[routeTest()], 'more']]);
});

test.for([
  [[]],
  [[null]],
  [['text', 1, 2]],
  [[{ sources: [] }]],
  [[{ task: undefined }]],
  [[[null]]],
  [[new Set(seven())]],
  [[seven({ meta: undefined })]],
  [[seven({ meta: { [CAUSES]: 1 } })]],
])('Vitest prints for itself when it passes arguments of another shape (%#)', ([args]) => {
  const { reporter, own } = patched();
  for (const name of METHODS) {
    expect(reporter[name](...args)).toBe('own');
    expect(own[name].mock.calls).toEqual([args]);
  }
});

test('all failures are printed when the note on the spared ones could not be', () => {
  const { reporter, own } = patched({});
  reporter.printTaskErrors(seven());
  expect(own.printTaskErrors.mock.calls).toEqual([[seven()]]);
});

test('reporters that cannot be found or changed are left alone', () => {
  class DefaultReporter {
    getTestName = () => 'own';
    printTaskErrors = 'no method';
  }
  const frozen = Object.freeze(new DefaultReporter());
  for (const reporters of [undefined, null, {}, [null], [frozen]])
    expect(() => shortenOutput({ reporters }, () => true)).not.toThrow();
  expect(frozen.getTestName(routeTest())).toBe('own');
});
