// The page's elements as a second witness of what the screenshot leaves out.
import fs from 'node:fs';
import { describe, test } from 'vitest';
import { decodeScreenshot, encodeScreenshot } from '../../src/baselines/format.js';
import { edited } from '../support/edited.js';
import { BLUE, RED, solidPng } from '../support/images.js';
import { isFirefox, openWarmSite, takeOutput } from '../support/pipeline.js';
import { page, serve } from '../support/server.js';
import { gap } from '../support/two-sided.js';

const edit = edited();
const area = (html, style = '') =>
  `<div id="area" style="height:80px;width:200px;overflow:auto;${style}">${gap(150)}${html}</div>`;
const SCROLLS = 'inside an area that scrolls';
const PASSING = 'shown only at some scroll positions';

describe.concurrent('text that a visitor reaches fails, and a scroll screenshot shows it:', () => {
  test.for([
    ['in a sidebar', SCROLLS, (price) => area(`<p>${price}</p>`)],
    [
      'at the end of a line of code',
      SCROLLS,
      (price) => `<pre style="overflow:auto">${'code '.repeat(20)}${price}</pre>`,
    ],
    [
      'in a carousel that runs right to left',
      SCROLLS,
      (price) =>
        `<div dir="rtl" style="display:flex;overflow:auto;scroll-snap-type:x mandatory">${['One', 'Two', price].map((text) => `<p style="flex:0 0 100%;scroll-snap-align:start">${text}</p>`).join('')}</div>`,
    ],
    [
      'in a scroll container inside another',
      SCROLLS,
      (price) => area(`<pre style="overflow:auto">${'code '.repeat(9)}${price}</pre>`),
    ],
    ['in a frame', SCROLLS, (price) => `${gap(400)}<iframe srcdoc='${gap(300)}${price}'></iframe>`],
    [
      'under scrollbars that a script draws',
      SCROLLS,
      (price) =>
        `${area(`<p>${price}</p>`, 'overflow:hidden')}<script>area.addEventListener('wheel', (event) => area.scrollTop += event.deltaY)</script>`,
    ],
    [
      'under a bar at the bottom',
      'covered',
      (price) =>
        `${gap(255)}<div>${price}</div>${gap(200)}<div style="position:fixed;bottom:0;height:40px;width:100%;background:gold">Cookies?</div>`,
    ],
    [
      'on a button that comes with scrolling',
      PASSING,
      (price) =>
        `${gap(900)}<a id="up" hidden style="position:fixed;bottom:0">${price}</a><script>onscroll = () => up.hidden = scrollY < 100</script>`,
    ],
    [
      'in a panel that follows the scrolling',
      PASSING,
      (price) =>
        `<p id="step" style="position:sticky;top:0">Start</p>${gap(1200)}<script>onscroll = () => step.textContent = scrollY > 700 ? 'End' : scrollY > 400 ? '${price}' : 'Start'</script>`,
    ],
  ])('%s', async ([, reason, build], { expect }) => {
    const { recorded, same, changed, told } = await edit(expect, ({ price }) => page(`Page${build(price)}`));
    for (const { unseen, warnings, text } of [recorded, same]) {
      expect(unseen).toContainEqual({
        selector: expect.any(String),
        text: expect.stringContaining('Price 10'),
        reason,
      });
      expect(text.shown).toBeLessThan(text.total);
      expect(warnings).toBeUndefined();
    }
    expect(changed).toMatchObject({ status: 'regression', regions: [] });
    expect(told).toMatch(new RegExp(`Price 10" → ".*Price 99" \\(${reason}`));
    expect(changed.views[0].images.diff).toMatch(/view1-diff\.png$/);
  });
});

