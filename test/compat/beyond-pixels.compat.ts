// Since 1.1.0 a baseline holds more than its pixels. Today's code reads all of that, and explains a run as 1.1.0 did.
import fs from 'node:fs';
import path from 'node:path';
import semver from 'semver';
import { beforeAll, describe, expect, inject, test } from 'vitest';
import { ROOT } from '../support/folders.js';
import { project, VITEST_CONFIG } from '../support/project.js';
import { page } from '../support/server.js';
import { fieldsOf } from './fields.js';
import { install } from './install.js';

const CONFIG = `
  import { accessibilityPlugin } from 'routeproof/plugins';
  export default {
    serve: { dir: 'site' },
    viewports: [400],
    discover: { sitemap: 'sitemap.txt' },
    routes: [
      { path: '/device.html', viewport: [400, 'Pixel 7', { width: 400, media: 'print', name: 'paper' }, { width: 400, locale: 'de-DE', reducedMotion: true }] },
      { path: '/auto.html', states: 'auto' },
    ],
    states: { menu: [{ click: '.menu' }] },
    failOn: ['errors'],
    plugins: [accessibilityPlugin({ tags: ['wcag2a'], disable: ['html-has-lang', 'scrollable-region-focusable'] })],
  };`;

const scroller = (lastRowStyle) =>
  page(
    `<div style="height:100px;overflow:auto"><p style="height:250px">First</p><p style="${lastRowStyle}">Last</p></div>`,
  );
const clipped = (text) =>
  page(`<div style="height:40px;overflow:clip"><p style="height:80px">Shown</p><p>${text}</p></div>`);
const bar = (position) =>
  page(
    `<header style="position:${position};top:0;background:#ddd">Bar</header><p style="height:1500px">Long</p>`,
  );
const long = (overflow) =>
  page('<p style="height:1500px">Long</p>', `<style>html{overflow:${overflow}}</style>`);
const fields = (attribute) => page(`<input id="known"><input id="other" ${attribute}>`);
const throwing = (message) => page(`<h1>Tea</h1><script>throw new Error('${message}')</script>`);
const redirect = (target) => page('', `<meta http-equiv="refresh" content="0;url=${target}">`);
const menu = (item, name = 'menu') =>
  page(`<details><summary class="${name}">Menu</summary>${item}</details>`);
const hovered = (colour) => page('<a href="#top">Top</a>', `<style>a:hover{color:${colour}}</style>`);
const device = (colour) =>
  page(
    '<h1>Tea</h1>',
    `<meta name="viewport" content="width=device-width"><style>@media (hover:none),print,(prefers-reduced-motion){h1{color:${colour}}}</style>`,
  );
const token = (colour) =>
  page('<h1>Tea</h1>', `<style>:root{--brand:${colour}}\nh1{color:var(--brand)}</style>`);

/** Each page as it is recorded, and after its change. Only the last changes a desktop's pixels at rest. */
const PAGES = {
  scroller: [scroller('color:black'), scroller('color:red')],
  // A style differs and no pixel does.
  'same-views': [scroller('color:black'), scroller('color:black;background:white')],
  clipped: [clipped('Green'), clipped('Black')],
  bar: [bar('sticky'), bar('relative')],
  locked: [long('auto'), long('hidden')],
  findings: [fields('aria-label="Tea"'), fields('')],
  errors: [throwing('Known'), throwing('Other')],
  redirect: [redirect('/bar.html'), redirect('/clipped.html')],
  state: [menu('Teas'), menu('Cakes')],
  'lost-state': [menu('Teas'), menu('Teas', 'renamed')],
  auto: [hovered('navy'), hovered('teal')],
  device: [device('red'), device('green')],
  token: [token('#4e73df'), token('#3b82f6')],
};
const [RECORDED, CHANGED] = [0, 1].map((index) =>
  Object.fromEntries(Object.entries(PAGES).map(([name, versions]) => [`site/${name}.html`, versions[index]])),
);
const sitemapOf = (names) => ({
  'sitemap.txt': names.map((name) => `http://127.0.0.1/${name}.html\n`).join(''),
});

