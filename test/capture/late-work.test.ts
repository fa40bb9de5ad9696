import fs from 'node:fs';
import { describe, test } from 'vitest';
import { registerPlugin } from '../../src/index.js';
import { edited } from '../support/edited.js';
import { ROOT } from '../support/folders.js';
import { BLUE, countPixels, RED, solidPng } from '../support/images.js';
import { isFirefox, openSite } from '../support/pipeline.js';
import { late, page, serve } from '../support/server.js';
import { show } from '../support/two-sided.js';

const edit = edited();
const FONT = fs.readFileSync(
  `${ROOT}/node_modules/@fortawesome/fontawesome-free/webfonts/fa-solid-900.woff2`,
);
const scripted = (script) => page(`<h1 id="out">Working</h1><script>${script}</script>`);

/** Records one page under a config of its own. */
async function record(handlers, config = {}) {
  const site = await openSite({ baseUrl: (await serve(handlers)).url, routes: ['/'], ...config });
  const verdict = await site.check('/');
  return { ...verdict, red: verdict.status === 'new' ? countPixels(verdict.baseline(), RED) : undefined };
}

describe.concurrent('workers', () => {
  const withWorker = (code) => ({
    '/': scripted(
      `const worker = new Worker('/work.js'); worker.onmessage = ({ data }) => data && ${show(RED)}; worker.postMessage(0)`,
    ),
    '/work.js': code,
  });

  test.for([
    [
      'waits behind a timer',
      'onmessage = () => { postMessage(false); setTimeout(() => postMessage(true), 2500) }',
    ],
    [
      'computes',
      'onmessage = () => { postMessage(false); for (const end = Date.now() + 1000; Date.now() < end; ); postMessage(true) }',
    ],
  ])('the result of one that reports progress and then %s is captured', async ([, code], { expect }) => {
    const { red, warnings } = await record(withWorker(code));
    expect([red, warnings]).toEqual([2400, undefined]);
  });

  test('one that is still at work at the limit is named', async ({ expect }) => {
    const { warnings } = await record(
      withWorker('postMessage(false); (function go() { setTimeout(go, 100) })()'),
      { timeout: 8000 },
    );
    expect(warnings).toContain('Went on without the worker /work.js, which had not answered in 4 s.');
  });

  test('a shared one is not awaited as a script, and its answer is', async ({ expect }) => {
    const { red } = await record({
      '/': scripted(
        `new SharedWorker('/mute.js'); new SharedWorker('/late.js').port.onmessage = () => ${show(RED)}`,
      ),
      '/mute.js': 'onconnect = () => {}',
      '/late.js': 'onconnect = ({ ports }) => setTimeout(() => ports[0].postMessage(1), 1800)',
    });
    expect(red).toBe(2400);
  });

  test.skipIf(isFirefox)('a service worker is said to be blocked, and can be allowed', async ({ expect }) => {
    const handlers = {
      '/': scripted(
        `navigator.serviceWorker.register('/sw.js'); navigator.serviceWorker.ready.then(() => ${show(RED)})`,
      ),
      '/sw.js': '',
    };
    expect(await record(handlers)).toMatchObject({
      red: 0,
      warnings: [expect.stringMatching(/blocked.*serviceWorkers: 'allow'.*"mocks"/)],
    });
    const { red, warnings } = await record(handlers, { serviceWorkers: 'allow' });
    expect([red, warnings]).toEqual([2400, undefined]);
  });
});

describe.concurrent('timers and dates', () => {
  test('a ready event behind long timers comes', async ({ expect }) => {
    const script = `setTimeout(() => setTimeout(() => { ${show(RED)}; dispatchEvent(new Event('routeproof:ready')) }, 20000), 6000)`;
    expect(
      (await record({ '/': scripted(script) }, { routes: { '/': { manualIdleCheck: true } } })).red,
    ).toBe(2400);
  });

  test('what was left pending, or is due after the pinned date, is named when the baseline is recorded', async ({
    expect,
  }) => {
    const { recorded, same } = await edit(expect, () =>
      scripted(`setTimeout(() => out.append('late'), 6000); setInterval(() => out.append('tick'), 2000);
        if (new Date('2025-06-01') < new Date()) out.append('news')`),
    );
    expect(recorded.warnings).toEqual([
      expect.stringContaining('a date after "pin.clock" (2025-06-01)'),
      expect.stringContaining('without waiting for an interval of 2000 ms, a timer of 6000 ms'),
    ]);
    expect(same.warnings).toBeUndefined();
  });

  test('a redirect by script names the pinned clock', async ({ expect }) => {
    const { error } = await record({ '/': scripted("location = '/login'"), '/login': page('Sign in') });
    expect(error).toMatch(/ended at \/login.*"auth".*"pin\.clock"/);
  });

  test.skipIf(isFirefox)('Temporal follows the pin', async ({ expect }) => {
    const script = `const { Now } = Temporal; if ([Now.instant(), Now.plainDateISO(), Now.zonedDateTimeISO('Asia/Tokyo')].join().match(/^2025-01-15T12.*,2025-01-15,2025-01-15T21/)) ${show(RED)}`;
    expect(
      (
        await record(
          { '/': scripted(script) },
          { launchOptions: { args: ['--js-flags=--harmony-temporal'] } },
        )
      ).red,
    ).toBe(2400);
  });
});

