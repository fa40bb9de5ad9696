import { describe, expect, test } from 'vitest';
import {
  accessibilityPlugin,
  figmaPlugin,
  layoutPlugin,
  perfBudgetsPlugin,
  thirdPartyPlugin,
} from '../../src/plugins/index.js';
import { isFailure } from '../../src/report/results.js';
import { folderWith } from '../support/folders.js';
import { openSite, openWarmSite } from '../support/pipeline.js';
import { page, serve } from '../support/server.js';

const told = ({ findings = [] }) => findings.map(({ level, message }) => `${level} ${message}`);

describe.concurrent('plugins that inspect pages', () => {
  test('accessibility fails only on what is new, once for all routes, until -u accepts it', async ({
    expect,
  }) => {
    const version = (name, label) =>
      page(`<input class="${name}"><button ${label} style="width:40px;height:40px"></button>`);
    const { url, handlers } = await serve({
      '/a': version('old', 'aria-label="Pay"'),
      '/b': version('old', 'aria-label="Pay"'),
    });
    const site = await openWarmSite({
      baseUrl: url,
      routes: ['/a', '/b'],
      plugins: [accessibilityPlugin({ disable: ['html-has-lang', 'target-size'] })],
    });
    expect(told((await site.run()).diffs[0])).toEqual([
      expect.stringMatching(/^info input\.old: Form elements must have labels \(label, https:/),
    ]);
    handlers['/a'] = handlers['/b'] = version('renamed', '');
    const { diffs, groups } = await site.run();
    expect([diffs.map(isFailure), diffs[0].findings.map(({ level }) => level).sort()]).toEqual([
      [true, true],
      ['error', 'info'],
    ]);
    expect(groups).toMatchObject([
      { description: expect.stringMatching(/^accessibility: button: .*button-name/), routes: ['/a', '/b'] },
    ]);
    expect((await site.run('all')).diffs.filter(isFailure)).toEqual([]);
    expect((await site.run('none')).diffs[0]).toMatchObject({
      status: 'pass',
      images: { current: expect.any(String) },
    });
  });

  test('a new finding or lost file fails behind any number of old ones', async ({ expect }) => {
    const version = (label, lastImage) =>
      page(`${'<img src="data:," width="1" height="1">'.repeat(505)}<input ${label}>
        ${[...Array(55).keys(), lastImage].map((name) => `<img alt="" width="1" height="1" src="/lost-${name}.png">`).join('')}`);
    const { url, handlers } = await serve({ '/': version('aria-label="Name"', 'a') });
    const plugins = [accessibilityPlugin({ tags: ['image-alt', 'label'] }), layoutPlugin()];
    const site = await openWarmSite({ baseUrl: url, routes: ['/'], failOn: ['errors'], plugins });
    await site.run();
    expect(await site.run()).toMatchObject({ summary: { passed: 1 }, notices: [] });
    handlers['/'] = version('', 'b');
    const [diff] = (await site.run()).diffs;
    expect(told(diff).filter((line) => line.startsWith('error'))).toEqual([
      expect.stringContaining('Form elements must have labels'),
      expect.stringContaining('/lost-b.png did not load'),
    ]);
    expect(diff.error).toContain('Lost image /lost-b.png');
  });

  test('layout warns of each kind of problem on a first run, and of nothing that is meant', async ({
    expect,
  }) => {
    const broken = `<div class="wide" style="width:600px"><p>Wide</p></div>
      <p class="cut" style="width:60px;overflow:hidden;white-space:nowrap">A long price of 1,000</p>
      <p>Under</p><p class="over" style="margin-top:-34px">Over it</p><img src="/gone.png" alt="Gone">
      <div style="position:relative;margin-top:900px"><button>Pay</button><div class="glass" style="position:absolute;inset:0"></div></div>`;
    const sound = `<p style="width:60px;overflow:hidden;white-space:nowrap;text-overflow:ellipsis">A long name of a tea</p>
      <a href="#" style="position:absolute;width:1px;height:1px;overflow:hidden;clip:rect(0,0,0,0)">Skip to the content</a>
      <div style="height:0;overflow:hidden"><button>Closed</button> panel</div><pre style="overflow:auto">${'Wide code '.repeat(20)}</pre>
      <div style="position:relative"><p>Covered</p><p style="position:absolute;top:-16px;background:#fff">By a card</p></div>
      <label><input type="checkbox" style="position:absolute"><span style="position:relative;padding:12px">Styled</span></label>
      <h1 style="line-height:.9">Tight<br><b>lines</b></h1><p style="height:900px"></p><header style="position:fixed;top:0;right:0">Bar</header>`;
    const { url } = await serve({ '/broken': page(broken), '/sound': page(sound) });
    const { diffs } = await (
      await openWarmSite({ baseUrl: url, routes: ['/broken', '/sound'], plugins: [layoutPlugin()] })
    ).run();
    expect(diffs.map(told)).toEqual([
      [
        'warning div.wide "Wide": it makes the page scroll sideways by 200 px',
        'warning p.cut "A long price of 1,000": its text is cut off',
        'warning p.over "Over it": its text overlaps that of p "Under"',
        'warning img "Gone": the image /gone.png did not load',
        'warning button "Pay": it cannot be clicked, since div.glass lies over it',
      ],
      [],
    ]);
  });

  test('a host or a script that the base did not load fails, though it is blocked', async ({ expect }) => {
    const loads = (...urls) =>
      page(`Home${urls.map((url) => `<script src="http://${url}"></script>`).join('')}`);
    const home = folderWith({
      'old/index.html': loads('cdn.invalid/app.1a2b3c4d.js'),
      'new/index.html': loads(
        'cdn.invalid/app.5e6f7a8b.js?v=2',
        'cdn.invalid/spy.js',
        'ads.invalid/a.js',
        'fonts.fine.invalid/a.js',
      ),
    });
    const plugins = [thirdPartyPlugin({ allow: ['fine.invalid'] })];
    const site = await openSite(
      { serve: { dir: 'new' }, against: { dir: 'old' }, thirdParty: 'block', plugins },
      home,
    );
    expect((await site.run()).groups.map(({ description }) => description)).toEqual([
      'third-party: The page loads from ads.invalid (script /a.js)',
      'third-party: The page loads the script ads.invalid/a.js',
      'third-party: The page loads the script cdn.invalid/spy.js',
    ]);
    await site.run('all');
    expect((await site.run()).diffs.filter(isFailure)).toEqual([]);
  });

  test('a baseline from before the plugin says so, and a plugin that throws fails the page', async ({
    expect,
  }) => {
    const config = { baseUrl: (await serve({ '/': page('Home') })).url, routes: ['/'] };
    const { home, run } = await openWarmSite(config);
    await run();
    let inspect = () => [{ key: 'a', message: 'A' }];
    const site = await openWarmSite(
      { ...config, plugins: [{ name: 'own', inspectPage: () => inspect() }] },
      home,
    );
    expect(await site.run()).toMatchObject({
      summary: { passed: 1 },
      notices: [expect.stringContaining('older than a plugin')],
    });
    await site.run('all');
    expect((await site.run()).notices).toEqual([]);
    inspect = () => [{ message: 'No key' }];
    expect((await site.run()).diffs[0].error).toMatch(/Plugin "own" failed in inspectPage[^]*key/);
  });
});

describe('options', () => {
  const EVERY_CHECK = ['sideways', 'cut-text', 'overlap', 'broken-image', 'unreachable'];

  // prettier-ignore
  test.for([
    [accessibilityPlugin, { tags: ['wcag2aa', 'wcag2A'] }, /no tag "wcag2A". Did you mean "wcag2a"/],
    [accessibilityPlugin, { disable: ['colour-contrast'] }, /no rule "colour-contrast".*"color-contrast"/],
    [accessibilityPlugin, { tags: [] }, /tags/],
    [accessibilityPlugin, { tags: [undefined] }, /expected string/],
    [accessibilityPlugin, { tags: ['wcag22a'] }, /no rule to run/],
    [accessibilityPlugin, { tags: ['wcag2a-obsolete'] }, /no rule to run/],
    [accessibilityPlugin, { tags: ['wcag22aa'], disable: ['target-size'] }, /no rule to run/],
    [layoutPlugin, { disable: EVERY_CHECK }, /every check/],
    [thirdPartyPlugin, { allow: ['https://example.com'] }, /expected a host/],
    [thirdPartyPlugin, { allow: ['*.example.com'] }, /expected a host/],
    [perfBudgetsPlugin, {}, /budgets/],
    [perfBudgetsPlugin, { budgets: {} }, /no route has a budget/],
    [perfBudgetsPlugin, { budgets: { lcp: 1 }, routes: [] }, /no route has a budget/],
    [figmaPlugin, { fileKey: 'KEY', pages: { '/': [] } }, /names no frame/],
  ])('that check nothing or are mistyped are refused: row %$', ([plugin, options, words]) => {
    expect(() => plugin(options)).toThrow(words);
  });

  test.for([
    [accessibilityPlugin, { tags: ['wcag2a', 'wcag22a', 'best-practice'], disable: [] }],
    [layoutPlugin, { disable: EVERY_CHECK.slice(1) }],
    [thirdPartyPlugin, { allow: ['example.com', 'localhost:8080'] }],
    [perfBudgetsPlugin, { budgets: {}, routes: { '/shop': { lcp: 1 } } }],
  ])('that check something are taken: row %$', ([plugin, options]) => {
    expect(() => plugin(options)).not.toThrow();
  });
});
