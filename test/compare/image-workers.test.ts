import fs from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ImageWorkers } from '../../src/compare/image-workers.js';
import { folderWith } from '../support/folders.js';
import { BLUE, RED, solidPng } from '../support/images.js';

/** Workers whose processes load this code first, as they load Yarn's map of packages under Plug'n'Play. */
function workersThatLoad(code) {
  const folder = folderWith({ '.pnp.cjs': code });
  const workers = new ImageWorkers();
  vi.stubEnv('NODE_OPTIONS', `--require ${JSON.stringify(path.join(folder, '.pnp.cjs'))}`);
  process.versions.pnp = '3';
  onTestFinished(() => {
    delete process.versions.pnp;
    vi.unstubAllEnvs();
    return workers.close();
  });
  return { folder, compare: () => workers.compare(solidPng(RED), solidPng(BLUE)) };
}

test.sequential('a worker that is killed while idle is replaced', async () => {
  const { folder, compare } = workersThatLoad(
    "require('fs').writeFileSync(`${__dirname}/${process.pid}`, '')",
  );
  const pids = () => fs.readdirSync(folder).filter(Number).map(Number);
  expect((await compare()).share).toBe(1);
  const killed = pids();
  for (const pid of killed) process.kill(pid, 'SIGKILL');
  await vi.waitUntil(() => pids().length > killed.length, { timeout: 30_000 });
  expect((await compare()).share).toBe(1);
});

test.sequential('a worker that cannot start fails each comparison, and not the process', async () => {
  const { compare } = workersThatLoad('process.exit(1)');
  for (let tries = 0; tries < 3; tries++) {
    await expect(compare()).rejects.toThrow('The process that compares screenshots ended early.');
  }
});