describe.concurrent('other changes that a visitor reaches fail:', () => {
  test.for([
    ['a colour', ({ pick }) => page(area(`<p style="color:${pick('red', 'blue')}">Text</p>`))],
    [
      'a style that moves no box',
      ({ pick }) =>
        page(area(`<p style="display:flex;flex-direction:${pick('row', 'row-reverse')}">Text</p>`)),
    ],
    [
      'a pseudo-element',
      ({ pick }) => page(area('<p>Text</p>'), `<style>p::first-letter{color:${pick('red', 'blue')}}</style>`),
    ],
    [
      'a gradient that a drawing refers to',
      ({ pick }) =>
        page(`<svg height="0"><linearGradient id="g"><stop stop-color="${pick('red', 'blue')}"/></linearGradient></svg>
          ${area('<svg height="20"><rect width="20" height="20" fill="url(#g)"/></svg>')}`),
    ],
    [
      'the bytes of an image',
      ({ pick }) => ({
        '/image': page(area('<img src="/in-area.png">')),
        '/in-area.png': solidPng(pick(RED, BLUE)),
      }),
    ],
    [
      'a canvas',
      ({ pick }) =>
        page(
          `${area('<canvas width="9" height="9"></canvas>')}<script>document.querySelector('canvas').getContext('2d').fillRect(0, 0, 9, ${pick(9, 5)})</script>`,
        ),
    ],
    [
      'a row of a virtual list',
      ({ price }) =>
        page(`${area('<p id="row" style="position:absolute;top:0">First</p><div style="height:99px"></div>', 'position:relative')}<script>
        area.onscroll = () => { row.style.top = area.scrollTop + 'px'; row.textContent = area.scrollTop > 100 ? '${price}' : 'First' }</script>`),
    ],
    [
      'the look of a header once the page is scrolled',
      ({ pick }) =>
        page(
          `<header style="position:fixed">Menu</header>${gap(900)}<script>onscroll = () => document.querySelector('header').className = scrollY ? 'low' : ''</script>`,
          `<style>.low{background:${pick('red', 'blue')}}</style>`,
        ),
    ],
  ])('%s', async ([, build], { expect }) => {
    const { changed, told } = await edit(expect, build);
    expect(changed).toMatchObject({ status: 'regression', regions: [] });
    expect(told).toMatch(/scrolled to y \d+: it looks different|the image \/in-area.png changed/);
  });

  test('a frame from another site, far down', async ({ expect }) => {
    const other = await serve();
    const { changed } = await edit(expect, ({ pick }) => {
      other.handlers['/inner'] = page(`${gap(300)}<p style="color:${pick('red', 'blue')}">Text</p>`);
      return page(`${gap(2000)}<iframe src="http://localhost:${other.port}/inner"></iframe>`);
    });
    expect(changed).toMatchObject({ status: 'regression', regions: [], views: [expect.anything()] });
  });

  test('a container that no longer scrolls', async ({ expect }) => {
    const { changed, told } = await edit(expect, ({ pick }) =>
      page(area('Text', pick('', 'overflow:hidden'))),
    );
    expect([changed.status, told]).toEqual([
      'regression',
      expect.stringContaining('div#area: scrolling it no longer shows'),
    ]);
  });

  test.skipIf(isFirefox)('characters that no font covers', async ({ expect }) => {
    const { recorded, changed, told } = await edit(expect, ({ pick }) =>
      page(`<p>Build ${pick('\u{f0001}', '\u{f0002}')} ✓</p>`),
    );
    expect(recorded.warnings).toEqual([expect.stringContaining('No font covers the characters U+F0001, so')]);
    expect([changed.status, told]).toEqual(['regression', expect.stringContaining('that no font covers')]);
  });
});

