import fs from 'node:fs';
import path from 'node:path';
import semver from 'semver';
import { expect, test } from 'vitest';
import { installedRunnerProblem } from '../../src/config/runner-version.js';
import { folderWith, ROOT } from '../support/folders.js';

const read = (name) => JSON.parse(fs.readFileSync(path.join(ROOT, name), 'utf8'));
const problemWith = (runner, version) =>
  installedRunnerProblem(
    runner,
    folderWith({
      'package.json': '{}',
      [`node_modules/${runner}/package.json`]: JSON.stringify({ version }),
    }),
  );

test.for([
  ['vitest', '2.1.4', true, /needs Vitest 3\.2 or later, and this is Vitest 2\.1\.4.*beside it/],
  ['vitest', '3.0.9', true, /needs Vitest 3\.2/],
  ['vitest', '3.1.4', false, /needs Vitest 3\.2/],
  ['vitest', '10.0.0', false, /tested up to Vitest 5, and this is Vitest 10\.0\.0/],
  ['jest', '27.5.1', true, /needs Jest 29 or later, and this is Jest 27\.5\.1.*npm install -D vitest/],
  ['jest', '28.1.3', false, /needs Jest 29/],
  ['jest', '31.0.0-alpha.1', false, /tested up to Jest 30/],
])('%s %s is named', ([runner, version, isRefused, message]) => {
  expect(problemWith(runner, version)).toEqual({ isRefused, message: expect.stringMatching(message) });
});

test('a Vitest is named exactly when it is outside the range of the peer dependency', () => {
  const range = read('package.json').peerDependencies.vitest;
  for (const version of ['3.1.9', '3.2.0', '3.10.0', '4.0.0', '5.9.9', '6.0.0'])
    expect(!problemWith('vitest', version), version).toBe(semver.satisfies(version, range));
});

test('every Node that "engines" admits suits every package that is installed or built in', () => {
  const admitted = read('package.json').engines.node;
  const narrower = Object.entries(read('package-lock.json').packages).filter(
    ([, { engines, optional }]) => !optional && !semver.subset(admitted, engines?.node ?? '*'),
  );
  expect(narrower.map(([folder, { engines }]) => `${folder}: ${engines.node}`)).toEqual([]);
});
