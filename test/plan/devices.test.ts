import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { baselineName, isBaselinePath } from '../../src/baselines/names.js';
import { resolveConfig } from '../../src/config/resolve.js';
import { devices } from '../../src/model/devices.js';
import { fullViewport, viewportKey } from '../../src/model/viewport.js';
import { widthsFor } from '../../src/plan/breakpoints.js';
import { openSite, openWarmSite } from '../support/pipeline.js';
import { page, serve } from '../support/server.js';

const META = '<meta name="viewport" content="width=device-width">';
const byTitle = ({ diffs }) => Object.fromEntries(diffs.map(({ title, status }) => [title, status]));

describe.concurrent('devices and modes', () => {
  test('a phone sees a lost viewport tag and a rule for fingers, and a bare width sees neither', async ({
    expect,
  }) => {
    const version = (meta, menu) =>
      page(
        '<nav>Menu</nav><p style="height:1500px">Text</p><footer>End</footer>',
        `${meta}<style>nav{display:none}@media (hover:none){nav{display:${menu}}}</style>`,
      );
    const { url, handlers } = await serve({
      '/tag': version(META, 'block'),
      '/rule': version(META, 'block'),
    });
    const site = await openWarmSite({ baseUrl: url, routes: ['/rule', '/tag'], viewports: ['Pixel 7', 412] });
    await site.run();
    expect((await site.run()).summary.passed).toBe(4);
    Object.assign(handlers, { '/tag': version('', 'block'), '/rule': version(META, 'none') });
    const { diffs } = await site.run();
    expect(
      diffs
        .filter(({ status }) => status !== 'pass')
        .map(({ route, title, status }) => [route.path, title, status]),
    ).toEqual([
      ['/rule', '412px Pixel 7 chromium', 'regression'],
      ['/tag', '412px Pixel 7 chromium', 'regression'],
    ]);
    expect(diffs.find(({ changes }) => changes).changes[0].description).toBe(
      'nav "Menu": display block → none',
    );
  });

  test('each mode reaches the page, and is a test of its own', async ({ expect }) => {
    const queries = [
      'print',
      '(prefers-reduced-motion: reduce)',
      '(forced-colors: active)',
      '(resolution: 2dppx)',
    ];
    const script = `<p>Hi</p><script>throw Error(${JSON.stringify(queries)}.filter((query) => matchMedia(query).matches) + navigator.language)</script>`;
    const viewports = [
      { media: 'print' },
      { reducedMotion: 'reduce', locale: 'de-DE' },
      { forcedColors: 'active' },
      { name: 'dense', deviceScaleFactor: 2 },
    ].map((mode) => ({ width: 300, height: 99, ...mode }));
    const { diffs } = await (
      await openSite({ baseUrl: (await serve({ '/': page(script) })).url, routes: ['/'], viewports })
    ).run();
    expect(
      Object.fromEntries(diffs.map(({ title, warnings }) => [title, warnings[0].replace(/.*page: /, '')])),
    ).toEqual({
      '300px print chromium': 'printen-US',
      '300px de-DE reduced-motion chromium': '(prefers-reduced-motion: reduce)de-DE',
      '300px forced-colors chromium': '(forced-colors: active)en-US',
      '300px dense chromium': '(resolution: 2dppx)en-US',
    });
  });

  test("'breakpoints' tests one width in each range, and still fails when one moves", async ({ expect }) => {
    const version = (bound) =>
      page(
        '<p>Text</p>',
        `<style>@media (min-width:${bound}px){p{color:red}}@media (width > 60em){p{margin:0}}@media print and (min-width:700px){p{color:blue}}</style>`,
      );
    const { url, handlers } = await serve({ '/': version(600) });
    const site = await openWarmSite({ baseUrl: url, routes: ['/'], viewports: 'breakpoints' });
    expect((await site.run()).diffs.map(({ viewport }) => viewport)).toEqual([375, 600, 961]);
    handlers['/'] = version(800);
    expect(byTitle(await site.run())).toMatchObject({
      '600px chromium': 'regression',
      '800px chromium': 'new',
    });
  });
});

test('bounds that touch are one, and of too many those with the fewest rules are named', () => {
  expect(
    widthsFor([
      [768, 1],
      [769, 1],
      [360, 1],
      [100, 9],
      [4000, 9],
    ]).widths,
  ).toEqual([357, 360, 769]);
  const { widths, warning } = widthsFor(
    [400, 500, 600, 700, 800, 900].map((width) => [width, width === 600 ? 1 : 2]),
  );
  expect([widths, warning]).toEqual([[375, 400, 500, 700, 800, 900], expect.stringContaining('from 600 px')]);
});

test('an unknown device is refused with the nearest, and plugins get each with its width', () => {
  expect(() => resolveConfig({ viewports: ['pixel7'] }, '/')).toThrow('Did you mean "Pixel 7"?');
  expect(() => resolveConfig({ viewports: [{ isMobile: true }] }, '/')).toThrow('a width or a device');
  const once = resolveConfig({ viewports: [375, 'Pixel 7'] }, '/');
  expect(resolveConfig(once, '/').viewports).toEqual([
    375,
    expect.objectContaining({ width: 412, isMobile: true }),
  ]);
});

test('every device, and every state, has a file name of its own that is a valid one', () => {
  const nameOf = (viewport, state) =>
    baselineName({
      kind: 'route',
      subject: '/',
      viewport: viewportKey(fullViewport(viewport)),
      browser: 'chromium',
      state: state && { name: state },
    });
  const names = [...devices().keys()].map((device) => nameOf(device));
  expect([new Set(names).size, names.every((name) => isBaselinePath(`linux/${name}`))]).toEqual([
    names.length,
    true,
  ]);
  const text = fc.string({ unit: 'grapheme', minLength: 1 });
  fc.assert(
    fc.property(
      text,
      text,
      (a, b) =>
        isBaselinePath(`linux/${nameOf(375, a)}`) && (a === b) === (nameOf(375, a) === nameOf(375, b)),
    ),
    { seed: 1 },
  );
});
