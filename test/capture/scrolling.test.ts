// The screenshot shows what a visitor reaches by scrolling the page, and how it scrolls is checked too.
import { describe, test } from 'vitest';
import { edited } from '../support/edited.js';
import { pixelAt } from '../support/images.js';
import { isFirefox } from '../support/pipeline.js';
import { page } from '../support/server.js';
import { gap } from '../support/two-sided.js';

const edit = edited();
const styled = (css, body) => page(body, `<style>${css}</style>`);
const far = (price) => `${gap(700)}<p>${price}</p>${gap(100)}`;
const BANNER = '<div style="position:fixed;bottom:0;background:gold">Cookies?</div>';
const DARK = 'linear-gradient(#123,#415)';

describe.concurrent('the screenshot shows', () => {
  const TIMELINES = {
    'a view timeline':
      'p{animation:a linear both;animation-timeline:view();animation-range:entry}@keyframes a{from{opacity:0}}',
    'a view timeline that fades in and out':
      'p{animation:a linear both;animation-timeline:view()}@keyframes a{0%,100%{opacity:0}50%{opacity:1}}',
    'a view timeline that unveils':
      'p{animation:a linear both;animation-timeline:view();animation-range:entry}@keyframes a{from{clip-path:inset(0 100% 0 0)}to{clip-path:inset(0)}}',
  };
  test.for([
    [
      'a fixed background of the page',
      (price) => styled(`body{color:#fff;background:${DARK} fixed}`, far(price)),
    ],
    [
      'one that does not repeat, on a root of one screen',
      (price) =>
        styled(
          `html{height:100%}body{color:#fff;background:${DARK} no-repeat center/cover fixed}`,
          far(price),
        ),
    ],
    [
      'a fixed background of a band',
      (price) => page(`${gap(700)}<div style="color:#fff;background:${DARK} fixed">${price}</div>`),
    ],
    [
      'a fixed backdrop',
      (price) =>
        styled(
          'body{color:#fff}',
          `<div style="position:fixed;inset:0;z-index:-1;background:${DARK}"></div>${far(price)}`,
        ),
    ],
    [
      'a backdrop under positioned content',
      (price) =>
        page(
          `<div style="position:fixed;inset:0;background:#123"></div><main style="position:relative;color:#fff">${far(price)}</main>`,
        ),
    ],
    [
      'a pseudo-element as backdrop',
      (price) =>
        styled(
          `body{color:#fff}body::before{content:'';position:fixed;inset:0;z-index:-1;background:${DARK}}`,
          far(price),
        ),
    ],
    ...Object.entries(isFirefox ? {} : TIMELINES).map(([name, css]) => [
      name,
      (price) => styled(css, far(price)),
    ]),
    [
      'what a script moves in a fixed wrapper',
      (price) =>
        page(`<div style="position:fixed;inset:0;overflow:hidden"><div id="all">${far(price)}</div></div><script>
        document.body.style.height = all.offsetHeight + 'px'; onscroll = () => all.style.translate = '0 ' + -scrollY + 'px'</script>`),
    ],
    [
      'what a script moves by the wheel',
      (price) =>
        page(`<div style="height:100vh;overflow:hidden"><div id="all">${far(price)}</div></div><script>
        addEventListener('wheel', ({ deltaY }) => all.style.translate = '0 ' + -deltaY + 'px')</script>`),
    ],
    [
      'a page under a scroll lock',
      (price) => styled('html,body{height:100%;overflow:hidden}', far(price) + BANNER),
    ],
    [
      'a page that is locked by fixing its body',
      (price) => styled('body{position:fixed;width:100%}', far(price) + BANNER),
    ],
    [
      'a page whose wrapper is locked',
      (price) => page(`<div style="height:100vh;overflow:hidden">${far(price)}</div>${BANNER}`),
    ],
  ])('%s', async ([, build], { expect }) => {
    const { recorded, changed, told } = await edit(expect, ({ price }) => build(price));
    expect(recorded).toMatchObject({ unseen: [] });
    expect(recorded.warnings).toBeUndefined();
    expect(changed.status).toBe('regression');
    expect(changed.regions[0].y).toBeGreaterThan(690);
    expect(told).toContain('"Price 10" → "Price 99"');
  });

  test('neither the shade of a dialog further down, nor a closed sheet', async ({ expect }) => {
    const { server, site } = edit.world;
    server.handlers['/shade'] = page(
      `${far('Text')}<div style="position:fixed;inset:0;background:#0008"></div>`,
    );
    server.handlers['/sheet'] = styled(
      'html,body{height:100%;overflow:hidden}body{position:relative}',
      'App<div style="position:absolute;top:100%">Sheet</div>',
    );
    expect(pixelAt((await site.check('/shade')).baseline(), 300, 600)).toEqual([255, 255, 255]);
    expect((await site.check('/sheet')).baseline().height).toBe(300);
  });
});

describe.concurrent('with the same pixels, it fails when', () => {
  const BAR = '<header style="top:0;height:30px;width:100%;background:teal">Menu</header>';
  test.for([
    ['the page is locked', '', 'body{overflow:hidden}', 'The page can no longer be scrolled'],
    ['a bar is no longer sticky', 'header{position:sticky}', '', 'header: it no longer sticks'],
    [
      'an overflow takes its grip',
      'header{position:sticky}',
      'header{position:sticky}main{overflow-x:hidden}',
      'header: it no longer sticks',
    ],
    [
      'a transform holds a fixed bar',
      'header{position:fixed}',
      'header{position:fixed}main{translate:0}',
      'header: it no longer sticks',
    ],
  ])('%s', async ([, before, after, message], { expect }) => {
    const { changed, told, again } = await edit(expect, ({ pick }) =>
      styled(pick(before, after), `<main>${BAR}<div style="padding-top:40px">${gap(900)}</div></main>`),
    );
    expect(changed).toMatchObject({ status: 'regression', regions: [] });
    expect(told).toContain(message);
    if (before !== '') return;
    expect((await again('all')).status).toBe('new');
    expect((await again()).status).toBe('pass');
  });
});
