import { fs, vol } from 'memfs';
import { afterAll, beforeEach, expect, test, vi } from 'vitest';
import { decodeScreenshot, encodeScreenshot } from '../../src/baselines/format.js';
import { BaselineStore } from '../../src/baselines/store.js';
import { solidPng } from '../support/images.js';

const disk = vi.hoisted(() => ({ onWrite: undefined }));
afterAll(() => vi.doUnmock('node:fs/promises'));
vi.mock('node:fs/promises', async () => {
  const { promises } = (await import('memfs')).fs;
  const writeFile = (file, data, options) => {
    const write = (bytes) => promises.writeFile(file, bytes, options);
    return disk.onWrite ? disk.onWrite(data, write) : write(data);
  };
  return {
    ...Object.fromEntries(
      ['mkdir', 'readFile', 'readdir', 'realpath', 'rename', 'rm', 'rmdir'].map((name) => [
        name,
        promises[name].bind(promises),
      ]),
    ),
    writeFile,
  };
});

const FILE = 'linux/index-5707b0934a/375-chromium.png';
const key = { kind: 'route', subject: '/ホーム', viewport: '375', browser: 'chromium' };
const [oldPng, newPng] = [solidPng([1, 2, 3]), solidPng([4, 5, 6])];
const store = new BaselineStore('/base');

beforeEach(() => {
  vol.reset();
  disk.onWrite = undefined;
});

test('metadata rides in the PNG, which is otherwise unchanged', async () => {
  const snapshot = { properties: ['color'], styles: [['red']], elements: [] };
  await store.write(FILE, encodeScreenshot(oldPng, { key }, snapshot));
  const baseline = await store.read(FILE);
  expect([baseline.png, baseline.metadata, baseline.snapshot()]).toEqual([
    oldPng,
    { version: 1, key },
    snapshot,
  ]);
  expect(decodeScreenshot(oldPng)).toMatchObject({ png: oldPng, metadata: undefined });
});

test('only a file that is not there is missing', async () => {
  expect(await store.read(FILE)).toBeUndefined();
  fs.mkdirSync(`/base/${FILE}`, { recursive: true });
  await expect(store.read(FILE)).rejects.toThrow('cannot be read');
});

test.for([
  [
    'a Git LFS pointer',
    Buffer.from('version https://git-lfs.github.com/spec/v1\noid sha256:0\n'),
    /375-chromium\.png is a Git LFS pointer.*git lfs pull/,
  ],
  ['an empty file', Buffer.alloc(0), /375-chromium\.png cannot be read: it is empty\. Restore it/],
  ['a cut-off PNG', oldPng.subarray(0, -20), /it is cut off/],
  ['a damaged PNG', Buffer.from(oldPng).fill(7, 50, 51), /it is damaged/],
  ['a newer format', encodeScreenshot(oldPng, { key, version: 2 }), /format version 2.*Upgrade/],
])('%s is an error that names the file and the remedy', async ([, bytes, message]) => {
  await store.write(FILE, bytes);
  await expect(store.read(FILE)).rejects.toThrow(message);
});

test('a full disk leaves the old baseline and nothing else', async () => {
  await store.write(FILE, oldPng);
  disk.onWrite = (data, write) =>
    write(data.subarray(0, 30)).then(() => Promise.reject(new Error('ENOSPC: no space left on device')));
  await expect(store.write(FILE, newPng)).rejects.toThrow(/Could not write.*ENOSPC/);
  expect((await store.read(FILE)).png).toEqual(oldPng);
  expect(Object.keys(vol.toJSON())).toEqual([`/base/${FILE}`]);
});

test('a process that stops in the middle of a write leaves the old baseline', async () => {
  await store.write(FILE, oldPng);
  await new Promise((halfWritten) => {
    disk.onWrite = (data, write) => write(data.subarray(0, 30)).then(() => new Promise(halfWritten));
    void store.write(FILE, newPng);
  });
  expect([(await store.read(FILE)).png, await store.list('linux')]).toEqual([oldPng, [FILE]]);
});

test('nothing is written outside the folder, by name or through a link', async () => {
  await expect(store.write('linux/../../x-5707b0934a/image.png', oldPng)).rejects.toThrow(
    'not the name of a baseline',
  );
  vol.fromJSON({ '/base/keep': '', '/elsewhere/keep': '' });
  fs.symlinkSync('/elsewhere', '/base/linux');
  await expect(store.write(FILE, oldPng)).rejects.toThrow('leads out of the baseline folder');
});
