import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { describe, test } from 'vitest';
import { ROOT } from '../support/folders.js';
import { BLUE, countPixels, css, RED, solidPng } from '../support/images.js';
import { openSite } from '../support/pipeline.js';
import { late, never, page } from '../support/server.js';
import { box, gap, show, twoSided } from '../support/two-sided.js';

const check = twoSided();
const font = (weight) =>
  fs.readFileSync(`${ROOT}/node_modules/@fortawesome/fontawesome-free/webfonts/fa-${weight}.woff2`);
const withFont = (url) =>
  page(
    '<p>Text</p><p style="font:40px Late">&#xf004;&#xf005;</p>',
    `<style>@font-face{font-family:Late;src:url(${url});font-display:swap}</style>`,
  );
const paintFrom = (url) =>
  `fetch('${url}').then((r) => r.text()).then((html) => document.body.insertAdjacentHTML('beforeend', html))`;

describe.concurrent('what arrives late', () => {
  test('a web font that takes 1.5 s', ({ expect }) =>
    check(
      expect,
      (color) => ({
        '/font': withFont('/late.woff2'),
        '/late.woff2': late(1500, font(color === RED ? 'solid-900' : 'regular-400')),
      }),
      { showsRed: false },
    ));

  test('a font that never answers is named', async ({ expect }) => {
    Object.assign(check.world.server.handlers, {
      '/no-font': withFont('/never.woff2'),
      '/never.woff2': never,
    });
    const site = await openSite({ baseUrl: check.world.server.url, routes: ['/no-font'], timeout: 8000 });
    const result = await site.check('/no-font');
    expect(result.error).toMatch(/timeout.*the font \/never\.woff2/);
    expect(fs.existsSync(result.baselinePath)).toBe(false);
  });

  test('data that is fetched after load, one request after another', ({ expect }) =>
    check(expect, (color) => ({
      '/data': page(
        `Data<script>onload = () => fetch('/first').then(() => { const x = new XMLHttpRequest(); x.open('GET', '/second'); x.onload = () => document.body.insertAdjacentHTML('beforeend', x.responseText); x.send(); })</script>`,
      ),
      '/first': late(300, 'ok'),
      '/second': late(300, box(color)),
    })));

  test("a request is not cut off by the page's own time-out", ({ expect }) =>
    check(expect, (color) => ({
      '/abort': page(
        `Abort<script>setTimeout(() => { const c = new AbortController(); setTimeout(() => c.abort(), 30); fetch('/slow', c).then((r) => r.text()).then((html) => document.body.innerHTML = html) }, 10)</script>`,
      ),
      '/slow': late(300, box(color)),
    })));

  test('a module that a timer imports', ({ expect }) =>
    check(expect, (color) => ({
      '/import': page(`Import<script>setTimeout(() => import('/chunk.js'), 700)</script>`),
      '/chunk.js': late(200, show(color)),
    })));

  test('a skeleton that a timer replaces, but not a session time-out', async ({ expect }) => {
    const recorded = await check(expect, (color) => ({
      '/skeleton': page(
        `Loading<script>setTimeout(() => setTimeout(() => ${show(color)}, 2000), 3000); setTimeout(() => location.assign('/login'), 60000)</script>`,
      ),
    }));
    expect(recorded.warnings).toBeUndefined();
  });

  test('aria-busy, while a worker is at work', ({ expect }) =>
    check(expect, (color) => ({
      '/busy': page(
        `<main aria-busy="true">Busy</main><script>new Worker('/busy.js').onmessage = () => { ${show(color)}; document.querySelector('main').ariaBusy = false }</script>`,
      ),
      '/busy.js': 'setTimeout(() => postMessage(1), 2000)',
    })));

  test('what IndexedDB answers', ({ expect }) =>
    check(expect, (color) => ({
      '/idb': page(`Stored<script>indexedDB.open('db').onsuccess = () => ${show(color)}</script>`),
    })));

  test('an event stream, a beacon and a socket do not hang it, and the fetch beside them is awaited', async ({
    expect,
  }) => {
    check.world.server.server.on('upgrade', (request, socket) => {
      const key = createHash('sha1')
        .update(`${request.headers['sec-websocket-key']}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`)
        .digest('base64');
      socket
        .on('error', () => undefined)
        .write(
          `HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: ${key}\r\n\r\n`,
        );
    });
    await check(expect, (color) => ({
      '/streams': page(`Streams<script>
        new EventSource('/events'); fetch('/events?by-fetch'); new WebSocket('ws://' + location.host);
        setInterval(() => { navigator.sendBeacon('/beacon'); fetch('/beacon?t=' + Date.now()) }, 500);
        ${paintFrom('/beside')}</script>`),
      '/events': (_, response) =>
        void response.writeHead(200, { 'content-type': 'text/event-stream' }).write('data: hello\n\n'),
      '/beacon': '',
      '/beside': late(1200, box(color)),
    }));
  });

  test('a long poll is given up and named', async ({ expect }) => {
    const recorded = await check(expect, (color) => ({
      '/poll': page(`Poll<script>fetch('/wait'); ${paintFrom('/real')}</script>`),
      '/wait': never,
      '/real': late(800, box(color)),
    }));
    expect(recorded.warnings).toEqual([expect.stringContaining('GET /wait')]);
  });
});

