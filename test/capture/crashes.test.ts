import { setImmediate as tick } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { isFirefox, openSite } from '../support/pipeline.js';
import { processesWith } from '../support/processes.js';
import { page, serve } from '../support/server.js';

let sites = 0;

/** A site whose `/a` calls `onLoad` while it loads, and the means to kill its renderers or its whole browser. */
async function siteAtRisk(routes, onLoad = () => undefined) {
  const marker = `--marker-${process.pid}-${++sites}-`;
  const kill = (victim) => {
    const victims = processesWith(marker).filter(
      ({ command }) => victim === 'browser' || command.includes('--type=renderer'),
    );
    for (const { pid } of victims) {
      try {
        process.kill(pid, 'SIGKILL');
      } catch {
        // It has gone with its parent.
      }
    }
    return victims.length > 0;
  };
  const server = await serve({
    '/a': page('A<script src="/kill.js"></script>'),
    '/kill.js': () => (onLoad(kill), ''),
    '/b': page('B'),
    '/c': page('C'),
  });
  const site = await openSite({ baseUrl: server.url, routes, launchOptions: { args: [marker] } });
  const { browsers } = await site.session.openCapture();
  const run = async () => (await site.run()).diffs.map(({ status, error }) => error ?? status);
  return { run, kill, browsers };
}

async function untilOpening(browser) {
  while (browser.contexts().length === 0) await tick();
}

describe.skipIf(isFirefox || process.platform !== 'linux')('crashes', () => {
  test.for(['renderer', 'browser'])('a %s that dies under a page is replaced', async (victim) => {
    let killed = false;
    const { run } = await siteAtRisk(['/a', '/b', '/c'], (kill) => (killed ||= kill(victim)));
    expect(await run()).toEqual(['new', 'new', 'new']);
    expect(killed).toBe(true);
  });

  test('a browser that dies while a tab opens is replaced', async () => {
    const { run, kill, browsers } = await siteAtRisk(['/b', '/c']);
    const browser = await browsers.get('chromium');
    const [outcomes, killed] = await Promise.all([run(), untilOpening(browser).then(() => kill('browser'))]);
    expect([outcomes, killed]).toEqual([['new', 'new'], true]);
  });

  test('a browser that dies while its fingerprint is taken is replaced', async () => {
    const { kill, browsers } = await siteAtRisk(['/b']);
    const browser = await browsers.get('chromium');
    const [renderer, killed] = await Promise.all([
      browsers.renderer('chromium'),
      untilOpening(browser).then(() => kill('browser')),
    ]);
    expect([renderer.version, killed]).toEqual([browser.version(), true]);
  });

  test('a page that crashes every time is an error that says so', async () => {
    const { run } = await siteAtRisk(['/a'], (kill) => kill('renderer'));
    expect(await run()).toEqual([expect.stringMatching(/crashed 3 times.*out of memory/)]);
  });
});
