import fs from 'node:fs';
import path from 'node:path';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { save } from '../../src/plugins/shared/files.js';
import { writeAtomically } from '../../src/system/files.js';
import { filesIn, folderWith } from '../support/folders.js';

/** The codes with which the next renames fail. */
const refusals = vi.hoisted(() => []);
vi.mock('node:fs/promises', async (original) => {
  const real = await original();
  const refuse = (code) => Promise.reject(Object.assign(new Error(code), { code }));
  return {
    ...real,
    rename: (...args) => (refusals.length > 0 ? refuse(refusals.shift()) : real.rename(...args)),
  };
});
vi.mock('node:timers/promises', () => ({ setTimeout: async () => undefined }));
afterAll(() => ['node:fs/promises', 'node:timers/promises'].forEach((name) => vi.doUnmock(name)));

describe.for([
  ['the core', writeAtomically],
  ['a plugin', save],
])('a file that %s writes', ([, write]) => {
  test.for([
    ['is replaced once it is free', ['EPERM', 'EBUSY', 'EACCES'], undefined, 'new'],
    ['stays as it was if it is never free', Array(50).fill('EBUSY'), 'EBUSY', 'old'],
    ['is not tried again after another error', ['EIO'], 'EIO', 'old'],
  ])('%s', async ([, codes, fault, content]) => {
    const folder = folderWith({ file: 'old' });
    const file = path.join(folder, 'file');
    refusals.splice(0, Infinity, ...codes);
    const outcome = await write(file, 'new').catch(({ code }) => code);
    expect([outcome, fs.readFileSync(file, 'utf8'), filesIn(folder)]).toEqual([fault, content, ['file']]);
  });
});
