import fs from 'node:fs';
import sharp from 'sharp';
import { describe, test } from 'vitest';
import { recordFilm } from '../support/film.js';
import { bitmap, BLUE, countPixels, css, RED } from '../support/images.js';
import { openSite } from '../support/pipeline.js';
import { page } from '../support/server.js';
import { box, show, twoSided } from '../support/two-sided.js';

const check = twoSided();
const GREY = [90, 90, 90];

describe.concurrent('animations', () => {
  test('a finite CSS animation ends, and what follows it runs', ({ expect }) =>
    check(expect, (color) => ({
      '/css': page(
        `${box(GREY, 'animation:in 20s 3s both')}<script>onanimationend = () => ${show(color)}</script>`,
        '<style>@keyframes in{from{opacity:0}}</style>',
      ),
    })));

  test('an endless one is held where it shows', ({ expect }) =>
    check(
      expect,
      (color) => ({
        '/spin': page(
          `Spin${box(GREY, 'animation:spin .7s infinite')}`,
          `<style>@keyframes spin{from{opacity:0}50%{background:${css(color)}}to{rotate:1turn}}</style>`,
        ),
      }),
      { showsRed: false },
    ));

  test('a Web Animation ends', ({ expect }) =>
    check(expect, (color) => ({
      '/web': page(
        `${box(GREY)}<script>document.querySelector('div').animate({ background: '${css(color)}' }, { duration: 9000, fill: 'forwards' })</script>`,
      ),
    })));

  test('an SVG animation ends, beside an endless one', ({ expect }) =>
    check(expect, (color) => ({
      '/svg':
        page(`<svg width="200" height="60"><rect width="40" height="40" fill="gray"><animate attributeName="fill" to="${css(color)}" dur="8s" fill="freeze"/></rect>
        <circle cy="50" r="5"><animate attributeName="cx" from="0" to="200" dur="0.7s" repeatCount="indefinite"/></circle></svg>`),
    })));

  test('an SVG image with animations of its own', ({ expect }) =>
    check(expect, (color) => ({
      '/svg-image': page('<img src="/spinner.svg">'),
      '/spinner.svg': `<svg xmlns="http://www.w3.org/2000/svg" width="99" height="99"><style>@keyframes go{to{translate:50px}}</style><rect width="40" height="40" fill="${css(color)}" style="animation:go .9s infinite"/>
        <circle cy="70" r="5"><animate attributeName="cx" to="99" dur="0.7s" repeatCount="indefinite"/></circle></svg>`,
    })));

  test('a canvas loop', ({ expect }) =>
    check(expect, (color) => ({
      '/canvas':
        page(`<canvas></canvas><script>const c = document.querySelector('canvas').getContext('2d'); let n = 0;
        (function draw(t) { c.clearRect(0, 0, 300, 150); c.fillStyle = '${css(color)}'; c.fillRect(t / 7 % 250, n++ % 100, 20 + Math.random() * 20, 20); requestAnimationFrame(draw) })(0)</script>`),
    })));

  test('a counter that counts frames reaches its end', ({ expect }) =>
    check(expect, (color) => ({
      '/frames': page(
        `<p></p><script>let n = 0; (function up() { document.querySelector('p').textContent = ++n; n < 300 ? requestAnimationFrame(up) : ${show(color)} })()</script>`,
      ),
    })));

  test('a carousel stays at its first slide', ({ expect }) =>
    check(expect, (color) => ({
      '/carousel': page(
        `${box(color)}<script>let n = 0; setInterval(() => document.querySelector('div').style.background = ['gray', 'black'][n++ % 2], 3000)</script>`,
      ),
    })));

  test.for(['gif', 'webp'])('an animated %s stays at its first frame', async (format, { expect }) => {
    const film = (first) => {
      const data = Buffer.concat(
        [first, GREY, [0, 99, 0], [0, 0, 0]].map((color) => bitmap(40, 40, color).data),
      );
      return sharp(data, { raw: { width: 40, height: 160, channels: 4, pageHeight: 40 } })
        .toFormat(format, { delay: [20, 30, 40, 50], lossless: true })
        .toBuffer();
    };
    await check(expect, (color) => ({
      [`/${format}`]: page(`<img src="/film.${format}">${box(GREY, `background:url(/film.${format})`)}`),
      [`/film.${format}`]: () => film(color),
    }));
  });

  test('a video stays at its first frame', async ({ expect }) => {
    const films = new Map([
      [RED, await recordFilm(RED)],
      [BLUE, await recordFilm(BLUE)],
    ]);
    await check(
      expect,
      (color) => ({
        '/video': page('<video src="/film.webm" autoplay muted loop></video>'),
        '/film.webm': films.get(color),
      }),
      { showsRed: false },
    );
  });
});

