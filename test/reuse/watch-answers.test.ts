import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { SeenAnswers } from '../../src/capture/network/seen-answers.js';
import { logger } from '../../src/messages/logger.js';
import { Replay } from '../../src/reuse/replay.js';
import { AnswerWatch } from '../../src/reuse/watch-answers.js';
import { serve } from '../support/server.js';

// Every pause is cut short, so that a test sees many rounds.
vi.mock('node:timers/promises', async (original) => {
  const timers = await original();
  return { ...timers, setTimeout: (_, value, options) => timers.setTimeout(1, value, options) };
});
const warn = vi.spyOn(logger, 'warn').mockImplementation(() => {});

/** How many runs follow a save. `bodyAt` is given the number of the request, and a run makes `asks` of them. */
async function rerunsWith(bodyAt, asks = 1) {
  warn.mockClear();
  const server = await serve({ '/': (_, response) => bodyAt(server.requests.length, response) });
  const settings = { origin: server.url };
  let reruns = -1;
  const run = async () => {
    reruns++;
    const seen = new SeenAnswers();
    const replay = new Replay(settings, undefined, { seen, ignoresCookies: true });
    for (let ask = 0; ask < asks; ask++) await replay.ask({ url: '/', method: 'GET', headers: {} });
    watch.follow({ settings }, seen);
  };
  const watch = new AnswerWatch(run);
  watch.noteSave();
  await run();
  while (server.requests.length < 50) await sleep();
  watch.stop();
  return reruns;
}

test.for([
  ['never changes', () => 'Open', 0],
  ['rebuilds late', (n) => (n < 30 ? 'Open' : 'Shut'), 1],
  ['rebuilds for each of three saves', (n) => ['Open', 'Shut', 'Ajar'][Math.floor(n / 10)] ?? 'Open', 3],
  ['is down while it rebuilds', (n, response) => (n < 5 ? 'Open' : n < 20 ? response.destroy() : 'Shut'), 1],
  ['sets a cookie', (n, response) => response.setHeader('set-cookie', `a=${n}`) && `${n < 20}`, 1],
  ['has a nonce', (n) => `<p id="${n}">Open`, 0],
  ['has a nonce and rebuilds', (n) => `<p id="${n}">${n < 30 ? 'Open' : 'Shut'}`, 1],
  ['has a nonce and adds a word', (n) => `<p id="${n}">${n < 30 ? 'Open' : 'Open now'}`, 1],
])('a server that %s', async ([, bodyAt, reruns]) => {
  expect(await rerunsWith(bodyAt)).toBe(reruns);
});

test('a rebuild in the middle of a run starts another', async () => {
  expect(await rerunsWith((n) => (n < 2 ? 'Open' : 'Shut'), 2)).toBe(1);
});

test.for([
  ['in its length', (n) => 'word '.repeat(n), 0],
  ['now and then', (n) => `${Math.floor(n / 4)}`, 4],
])('a server that varies %s starts no endless runs, and is named', async ([, bodyAt, reruns]) => {
  expect(await rerunsWith(bodyAt)).toBe(reruns);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('/ keeps changing')]]);
});
