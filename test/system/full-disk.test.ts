import fs from 'node:fs';
import fsPromises from 'node:fs/promises';
import path from 'node:path';
import { expect, test } from 'vitest';
import { createOutputFolder } from '../../src/config/output-folder.js';
import { messageOf } from '../../src/messages/errors.js';
import { OutputFiles } from '../../src/pipeline/run/output-files.js';
import { namingFile, writeFile } from '../../src/system/full-disk.js';
import { folderWith } from '../support/folders.js';

/** Every write to this device fails as on a full disk. */
const FULL = '/dev/full';
const told = (file) => `ENOSPC: no space is left for ${file}. Free some space on that disk, and run again`;

test.runIf(fs.existsSync(FULL))('a write to a full disk names its file', async () => {
  const home = folderWith();
  const files = new OutputFiles(home);
  files.clear();
  const [image, ignore] = ['report/images/a-diff.png', '.gitignore'].map((name) =>
    path.join(files.folder, name),
  );
  fs.rmSync(ignore);
  for (const file of [image, ignore]) fs.symlinkSync(FULL, file);

  expect(() => files.saveImages('a', { diff: Buffer.from('x') })).toThrow(told(image));
  expect(() => createOutputFolder(home)).toThrow(told(ignore));
  await expect(writeFile(image, 'x')).rejects.toThrow(told(image));
  const raw = await fsPromises.writeFile(image, 'x').catch((error) => error);
  expect(messageOf(namingFile('results.json', raw))).toBe(told('results.json'));
});

test("Node's errors that have a path gain the remedy, and a lack of watchers is no full disk", () => {
  const failure = (fields) =>
    Object.assign(new Error('as Node said'), { code: 'ENOSPC', path: '/from', ...fields });
  expect(messageOf(failure({ syscall: 'mkdir' }))).toBe(told('/from'));
  expect(messageOf(failure({ syscall: 'copyfile', dest: '/to' }))).toBe(told('/to'));
  expect(messageOf(failure({ syscall: 'watch' }))).toBe('as Node said');
});
