import fs from 'node:fs';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { decodeScreenshot, encodeScreenshot } from '../../src/baselines/format.js';
import { openWarmSite, statusesOf, takeOutput } from '../support/pipeline.js';
import { page, serve } from '../support/server.js';

async function recorded(config = {}) {
  const server = await serve({ '/a': page('A'), '/b': page('B') });
  const site = await openWarmSite({ baseUrl: server.url, routes: ['/a', '/b'], concurrency: 1, ...config });
  const files = [(await site.check('/a')).baselinePath, (await site.check('/b')).baselinePath];
  takeOutput();
  return {
    site,
    files,
    change: () => Object.assign(server.handlers, { '/a': page('A!'), '/b': page('B!') }),
  };
}

test('a baseline that an optimiser rewrote and stripped gives the same verdicts', async () => {
  const { site, files, change } = await recorded();
  fs.writeFileSync(
    files[0],
    await sharp(files[0]).toColourspace('rgb16').png({ progressive: true }).toBuffer(),
  );
  expect(statusesOf(await site.run())).toEqual({ '/a': 'pass', '/b': 'pass' });
  change();
  const { diffs } = await site.run();
  expect(diffs.map(({ status, changes }) => [status, changes[0].kind])).toEqual([
    ['regression', 'region'],
    ['regression', 'text'],
  ]);
});

test('an unusable baseline fails its test, and -u does not replace it', async () => {
  const { site, files } = await recorded();
  fs.writeFileSync(files[0], '');
  expect(statusesOf(await site.run('all'))).toEqual({ '/a': 'error', '/b': 'pass' });
  expect(fs.readFileSync(files[0], 'utf8')).toBe('');
});

test('a difference within the threshold is a warning, and -u leaves its baseline', async () => {
  const { site, files, change } = await recorded({ routes: [{ path: '/a', threshold: 0.01 }, '/b'] });
  const before = fs.readFileSync(files[0]);
  change();
  expect(statusesOf(await site.run('all'))).toEqual({ '/a': 'changed', '/b': 'new' });
  expect(fs.readFileSync(files[0]).equals(before)).toBe(true);
});

test.for([
  [{ version: '1.0' }, 'another browser version (1.0;'],
  [{ calibration: 'other' }, 'other fonts'],
])('baselines from a renderer with %j are said once', async ([other, message]) => {
  const { site, files, change } = await recorded();
  for (const file of files) {
    const { png, metadata } = decodeScreenshot(fs.readFileSync(file));
    fs.writeFileSync(
      file,
      encodeScreenshot(png, { ...metadata, renderer: { ...metadata.renderer, ...other } }),
    );
  }
  change();
  await site.run();
  expect(takeOutput().split(message)).toHaveLength(2);
});

test('baselines from another platform are said once, and are not obsolete', async () => {
  const { site } = await recorded();
  fs.renameSync(`${site.home}/__baselines__/${process.platform}`, `${site.home}/__baselines__/sunos`);
  expect((await site.run('none')).obsolete).toEqual([]);
  expect(takeOutput().split('made on another platform (sunos)')).toHaveLength(2);
});