describe.concurrent('pins', () => {
  test('dates, zone, locale and random values are the same every time, while a fade still ends', ({
    expect,
  }) =>
    check(expect, (color) => ({
      '/pins': page(`<p></p>${box(color, 'opacity:0')}<script>
        const start = Date.now(), fade = setInterval(() => { const done = Math.min((Date.now() - start) / 800, 1); document.querySelector('div').style.opacity = done; if (done === 1) clearInterval(fade) }, 13);
        setInterval(() => document.querySelector('p').textContent = [new Date(), Date(), performance.now(), new Intl.DateTimeFormat(undefined, { timeStyle: 'full' }).format(),
          (1234.5).toLocaleString(), Math.random(), crypto.randomUUID(), crypto.getRandomValues(new Uint32Array(1))].join(' '), 1000)</script>`),
    })));

  test('a script that waits for the clock ends', ({ expect }) =>
    check(expect, (color) => ({
      '/spinwait': page(
        `Wait<script>for (const end = Date.now() + 300; Date.now() < end; ); ${show(color)}</script>`,
      ),
    })));

  test('a cookie that expires tomorrow is kept', ({ expect }) =>
    check(expect, (color) => ({
      '/cookie': page(
        `Cookie<script>document.cookie = 'a=1; expires=' + new Date(Date.now() + 864e5).toUTCString(); if (document.cookie) ${show(color)}</script>`,
      ),
    })));

  test.for([
    [
      {},
      "new Date().toISOString().startsWith('2025-01-15T12') && new Date().getTimezoneOffset() === 0 && navigator.language === 'en-US'",
    ],
    [
      { clock: '2020-06-01T00:00:00Z', timezone: 'Asia/Tokyo', locale: 'de-DE' },
      "new Date().getHours() === 9 && (1.5).toLocaleString() === '1,5'",
    ],
    [{ clock: false }, `Math.abs(Date.now() - ${Date.now()}) < 3600e3`],
    [{ random: false }, '/native/.test(Math.random)'],
    [{ timers: false }, "performance.mark('now').startTime >= 500"],
  ])('pin: %j', async ([pin, condition], { expect }) => {
    const path = `/pin-${Object.keys(pin)}-${pin.clock}`;
    check.world.server.handlers[path] = page(
      `Pin<script>setTimeout(() => { if (${condition}) ${show(RED)} }, 500)</script>`,
    );
    const site = await openSite({ baseUrl: check.world.server.url, routes: [path], pin });
    expect(countPixels((await site.check(path)).baseline(), RED)).toBe(2400);
    await site.session.close();
  });

  test('nothing is hovered over by accident', ({ expect }) =>
    check(expect, (color) => ({
      '/corner': page(
        `${box(color)}<script>onmouseover = () => document.body.remove()</script>`,
        '<style>div:hover{background:black!important}</style>',
      ),
    })));

  test('a caret does not blink', ({ expect }) =>
    check(expect, (color) => ({ '/caret': page(`<input autofocus style="font-size:30px">${box(color)}`) })));
});

describe.concurrent('a page that will not hold still', () => {
  let loads = 0;
  test.for([
    ['from load to load', () => page(`<h1>Fixed</h1><p style="margin-top:100px">${++loads}</p>`)],
    [
      'while it is open',
      page(
        `<h1>Fixed</h1><p style="margin-top:100px"></p><script>new Worker('/ticker.js').onmessage = ({ data }) => document.querySelector('p').textContent = data</script>`,
      ),
    ],
  ])('%s is unstable, with the moving region, and is not saved', async ([name, handler], { expect }) => {
    const path = `/${name.replaceAll(' ', '-')}`;
    Object.assign(check.world.server.handlers, {
      [path]: handler,
      '/ticker.js': 'setInterval(() => postMessage(Math.random()), 20)',
    });
    const result = await check.world.site.check(path, 'all');
    expect(result).toMatchObject({
      status: 'error',
      error: expect.stringMatching(/unstable.*region is \d+×\d+ px at x \d+, y 1\d\d/),
    });
    expect(fs.existsSync(result.baselinePath)).toBe(false);
  });
});
