import { beforeAll, describe, test } from 'vitest';
import { BLUE, countPixels, css, pixelAt, RED, solidPng } from '../support/images.js';
import { isFirefox } from '../support/pipeline.js';
import { late, page, serve, withStatus } from '../support/server.js';
import { box, gap, show, twoSided } from '../support/two-sided.js';

const check = twoSided();
const MASK = [255, 0, 255];
let other;
beforeAll(async () => void (other = await serve()));

describe.concurrent('shadow roots and frames', () => {
  const shadow = (html) =>
    `<div id="host"></div><script>host.attachShadow({ mode: 'closed' }).innerHTML = ${JSON.stringify(html)}</script>`;

  test('a closed shadow root is settled', ({ expect }) =>
    check(expect, (color) => ({
      '/shadow': page(
        gap(5000) +
          shadow(
            '<style>@keyframes in{from{opacity:0}}</style><img loading="lazy" src="/shadow.png" style="animation:in 30s">',
          ),
      ),
      '/shadow.png': late(200, solidPng(color)),
    })));

  test.for(['same-origin', 'cross-origin'])(
    'an off-screen %s frame is settled and painted',
    (kind, { expect }) => {
      const origin = kind === 'same-origin' ? '' : other.url.replace('127.0.0.1', 'localhost');
      return check(
        expect,
        (color) => {
          const inner = {
            '/inner': page(
              `Inner<script>fetch('/wait').then(() => setTimeout(() => requestAnimationFrame(() => ${show(color)}), 2000))</script>`,
            ),
            '/wait': late(200, ''),
          };
          if (origin) Object.assign(other.handlers, inner);
          return {
            [`/${kind}`]: page(
              `${gap(6000)}<iframe loading="lazy" src="${origin}/inner"></iframe>${gap(500)}`,
            ),
            ...(!origin && inner),
          };
        },
        { isShared: origin !== '' },
      );
    },
  );

  test('a sandboxed frame with no scripts is painted', ({ expect }) =>
    check(expect, (color) => ({
      '/sandbox': page(`${gap(2000)}<iframe sandbox srcdoc='${box(color)}'></iframe>`),
    })));

  test('masks reach into shadow roots and cross-origin frames', async ({ expect }) => {
    let loads = 0;
    other.handlers['/ad'] = () => page(`<p class="noise">${++loads}</p>`);
    const recorded = await check(
      expect,
      (color) => ({
        '/masked-inside': () =>
          page(
            `${shadow(`<p class="noise">${++loads}</p>`)}<iframe src="${other.url}/ad"></iframe>${box(color)}`,
          ),
      }),
      { route: { ignore: [{ selector: '.noise' }] } },
    );
    expect(recorded.warnings).toBeUndefined();
  });
});

describe.concurrent('masks', () => {
  let loads = 0;
  const varying = () => 'word '.repeat((++loads * 7) % 40).concat('end');

  test.for([
    ['a block', () => `<div class="noise">${varying()}</div>`],
    ['inline text', () => `<p>Before <span class="noise">${varying()}</span> after</p>`],
    [
      'an image',
      () =>
        `<img class="noise" src="data:image/png;base64,${solidPng([0, loads, 0], 20 + (++loads % 30), 20 + (loads % 17)).toString('base64')}">`,
    ],
    ['a table cell', () => `<table><tr><td class="noise">${varying()}</td><td>Beside</td></tr></table>`],
  ])('%s whose size varies', async ([name, noise], { expect }) => {
    const recorded = await check(
      expect,
      (color) => ({ [`/${name.replaceAll(' ', '-')}`]: () => page(noise() + box(color)) }),
      { route: { ignore: [{ selector: '.noise' }] } },
    );
    expect(countPixels(recorded.baseline(), MASK)).toBeGreaterThan(100);
  });

  test('a rectangle', async ({ expect }) => {
    const ignore = [{ rect: { x: 0, y: 0, width: 100, height: 30 } }];
    const recorded = await check(
      expect,
      (color) => ({ '/rect': () => page(`<div style="height:30px">${++loads}</div>${box(color)}`) }),
      { route: { ignore } },
    );
    expect(countPixels(recorded.baseline(), MASK)).toBe(3000);
  });

  test('one that matches nothing is a warning, and a bad one an error', async ({ expect }) => {
    const recorded = await check(expect, (color) => ({ '/unmatched': page(box(color)) }), {
      route: { ignore: [{ selector: '.gone' }] },
    });
    expect(recorded.warnings).toEqual(['The ignore selector ".gone" matches nothing.']);
    expect(
      (await check.world.site.check({ path: '/unmatched', ignore: [{ selector: '>>' }] })).error,
    ).toMatch(/">>" is not valid CSS/);
  });
});

