import { expect, test } from 'vitest';
import { recordFilm, retimed } from '../support/film.js';
import { RED } from '../support/images.js';
import { page } from '../support/server.js';
import { twoSided } from '../support/two-sided.js';

const { world } = twoSided();

test('a video whose first frames come in a burst goes back to the first', async () => {
  const { server, site } = world;
  const film = await recordFilm(RED);
  const paths = ['/a', '/b', '/c'];
  const round = () => Promise.all(paths.map(async (path) => (await site.check({ path })).status));
  for (const path of paths)
    server.handlers[path] = page('<video src="/film.webm" autoplay muted loop></video>');
  server.handlers['/film.webm'] = retimed(film, 10);
  expect(await round()).toEqual(['new', 'new', 'new']);

  server.handlers['/film.webm'] = retimed(film, 1);
  const statuses = [];
  for (let left = 20; left > 0; left--) statuses.push(...(await round()));
  // Chromium still keeps a later frame on the screen once in some hundred attempts, which the retry then mends.
  expect(statuses.filter((status) => status !== 'pass' && status !== 'flaky')).toEqual([]);
  expect(statuses.filter((status) => status === 'flaky').length).toBeLessThan(4);
});
