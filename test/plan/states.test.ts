import { describe, expect, test } from 'vitest';
import { resolveConfig } from '../../src/config/resolve.js';
import { isFailure } from '../../src/report/results.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { openSite, openWarmSite } from '../support/pipeline.js';
import { page, serve } from '../support/server.js';

const MENU =
  '<nav><button aria-expanded="false" onclick="list.hidden = false">Menu</button><ul id="list" hidden><li>Tea</ul></nav>';
const labelOf = ({ route, state = 'at rest' }) => `${route.path} ${state}`;
const failures = ({ diffs }) => diffs.filter(isFailure).map(labelOf).sort();

describe.concurrent('states', () => {
  test('each kind of step leads to a screenshot that sees what the page at rest does not', async ({
    expect,
  }) => {
    const version = (color) =>
      page(
        `${MENU}<input required onkeydown="event.key === 'Enter' && this.classList.add('sent')"><p style="height:900px"></p><a href="#">Far</a><script>onscroll = () => document.body.classList.toggle('low', scrollY === 200)</script>`,
        `<style>li, a:hover { color: ${color} } button:focus-visible { outline: 3px solid ${color} } .sent:valid, .low { background: ${color} }</style>`,
      );
    const { url, handlers } = await serve({ '/': version('red') });
    const states = {
      menu: [{ click: 'nav button' }],
      link: [{ hover: 'a' }],
      ring: [{ focus: 'button' }],
      sent: [{ fill: 'input', value: 'Tea' }, { press: 'Enter' }],
      low: [{ scroll: 200 }],
    };
    const site = await openWarmSite({ baseUrl: url, routes: [{ path: '/', states }] });
    expect((await site.run()).summary.newPages).toBe(6);
    handlers['/'] = version('blue');
    const results = await site.run();
    expect(failures(results)).toEqual(
      Object.keys(states)
        .map((name) => `/ ${name}`)
        .sort(),
    );
    expect(results.diffs.find(({ state }) => state === 'link').changes[0].description).toMatch(
      /^a "Far": color/,
    );
  });

  test("the config's skips a route without its element, is reused, and fails where it is lost or nowhere", async ({
    expect,
  }) => {
    const home = folderWith({ 'site/a.html': page(MENU), 'site/b.html': page('Plain') });
    const routes = ['/a.html', { path: '/b.html', states: { own: [{ click: '.none' }] } }];
    const site = await openSite(
      { serve: { dir: 'site' }, routes, cache: true, states: { menu: [{ click: 'nav button' }] } },
      home,
    );
    const first = await site.run();
    expect([first.diffs.map(labelOf).sort(), first.errors]).toEqual([
      ['/a.html at rest', '/a.html menu', '/b.html at rest', '/b.html own'],
      [],
    ]);
    expect(first.diffs.find(isFailure).error).toContain('{ click: ".none" } finds no visible element');
    expect((await site.run()).summary.reused).toBe(3);

    writeFiles(home, { 'site/a.html': page(MENU.replaceAll('nav', 'div')) });
    const lost = await site.run();
    expect(lost.diffs.find(({ state }) => state === 'menu').error).toContain(
      'had this state, and has lost it',
    );
    expect((await site.run('all')).errors).toEqual([
      expect.stringContaining('No route has the state "menu"'),
    ]);
  });

  test('against a base, a state that is added passes, and one that changes or is lost fails until it is accepted', async ({
    expect,
  }) => {
    const renamed = MENU.replaceAll('nav', 'div');
    const pages = {
      added: [renamed, MENU],
      changed: [MENU, MENU.replace('Tea', 'Milk')],
      lost: [MENU, renamed],
      never: ['A', 'A'],
    };
    const home = folderWith(
      Object.fromEntries(
        Object.entries(pages).flatMap(([name, both]) =>
          both.map((html, side) => [`${side}/${name}.html`, page(html)]),
        ),
      ),
    );
    const site = await openSite(
      { serve: { dir: '1' }, against: { dir: '0' }, states: { menu: [{ click: 'nav button' }] } },
      home,
    );
    expect(failures(await site.run())).toEqual(['/changed.html menu', '/lost.html menu']);
    await site.run('all');
    expect(failures(await site.run('none'))).toEqual([]);
  });

  test("against a base, a control that 'auto' finds only there is a lost state", async ({ expect }) => {
    const popover = (name, attribute = 'popovertarget') =>
      page(`<button aria-label="${name}" ${attribute}="p">=</button><p id="p" popover>Teas</p>`);
    const home = folderWith({
      '0/a.html': popover('Menu'),
      '1/a.html': popover('Menu'),
      '0/broken.html': popover('Menu'),
      '1/broken.html': popover('Menu', 'popover-target'),
      '0/renamed.html': popover('Open filters'),
      '1/renamed.html': popover('Show filters'),
    });
    const site = await openSite({ serve: { dir: '1' }, against: { dir: '0' }, states: 'auto' }, home);
    expect(failures(await site.run())).toEqual([
      '/broken.html open button "Menu"',
      '/renamed.html open button "Open filters"',
    ]);
  });

  test("'auto' catches a lost focus ring, a hover colour and a broken menu once for the site, and sends nothing", async ({
    expect,
  }) => {
    const version = (css, menu) =>
      page(
        `${menu}<a href="/away" aria-expanded="false">Away</a><details><summary>More</summary>Hidden</details>
        <form method="post" action="/sent"><button aria-expanded="false" onclick="fetch('/sent', { method: 'POST' }).catch(() => 0); navigator.sendBeacon('/sent'); setTimeout(() => { form.submit(); location = '/away' })">Send</button></form>`,
        `<style>a:hover { color: green } ${css}</style>`,
      );
    const { url, handlers, requests } = await serve({ '/': version('', MENU), '/other': version('', MENU) });
    const site = await openWarmSite({ baseUrl: url, routes: ['/', '/other'], states: 'auto' });
    const { diffs } = await site.run();
    expect(
      diffs
        .filter(({ state }) => state)
        .map((one) => `${labelOf(one)}: ${one.error ?? one.status}`)
        .sort(),
    ).toEqual(
      ['auto focus', 'auto hover', 'open button "Menu"', 'open button "Send"', 'open summary "More"'].map(
        (name) => `/ ${name}: new`,
      ),
    );
    handlers['/'] = handlers['/other'] = version(
      'summary:focus-visible { outline: 0 } a:hover { color: red }',
      MENU.replace('list.hidden = false', ''),
    );
    expect(failures(await site.run())).toEqual(['/ auto focus', '/ auto hover', '/ open button "Menu"']);
    expect(requests.filter(({ method, url: path }) => method !== 'GET' || /away|sent/.test(path))).toEqual(
      [],
    );
  });
});

test.for([
  [{ menu: [{ tap: 'a' }] }, 'expected a step with one of click'],
  [{ menu: [{ fill: 'input' }] }, "expected { fill: 'selector', value: 'text' }"],
  [{ menu: true }, 'expected steps for each name'],
  ['all', 'Did you mean "auto"?'],
])('the states %j are refused', ([states, message]) =>
  expect(() => resolveConfig({ states }, '/')).toThrow(message),
);