describe.concurrent('the page as a whole', () => {
  test('it never notices the capture', async ({ expect }) => {
    const recorded = await check(expect, (color) => ({
      '/resize':
        page(`${gap(3000)}${box(color)}<script>const notice = () => document.body.style.background = '${css(BLUE)}'; let first = true;
        onresize = notice; matchMedia('(min-height: 500px)').onchange = notice; matchMedia('(max-width: 100px)').addListener(notice);
        new ResizeObserver(() => { if (!first) notice(); first = false }).observe(document.querySelector('div'))</script>`),
    }));
    expect(countPixels(recorded.baseline(), BLUE)).toBe(0);
  });

  test('a strict Content-Security-Policy sees no violation', async ({ expect }) => {
    const policy = "default-src 'self'; require-trusted-types-for 'script'; report-uri /violation";
    await check(
      expect,
      (color) => ({
        '/strict': withStatus(
          200,
          '<!doctype html><link rel="stylesheet" href="/strict.css"><input autofocus><p>Noise</p><div></div><script src="/strict.js"></script>',
          { 'content-security-policy': policy },
        ),
        '/strict.css': `div{height:40px}.late{background:${css(color)};content-visibility:auto}`,
        '/strict.js': "setTimeout(() => document.querySelector('div').className = 'late', 900)",
      }),
      { route: { ignore: [{ selector: 'p' }, { rect: { x: 300, y: 0, width: 9, height: 9 } }] } },
    );
    // In Firefox, Playwright's own screenshot call inserts a style, which is reported.
    if (!isFirefox) expect(check.world.server.requests.filter(({ url }) => url === '/violation')).toEqual([]);
  });

  test.skipIf(isFirefox)('40,000 px tall, whole', async ({ expect }) => {
    const recorded = await check(expect, (color) => ({ '/tall': page(gap(39_960) + box(color)) }));
    expect(pixelAt(recorded.baseline(), 0, 39_999)).toEqual(RED);
  });

  test('one digit on a 20,000 px page', ({ expect }) =>
    check(
      expect,
      (color) => ({ '/digit': page(`${gap(19_900)}<small>Total: 1${color === RED ? 8 : 3}0</small>`) }),
      { showsRed: false },
    ));

  test('wider than the viewport, whole', async ({ expect }) => {
    const recorded = await check(expect, (color) => ({ '/wide': page(box(color, 'margin-left:1940px')) }));
    expect(recorded.baseline().width).toBe(2000);
  });

  test.skipIf(isFirefox)('wider than the viewport and right to left, whole', async ({ expect }) => {
    const recorded = await check(expect, (color) => ({
      '/rtl': page(box(color, 'margin-right:940px'), '<style>html{direction:rtl}</style>'),
    }));
    expect(pixelAt(recorded.baseline(), 0, 0)).toEqual(RED);
  });

  test('past the limit of size it is refused', async ({ expect }) => {
    check.world.server.handlers['/huge'] = page(gap(300_000));
    expect((await check.world.site.check('/huge')).error).toMatch(/too large.*400×300000 px.*limit is 65000/);
  });

  test.runIf(isFirefox)('what this browser cannot show is said', async ({ expect }) => {
    const { server, site } = check.world;
    server.handlers['/left'] = page(
      `Text${box(RED, 'margin-right:940px')}`,
      '<style>html{direction:rtl}</style>',
    );
    expect((await site.check('/left')).warnings).toEqual([expect.stringContaining('left of the viewport')]);
    expect(
      (await site.check({ path: '/left', viewport: { width: 300, colorScheme: 'dark' } })).error,
    ).toContain('cannot show a page in dark mode');
  });

  test.skipIf(isFirefox)('a viewport can be dark and dense', async ({ expect }) => {
    const recorded = await check(
      expect,
      (color) => ({
        '/dark': page(
          'Dark',
          `<style>@media (prefers-color-scheme:dark) and (min-resolution:2x){body{background:${css(color)}}}</style>`,
        ),
      }),
      { route: { viewport: { width: 300, height: 200, colorScheme: 'dark', deviceScaleFactor: 2 } } },
    );
    expect(recorded.baselinePath).toMatch(/300-h200-2x-dark-\w+\.png$/);
    expect([recorded.baseline().width, recorded.baseline().height]).toEqual([600, 400]);
  });

  test.for([
    ['a card from #fff to #f5f5f5', 'background:#fff', 'background:#f5f5f5'],
    ['a button one shade off', 'background:#4e73df', 'background:#4e73e0'],
    ['a faint 1 px border gone', 'border:1px solid #fdfdfd', 'border:1px solid transparent'],
  ])('%s', ([name, before, after], { expect }) =>
    check(
      expect,
      (color) => ({
        [`/${name.replace(/\W+/g, '-')}`]: page(
          `<div style="width:80px;padding:9px;${color === RED ? before : after}">Card</div>`,
        ),
      }),
      { showsRed: false },
    ),
  );
});
