// Results made by hand, for tests of what reads them.
import { randomBytes } from 'node:crypto';
import { withTotals } from '../../src/report/results.js';
import { toPng } from './images.js';

export const verdict = (path, more = {}) => ({
  id: `${path}/400-chromium.png`,
  route: { path },
  viewport: 400,
  browser: 'chromium',
  title: '400px chromium',
  status: 'pass',
  diffPercentage: 0,
  reused: false,
  ...more,
});

/** A failure with one cause, its crop and its three images. */
export function regression(path, description, more = {}) {
  const stem = path.replace(/\W/g, '').slice(0, 20);
  const crop = {
    before: `report/images/crop-${stem}-before.png`,
    after: `report/images/crop-${stem}-after.png`,
  };
  const region = { x: 0, y: 0, width: 10, height: 10 };
  return verdict(path, {
    status: 'regression',
    diffPercentage: 1.5,
    changes: [{ kind: 'text', description, to: description, region, crop }],
    images: Object.fromEntries(
      ['baseline', 'current', 'diff'].map((role) => [role, `report/images/${stem}-${role}.png`]),
    ),
    candidate: { file: 'linux/page.png', hash: 'hash', replaces: null },
    ...more,
  });
}

export const resultsOf = (diffs, more = {}) =>
  withTotals({
    version: 1,
    startedAt: new Date().toISOString(),
    timing: { discovery: 0, render: 0, compare: 0, ai: 0, total: 0, plugins: {} },
    diffs,
    skipped: [],
    errors: [],
    notices: [],
    trends: [],
    ...more,
  });

/** The files of an output folder that holds these results. */
export function outputFiles(results, pngFor) {
  const json = JSON.stringify(results);
  const images = json.match(/report\/images\/[^"]+/g) ?? [];
  return { 'results.json': json, ...Object.fromEntries(images.map((name) => [name, pngFor(name)])) };
}

/** A PNG that is like no other, and cannot be packed. */
export function noisePng(side = 128) {
  const data = randomBytes(side * side * 4);
  return toPng({ width: side, height: side, data });
}
