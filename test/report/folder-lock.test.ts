import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { hostname } from 'node:os';
import { expect, test } from 'vitest';
import { BaselineStore } from '../../src/baselines/store.js';
import { lockFolder } from '../../src/report/folder-lock.js';
import { filesIn, folderWith } from '../support/folders.js';

const heldBy = (holder) =>
  folderWith({ lock: JSON.stringify({ host: hostname(), command: 'vitest run', since: 'noon', ...holder }) });

test('a live holder is named', () =>
  expect(lockFolder(heldBy({ pid: process.ppid }), 'refuse')).rejects.toThrow(
    `process ${process.ppid} (vitest run), since noon`,
  ));

test.for([
  ['has ended', () => heldBy({ pid: spawnSync(process.execPath, ['-v']).pid }), 0],
  ['ran elsewhere, and gives no sign', () => heldBy({ pid: 1, host: 'elsewhere' }), 60],
  ['was killed as it wrote the lock', () => folderWith({ lock: '' }), 2],
])('a holder that %s does not block', async ([, make, age]) => {
  const folder = make();
  fs.utimesSync(`${folder}/lock`, Date.now() / 1000 - age, Date.now() / 1000 - age);
  const release = await lockFolder(folder, 'refuse');
  expect(JSON.parse(fs.readFileSync(`${folder}/lock`, 'utf8')).pid).toBe(process.pid);
  release();
  expect(filesIn(folder)).toEqual([]);
});

test("a killed run's temporary files are swept from the baselines, and no others", async () => {
  const kept = ['linux/a-0123456789/400-chromium.png', 'linux/a-0123456789/notes.tmp'];
  const folder = folderWith(
    Object.fromEntries(
      [...kept, 'linux/b-0123456789/400-chromium.png.0a1b2c3d.tmp'].map((name) => [name, '']),
    ),
  );
  await new BaselineStore(folder).sweep();
  expect([filesIn(folder), fs.readdirSync(`${folder}/linux`)]).toEqual([kept, ['a-0123456789']]);
});