describe.concurrent('what no visitor sees is `changed`, with the element and the reason:', () => {
  const REASONS = [
    ['clipped', (price) => `<div style="height:20px;overflow:hidden">${gap(50)}<p id="a">${price}</p></div>`],
    ['transparent', (price) => `<p id="b" style="opacity:0">${price}</p>`],
    ['the colour of its background', (price) => `<p id="c" style="color:#123;background:#123">${price}</p>`],
    [
      'covered',
      (price) =>
        `<div style="position:relative"><p id="d">${price}</p><div style="position:absolute;inset:0;background:teal"></div></div>`,
    ],
    ['beyond the picture', (price) => `<p id="e" style="position:absolute;left:-999px">${price}</p>`],
  ];
  test('text, until -u accepts it', async ({ expect }) => {
    const { recorded, changed, again } = await edit(expect, ({ price }) =>
      page(`Page${REASONS.map(([, build]) => build(price)).join('')}`),
    );
    const selectors = [...'abcde'].map((id) => `p#${id}`);
    expect(recorded.unseen.filter(({ text }) => text === 'Price 10')).toEqual(
      REASONS.map(([reason], index) => ({ selector: selectors[index], text: 'Price 10', reason })),
    );
    expect(changed.status).toBe('changed');
    expect(changed.warnings).toEqual(
      REASONS.map(([reason], index) =>
        expect.stringContaining(`${selectors[index]}: text "Price 10" → "Price 99" (${reason})`),
      ),
    );
    expect((await again('all')).status).toBe('new');
    expect((await again()).status).toBe('pass');
  });

  test('an image, and text that is hidden in a way that has no name', async ({ expect }) => {
    const { changed } = await edit(expect, ({ price, pick }) => ({
      '/veiled': page(
        `Page<p style="filter:opacity(0)">${price}</p><img style="opacity:0" src="/veiled.png">`,
      ),
      '/veiled.png': solidPng(pick(RED, BLUE)),
    }));
    expect(changed).toMatchObject({
      status: 'changed',
      warnings: [
        expect.stringContaining('(it gives no pixels)'),
        expect.stringContaining('the image /veiled.png changed (transparent)'),
      ],
    });
  });
});

test('a warning names what scrolling shows and no scroll screenshot does', async ({ expect }) => {
  const { recorded } = await edit(expect, () =>
    page(`<header id="bar" style="position:fixed">Menu</header>${area(`<iframe srcdoc='${gap(300)}'></iframe>`)}${gap(900)}
      <script>onscroll = () => bar.style.color = scrollY ? 'red' : ''</script>`),
  );
  expect(recorded.warnings).toEqual(
    expect.arrayContaining([
      expect.stringContaining('A script sets the style of header#bar'),
      expect.stringContaining('what scrolls inside 1 frame'),
    ]),
  );
});

describe.concurrent('with a threshold,', () => {
  const tolerant = { threshold: 0.01 };
  const header = (style, text = 'Menu') => `<header style="top:0;${style}">${text}</header>${gap(2000)}`;
  const rows = (lastStyle = '') => `${'<p>A row of the list</p>'.repeat(12)}<p style="${lastStyle}">Last</p>`;
  const list = (height, html) => `<div style="height:${height}px;overflow:auto">${html}</div>${gap(900)}`;

  // prettier-ignore
  test.for([
    ['a header that no longer sticks', /header: it no longer sticks/, ({ pick, price }) => header(pick('position:sticky', ''), price)],
    ['a container that no longer scrolls', /no longer shows/, ({ pick, price }) => price + area('Text', pick('', 'overflow:hidden'))],
    ['a colour in a container that has another size', /looks different/, ({ pick }) => list(pick(100, 102), rows(`height:60px;background:${pick('red', 'blue')}`))],
    ...(isFirefox ? [] : [['characters that no font covers', /no font covers/, ({ pick, price }) => `<p>${price}</p>${gap(200)}<p>${pick('\u{f0001}', '\u{f0002}')}</p>`]]),
  ])('tolerated pixels do not hide %s', async ([, words, build], { expect }) => {
    const { changed, told } = await edit(expect, (side) => page(build(side)), tolerant);
    expect([changed.status, told]).toEqual(['regression', expect.stringMatching(words)]);
  });

  // prettier-ignore
  test.for([
    ['moves a bar and a container', ({ pick }) => gap(pick(20, 22)) + area('Text') + header('position:sticky')],
    ['resizes a container', ({ pick }) => list(pick(100, 102), rows())],
    ['lengthens what scrolls', ({ pick }) => area('Text', `line-height:${pick(18, 20)}px`) + gap(2000)],
    ['adds a fixed badge', ({ pick }) => gap(260) + gap(900) + pick('', '<b style="position:fixed;left:9px;bottom:9px;background:gold">1</b>')],
  ])('a small change that %s is tolerated', async ([, build], { expect }) => {
    const { changed, told } = await edit(expect, (side) => page(build(side)), tolerant);
    expect(changed.status, told).toBe('changed');
  });
});