describe.concurrent('what scrolling brings', () => {
  test('a lazy image far down', ({ expect }) =>
    check(expect, (color) => ({
      '/lazy': page(`${gap(9000)}<img loading="lazy" decoding="async" src="/lazy.png">`),
      '/lazy.png': late(200, solidPng(color)),
    })));

  test('a block that an observer shows, and hides again', ({ expect }) =>
    check(expect, (color) => ({
      '/observer':
        page(`${gap(3000)}<section style="opacity:0;transition:opacity 2s">${box(color)}</section>${gap(1000)}<script>
        new IntersectionObserver(([entry]) => entry.target.style.opacity = entry.isIntersecting ? 1 : 0).observe(document.querySelector('section'))</script>`),
    })));

  test('a block that a throttled scroll listener shows, and hides again', ({ expect }) =>
    check(expect, (color) => ({
      '/listener': page(
        `${gap(3000)}<section>${box(color)}</section><script>let timer; const block = document.querySelector('section');
        addEventListener('scroll', () => { clearTimeout(timer); timer = setTimeout(() => block.classList.toggle('in', block.getBoundingClientRect().top < innerHeight), 100) })</script>`,
        '<style>section{opacity:0;transition:opacity 1s}section.in{opacity:1}</style>',
      ),
    })));

  test('a page that is short until a chain of observers has run', ({ expect }) =>
    check(expect, (color) => ({
      '/chain':
        page(`<p>Top</p><script>const whenSeen = (selector, act) => new IntersectionObserver(([entry], observer) => {
          if (entry.isIntersecting) { observer.disconnect(); act() } }).observe(document.querySelector(selector));
        onload = () => whenSeen('p', () => whenSeen('p', () => whenSeen('p', () => whenSeen('p', () => whenSeen('p', () => {
          document.body.insertAdjacentHTML('beforeend', '${gap(3000)}<footer>End</footer>');
          whenSeen('footer', () => ${show(color)}) })))))</script>`),
    })));

  test('an endless feed stops at a limit, and says so', async ({ expect }) => {
    const recorded = await check(expect, (color) => ({
      '/feed': page(`<main></main><p>More</p><script>let n = 0; new IntersectionObserver(async ([entry]) => {
        if (entry.isIntersecting) document.querySelector('main').insertAdjacentHTML('beforeend', await (await fetch('/more?' + n++)).text()) }).observe(document.querySelector('p'))</script>`),
      '/more': (request) => gap(400) + box(request.url.endsWith('?4') ? color : [9, 9, 9]),
    }));
    expect(recorded.warnings).toEqual([expect.stringMatching(/endless feed.*limit of 10/)]);
  });

  test('content-visibility: auto', ({ expect }) =>
    check(expect, (color) => ({
      '/skipped': page(
        `${gap(8000)}<section style="content-visibility:auto;contain-intrinsic-size:10px">${gap(100)}${box(color)}</section>`,
      ),
    })));

  test('a CSS background far down', ({ expect }) =>
    check(expect, (color) => ({
      '/background': page(gap(3000) + box(BLUE, 'background:url(/background.png)')),
      '/background.png': late(400, solidPng(color)),
    })));

  test('fixed and sticky bars show once, as at scroll 0, and a 100vh hero keeps its size', async ({
    expect,
  }) => {
    const green = [0, 200, 0];
    const recorded = await check(expect, (color) => ({
      '/bars': page(
        `<header style="position:sticky;top:0;height:20px;background:${css(color)}"></header><div style="height:100vh;background:${css(green)}"></div>${gap(2000)}
        <footer style="position:fixed;bottom:0;width:100%;height:10px;background:#000"></footer>
        <script>onscroll = () => document.querySelector('header').style.height = scrollY ? '5px' : '20px'</script>`,
        '<style>html{scroll-behavior:smooth}</style>',
      ),
    }));
    const screenshot = recorded.baseline();
    expect([screenshot.width, screenshot.height]).toEqual([400, 2320]);
    expect(countPixels(screenshot, RED)).toBe(400 * 20);
    expect(countPixels(screenshot, green)).toBe(400 * 290);
  });

  test('an app shell whose main part scrolls inside a fixed body', async ({ expect }) => {
    const recorded = await check(expect, (color) => ({
      '/shell': page(
        `<div style="position:fixed;inset:0;display:flex;flex-direction:column"><nav style="height:50px;flex:none">Top</nav>
        <main style="flex:1;overflow:auto">${gap(2000)}${box(color)}</main></div>`,
        '<style>html,body{height:100%;overflow:hidden}</style>',
      ),
    }));
    expect(recorded.baseline().height).toBe(2090);
  });
});
