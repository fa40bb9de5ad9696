// Vitest's junit reporter is tested with the runner, in test/runner/route-tests.test.ts.
import fs from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { attachmentLines } from '../../environment/attachments.js';
import { attachImagesToJunit } from '../../environment/jest/junit.js';
import { failureMessage } from '../../matchers/messages.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { regression } from '../support/results.js';

const failed = regression('/cart', 'p: names report/images/absent.png');
const { diff, baseline, current } = failed.images;
const linesUnder = (prefix) =>
  [diff, baseline, current].map((file) => `[[ATTACHMENT|${prefix}.routeproof/${file}]]`);

function workspace() {
  for (const name of ['CI_PROJECT_DIR', 'JENKINS_URL']) vi.stubEnv(name, undefined);
  const root = folderWith({ '.git/HEAD': '' });
  const home = `${root}/apps/r&d`;
  writeFiles(`${home}/.routeproof`, { [diff]: '', [baseline]: '', [current]: '' });
  return {
    root,
    home,
    failure: failureMessage({ ...failed, spread: [], folder: `${home}/.routeproof` }, '-u'),
  };
}
afterEach(() => void vi.unstubAllEnvs());

test('paths start at the checkout, or are full on Jenkins, and the diff comes first', () => {
  const { root, home, failure } = workspace();
  expect(attachmentLines(failure, home)).toEqual(linesUnder('apps/r&d/'));
  vi.stubEnv('JENKINS_URL', 'set');
  expect(attachmentLines(failure, home)).toEqual(linesUnder(`${home}/`));
  vi.stubEnv('CI_PROJECT_DIR', `${root}/apps`);
  expect(attachmentLines(failure, home)).toEqual(linesUnder('r&d/'));
});

test.for([
  ['out/junit.xml', { outputDirectory: '<rootDir>/out' }],
  ['all.xml', { outputFile: '<rootDir>/all.xml', outputName: 'unused.xml' }],
  ['run-1b9d6bcd.xml', { outputDirectory: '<rootDir>', outputName: 'run', uniqueOutputName: 'true' }],
])("jest-junit's %s gets them in the failed case alone, once", ([name, options]) => {
  const { home, failure } = workspace();
  const passed = '<testcase name="a">\n</testcase>';
  const opening = `<testcase name="b"><failure>${failure.replaceAll('&', '&amp;')}</failure>`;
  writeFiles(home, { [name]: `${passed}${opening}</testcase>${passed}` });
  const config = {
    rootDir: home,
    reporters: [
      ['default', {}],
      ['/node_modules/jest-junit/index.js', options],
    ],
  };
  for (let run = 0; run < 2; run++) attachImagesToJunit(config, home);
  const out = ['', '<system-out>', ...linesUnder('apps/r&amp;d/'), '</system-out>'].join('\n');
  expect(fs.readFileSync(`${home}/${name}`, 'utf8').replace(/^ +(?=<)/gm, '')).toBe(
    `${passed}${opening}${out}</testcase>${passed}`,
  );
});