test.skipIf(isFirefox)(
  'changes that no visitor sees do not hide one that fails, however many they are',
  async ({ expect }) => {
    const { changed, told } = await edit(expect, ({ price, pick }) =>
      page(`${`<p style="opacity:0">${price}</p>Row`.repeat(35)}<p>${pick('\u{f0001}', '\u{f0002}')}</p>`),
    );
    expect([changed.status, told]).toEqual(['regression', expect.stringContaining('that no font covers')]);
    expect(changed.warnings.filter((warning) => warning.includes('transparent'))).toHaveLength(30);
  },
);

describe.concurrent('it passes', () => {
  test('an edit that no visitor can tell', async ({ expect }) => {
    const { changed } = await edit(expect, ({ price, pick }) =>
      page(`<p hidden>${price}</p><details><summary>More</summary>${price}</details>
        <header class="${pick('a', 'b')}" style="position:sticky;top:0">Menu</header>${gap(500)}
        ${area(pick('<p class="a" style="color:red">One  two</p>', '<div><p class="b" style="color:#f00"><span>One </span>two</p></div>'))}`),
    );
    expect(changed.status).toBe('pass');
    expect(changed.warnings).toBeUndefined();
  });

  test('an edit under a mask or in a secret field, none of which is stored', async ({ expect }) => {
    const ignore = [{ selector: '.noise' }, { rect: { x: 0, y: 0, width: 200, height: 80 } }];
    const { recorded, changed } = await edit(
      expect,
      ({ price }) =>
        page(`${area(`<p>${price}</p>`)}${area(`<p class="noise">${price}</p><input type="password" value="${price}">`)}${gap(900)}
          <a id="up" class="noise" hidden style="position:fixed;bottom:0">${price}</a><script>onscroll = () => up.hidden = scrollY < 100</script>`),
      { ignore },
    );
    expect(changed.status).toBe('pass');
    const { contents } = decodeScreenshot(fs.readFileSync(recorded.baselinePath)).offScreen();
    expect(contents.map(({ text }) => text)).toEqual(['Far above', 'Far above']);
  });
});

test('a baseline with no off-screen content is judged by its pixels, with one notice, until -u adds it', async ({
  expect,
}) => {
  const pages = (price) => ({
    '/': page('Short'),
    '/a': page(area(price)),
    '/b': page(area(price)),
    '/more': page(`${gap(700)}<p style="background:linear-gradient(red,blue) fixed">Text</p>`),
  });
  const server = await serve(pages('Price 10'));
  const site = await openWarmSite({ baseUrl: server.url, routes: ['/', '/a', '/b', '/more'], cache: true });
  const run = async (mode) => {
    const results = await site.run(mode);
    return { ...results, statuses: results.diffs.map(({ status }) => status).join(' ') };
  };
  const { diffs } = await run();
  expect(takeOutput()).toMatch(/The screenshots show \d\d% of the site's text; least on \/a \(\d\d%\), \/b/);
  for (const { id, route } of diffs) {
    const file = `${site.home}/__baselines__/${process.platform}/${id}`;
    const { png, metadata, snapshot } = decodeScreenshot(fs.readFileSync(file));
    fs.writeFileSync(
      file,
      encodeScreenshot(route.path === '/more' ? solidPng(RED) : png, metadata, snapshot()),
    );
  }

  Object.assign(server.handlers, pages('Price 55'));
  for (const reused of [0, 3]) {
    const old = await run();
    expect(old).toMatchObject({
      statuses: 'pass pass pass regression',
      summary: { reused },
      notices: [expect.stringMatching(/only pixels.*"-u"/)],
    });
    expect(old.diffs[1].unseen).toMatchObject([{ text: 'Price 55' }]);
  }
  expect(await run('all')).toMatchObject({ statuses: 'pass new new new', notices: [] });
  Object.assign(server.handlers, pages('Price 99'));
  expect(await run()).toMatchObject({ statuses: 'pass regression regression pass', notices: [] });
});