/** What today's code must say of each change: the page, the start of its baseline's file name, the status, and a part of the words. */
const CAUGHT = [
  ['scroller', '400', 'regression', /scrolled/],
  ['clipped', '400', 'changed', /Green.*Black/],
  ['bar', '400', 'regression', /header.*stick/],
  ['locked', '400', 'regression', /scroll/],
  ['findings', '400', 'regression', /input#other/],
  ['errors', '400', 'regression', /Other/],
  ['redirect', '400', 'regression', /clipped\.html.*bar\.html/],
  ['state', '400--menu', 'regression', /Teas.*Cakes/],
  ['lost-state', '400--menu', 'error', /lost/],
  ['auto', '400--auto-hover', 'regression', /#000080 → #008080/],
  ['device', '412-pixel-7', 'regression', /#ff0000 → #008000/],
  ['device', '400-print', 'regression', /#ff0000 → #008000/],
  ['device', '400-de-de-reduced-motion', 'regression', /#ff0000 → #008000/],
  ['token', '400', 'regression', /--brand #4e73df → #3b82f6/],
  ['gone', 'image', 'error', /404/],
];

const releases = inject('releases').filter(({ version }) => semver.gte(version, '1.1.0'));

describe.for(releases)('what $version stored beyond pixels', ({ root }) => {
  const site = project(
    { 'vitest.config.ts': VITEST_CONFIG, 'routeproof.config.ts': CONFIG },
    { base: {}, link: false },
  );
  const released = {};
  const today = {};

  const baselines = () =>
    site
      .baselines()
      .map((name) => [name, fs.readFileSync(path.join(site.home, '__baselines__', name), 'base64')]);
  const explain = async (flags = '') =>
    JSON.parse((await site.passes(`routeproof explain --json${flags}`)).stdout);

  /** Runs the tests on the pages as they were recorded, and then on the changed pages. */
  async function runBoth(into, env) {
    site.write({
      ...RECORDED,
      'site/gone.html': page('Soon gone'),
      ...sitemapOf([...Object.keys(PAGES), 'gone']),
    });
    into.unchangedRun = await site.start('vitest run', { env }).ended;
    into.unchanged = site.results();
    site.write({ ...CHANGED, ...sitemapOf(Object.keys(PAGES)) });
    site.remove('site/gone.html');
    await site.fails('vitest run', { env });
    into.changed = site.results();
    into.explained = await explain();
    into.baselines = baselines();
  }

  beforeAll(async () => {
    install(site, root);
    await runBoth(released);
    expect(released.unchangedRun.code, released.unchangedRun.output).toBe(0);
    fs.renameSync(path.join(site.home, '.routeproof'), path.join(site.home, 'artifact'));
    released.artifact = await explain(' --from artifact');
    install(site, ROOT);
    await runBoth(today, { CI: 'true', ROUTEPROOF_CACHE: '0' });
  });

  test('its baselines pass untouched, with their known errors and findings', () => {
    expect(today.unchangedRun.code, today.unchangedRun.output).toBe(0);
    const { diffs, obsolete, notices } = today.unchanged;
    expect(diffs.map(({ id, status }) => [id, status]).sort()).toEqual(
      released.unchanged.diffs.map(({ id }) => [id, 'pass']).sort(),
    );
    expect([obsolete, notices]).toEqual([[], []]);
    expect(today.baselines).toEqual(released.baselines);
  });

  const changedDiff = (name, file) =>
    today.changed.diffs.find(
      ({ route, id }) => route.path === `/${name}.html` && path.basename(id).startsWith(file),
    );

  test.for(CAUGHT)('a change of %s.html is caught at %s', ([name, file, status, words]) => {
    const diff = changedDiff(name, file);
    expect(diff.status).toBe(status);
    const { error, warnings = [], changes = [] } = diff;
    expect([error, ...warnings, ...changes.map(({ description }) => description)].join('\n')).toMatch(words);
  });

  test('all else passes, and a known finding stays known', () => {
    expect(today.changed.diffs.filter(({ status }) => status !== 'pass')).toHaveLength(CAUGHT.length);
    expect(changedDiff('same-views', '400').status).toBe('pass');
    expect(changedDiff('findings', '400').findings).toMatchObject([
      { element: 'input#known', level: 'info' },
      { element: 'input#other', level: 'error' },
    ]);
  });

  test('results.json keeps its fields', () => {
    const fields = new Set(fieldsOf(today.changed));
    expect(fieldsOf(released.changed).filter((field) => !fields.has(field))).toEqual([]);
  });

  test('explain --json keeps the shape of version 1', () => {
    const expected = fieldsOf(released.explained);
    expect(expected).toEqual(
      expect.arrayContaining([
        '.causes[].source.line: number',
        '.causes[].crop.after: string',
        '.others[].routes[]: string',
      ]),
    );
    expect(today.explained).toMatchObject({ version: 1, errors: [], omitted: 0 });
    expect(fieldsOf(today.explained)).toEqual(expect.arrayContaining(expected));
  });

  test("explain --json tells the release's own run as the release did, apart from the wording", async () => {
    const reworded = (items) => items.map((item) => ({ ...item, description: expect.any(String) }));
    const { causes, others, ...rest } = released.artifact;
    expect(await explain(' --from artifact')).toMatchObject({
      ...rest,
      causes: reworded(causes),
      others: reworded(others),
    });
  });
});