describe.concurrent('the order in which things arrive does not show:', () => {
  test.skipIf(isFirefox).for([
    [
      'font',
      '<span id="it" style="font:40px Late">&#xf004;&#xf005;</span><style>@font-face{font-family:Late;src:url(/media)}</style>',
      FONT,
    ],
    ['image', '<img id="it" src="/media">', solidPng(BLUE)],
  ])('a script that measures before or after its %s', async ([, html, bytes], { expect }) => {
    const server = await serve({
      '/': page(`${html}<p id="out"></p><script>it.offsetWidth</script><script src="/a.js"></script>`),
    });
    const site = await openSite({ baseUrl: server.url, routes: ['/'] });
    const script = 'out.append(it.offsetWidth)';
    for (const [status, media, code] of [
      ['new', 0, 200],
      ['pass', 200, 0],
      ['pass', 0, 200],
    ]) {
      Object.assign(server.handlers, { '/media': late(media, bytes), '/a.js': late(code, script) });
      expect((await site.check('/')).status).toBe(status);
    }
  });

  test.for([
    [
      'a countdown that starts before or after autofocus',
      () => page('<input autofocus><p id="out"></p><script type="module" src="/a.js"></script>'),
      'let left = 300; setInterval(() => out.textContent = --left, 1000)',
    ],
    [
      'answers to fetch and XHR',
      () =>
        scripted(`fetch('/a.js').then((answer) => answer.text()).then(() => out.append(' fetch', Math.random().toFixed(2)));
        const request = new XMLHttpRequest(); request.open('GET', '/b.js'); request.onload = () => out.append(' XHR', request.responseText); request.send()`),
      '1',
    ],
    [
      'a module that a loop waits for',
      () =>
        scripted(
          `let ticks = 0; setInterval(() => ticks++, 10); setTimeout(() => import('/a.js').then(() => out.append(ticks)), 20)`,
        ),
      '',
    ],
  ])('%s', async ([, build, script], { expect }) => {
    const server = await serve({ '/': build(), '/a.js': script, '/b.js': late(150, script) });
    const site = await openSite({ baseUrl: server.url, routes: ['/'] });
    expect((await site.check('/')).status).toBe('new');
    Object.assign(server.handlers, { '/a.js': late(300, script), '/b.js': script });
    expect((await site.check('/')).status).toBe('pass');
  });
});

describe.concurrent('a page', () => {
  test('that only CSS draws is not empty, unless it has crashed', async ({ expect }) => {
    const splash = (body) =>
      page(
        `<div></div>${body}`,
        "<style>div::after{content:'';display:block;height:99px;background:linear-gradient(teal,gold)}</style>",
      );
    expect((await record({ '/': splash('') })).status).toBe('new');
    expect((await record({ '/': splash('<script>nope()</script>') })).error).toContain('The page is empty');
  });

  test('keeps its canvases, values and images when it is post-processed', async ({ expect }) => {
    registerPlugin('postProcessByHtml', 'lazy', (html) => html.replace('<img src', '<img data-src'));
    const html = (value) =>
      scripted(`document.body.insertAdjacentHTML('beforeend', '<canvas width="10" height="10"></canvas><input><img src="/blue.png">');
        const pen = document.querySelector('canvas').getContext('2d'); pen.fillStyle = 'rgb(${RED})'; pen.fillRect(0, 0, 10, 10); document.querySelector('input').value = '${value}'`);
    const server = await serve({ '/': html('Ann'), '/blue.png': solidPng(BLUE) });
    const site = await openSite({ baseUrl: server.url, routes: ['/'], defaultPostRenderers: ['lazy'] });
    const screenshot = (await site.check('/')).baseline();
    expect([countPixels(screenshot, RED), countPixels(screenshot, BLUE)]).toEqual([100, 1600]);
    server.handlers['/'] = html('Bob');
    expect((await site.check('/')).changes).toMatchObject([{ from: 'Ann', to: 'Bob' }]);
  });
});
