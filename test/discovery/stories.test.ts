import { expect, test } from 'vitest';
import { openSite, statusesOf } from '../support/pipeline.js';
import { page, serve } from '../support/server.js';

/** Keeps the phase and the last events where Storybook's preview does. */
const PREVIEW = page(`<p id="root">Story</p><script>
  const sent = {}, render = { phase: 'playing' };
  window.__STORYBOOK_PREVIEW__ = { currentRender: render };
  window.__STORYBOOK_ADDONS_CHANNEL__ = { last: (event) => sent[event] };
  const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const stories = {
    async slow() { for (let key = 0; key < 30; key++) await sleep(1000); await sleep(8000); sent.playFunctionThrewException = [{ message: 'At its very end' }] },
    throws: () => (sent.storyThrewException = [new Error('broken component')]),
    plain() {},
  };
  Promise.resolve(stories[new URLSearchParams(location.search).get('id')]()).then(() => (render.phase = 'finished'));
</script>`);

test('a story that throws or whose play function fails is an error, even under -u, and !test is left out', async () => {
  const story = (...tags) => ({ type: 'story', tags: ['dev', ...tags] });
  const entries = {
    plain: story('test'),
    throws: story('test'),
    slow: story('test'),
    'not-for-tests': story(),
  };
  const server = await serve({ '/index.json': JSON.stringify({ v: 5, entries }), '/iframe.html': PREVIEW });
  const results = await (await openSite({ baseUrl: server.url, discover: { storybook: true } })).run('all');
  expect(Object.values(statusesOf(results))).toEqual(['new', 'error', 'error']);
  expect(results.diffs.map(({ error }) => error)).toEqual([
    undefined,
    'The story is broken. Its play function failed: At its very end',
    'The story is broken. It threw: broken component',
  ]);
});
