import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { declarationsIn, isDeclarationOf, isValueOf } from '../../src/explain/style-text.js';
import { folderWith, ROOT, writeFiles } from '../support/folders.js';
import { openWarmSite } from '../support/pipeline.js';
import { page } from '../support/server.js';

/** The results after an edit of a served folder. */
async function edited(before, after, config) {
  const home = folderWith(before);
  const site = await openWarmSite({ serve: { dir: 'site' }, ...config }, home);
  await site.run();
  writeFiles(home, after);
  return site.run();
}
const withSheet = (body, css) => ({
  'site/index.html': page(`\n${body}\n`, '<link rel="stylesheet" href="/style.css">'),
  'site/style.css': css,
});
const told = ({ diffs }) =>
  diffs[0].changes.map(
    ({ description, source }) =>
      description + (source ? ` @ ${source.file}:${source.line} ${source.selector}` : ''),
  );

describe.concurrent('a cause is proven, and leads to its line', () => {
  test('a style that changed no pixel is not named, beside the change or within it', async ({ expect }) => {
    const version = (align, width) =>
      withSheet(
        `<nav><a>Home</a></nav><table><colgroup><col width="${width}"><col></colgroup><tr><td>Order 1<td>Paid</table>`,
        `a, td { display: revert; text-align: ${align} } table { width: 380px }`,
      );
    expect(told(await edited(version('left', 100), version('start', 250)))).toEqual([
      'col: width 100px → 250px',
    ]);
  });

  test('three edits are ranked by their pixels, beside a renamed class, a respelt value and a wrapper', async ({
    expect,
  }) => {
    const before = withSheet(
      '<h1>Shop</h1><section class="card"><p>Tea</p></section><div class="hero"></div>',
      'h1 { color: red }\n.card { border: 1px solid #ccc }\n.card p { color: #000 }\n.hero { height: 90px; background: #eee }',
    );
    const after = withSheet(
      '<h1>Shop</h1><div><section class="panel"><p>Tee</p></section></div><div class="hero"></div>',
      'h1 { color: navy !important }\nh1 { color: green }\n.panel { border: solid 1px #cccccc }\n.panel p { color: black }\n.hero {\n  height: 90px;\n  background: #cde }',
    );
    expect(told(await edited(before, after))).toEqual([
      'div.hero: background-color #eeeeee → #ccddee @ site/style.css:7 .hero',
      'h1 "Shop": color #ff0000 → #000080 @ site/style.css:1 h1',
      'p: text "Tea" → "Tee"',
    ]);
  });

  test('a token is one cause whatever it feeds, and a rule that takes another token is its own', async ({
    expect,
  }) => {
    const version = (brand, note) =>
      withSheet(
        '<h1>Shop</h1><button>Buy</button><p>Note</p>',
        `:root {\n--brand: ${brand};\n--action: var(--brand);\n--grey: #888; --ink: #000 }\nh1 { color: var(--brand) }\nbutton { background: var(--action); border: 2px solid var(--action) }\np { color: var(${note}) }`,
      );
    expect(told(await edited(version('#1f6f54', '--grey'), version('#c22', '--ink')))).toEqual([
      expect.stringMatching(/ and 1 other: --brand #1f6f54 → #c22 @ site\/style.css:2 :root$/),
      'p "Note": color #888888 → #000000 @ site/style.css:7 p',
    ]);
  });

  test('a utility class is the cause, also when the build has dropped its rule', async ({ expect }) => {
    const rules = { 'bg-blue': 'background:blue', 'bg-red': 'background:red', 'px-4': 'padding-inline:16px' };
    const version = (a, b) =>
      withSheet(
        `<div class="box ${a}">One</div>\n<p class="box${b && ` ${b}`}">Two</p>`,
        [a, b].map((name) => (name ? `.${name}{${rules[name]}}` : '')).join(''),
      );
    expect(told(await edited(version('bg-blue', 'px-4'), version('bg-red', '')))).toEqual([
      expect.stringMatching(/"One": class bg-blue → bg-red \(background-color .* @ site\/index.html:2 /),
      expect.stringMatching(/"Two": class px-4 removed \(padding-.* @ site\/index.html:3 /),
    ]);
  });

  test.for([true, false])(
    'a built and minified rule is traced to its source, with a map: %s',
    async (hasMap, { expect }) => {
      const source = (color) => ({
        'src/parts/button.css': `/* .buy { color: teal } */\n.other { color: ${color} }\n.buy {\n  border: 0;\n  color: ${color};\n}`,
      });
      const build = `"${ROOT}/node_modules/.bin/esbuild" src/main.css --bundle --minify --outfile=site/style.css ${hasMap ? '--sourcemap' : ''}`;
      const files = {
        ...withSheet('<p class="buy">Buy</p>', ''),
        'src/main.css': '@import "./parts/button.css";',
        ...source('#ff0000'),
      };
      // With a second place that fits, only the map can tell.
      const home = folderWith({ ...files, ...(hasMap && { 'src/unused.css': '.buy { color: #0000ff }' }) });
      const site = await openWarmSite({ serve: { dir: 'site', build } }, home);
      await site.run();
      writeFiles(home, source('#0000ff'));
      execFileSync('sh', ['-c', build], { cwd: home, stdio: 'ignore' });
      const results = await site.run();
      expect(results.groups[0].source).toEqual({ file: 'src/parts/button.css', line: 5, selector: '.buy' });
      expect(fs.readFileSync(`${home}/.routeproof/summary.md`, 'utf8')).toContain('src/parts/button.css:5');
    },
  );

  test('two canvases with one id are two causes, and one image on two pages is one', async ({ expect }) => {
    const chart = (color) =>
      page(
        `<canvas id="chart" height="40"></canvas><p style="height:60px"></p><img src="logo.svg"><script>const pen = chart.getContext('2d'); pen.fillStyle = '${color}'; pen.fillRect(0, 0, 90, 30)</script>`,
      );
    const version = (a, b, logo) => ({
      'site/a.html': chart(a),
      'site/b.html': chart(b),
      'site/logo.svg': `<svg xmlns="http://www.w3.org/2000/svg" width="30" height="30"><path d="M0 0h30v30z" fill="${logo}"/></svg>`,
    });
    const { groups } = await edited(version('red', 'green', 'red'), version('blue', 'gold', 'blue'));
    expect(groups.map(({ description, routes }) => [description, routes.length])).toEqual([
      ['img: its content changed', 2],
      ['canvas#chart: its content changed', 1],
      ['canvas#chart: its content changed', 1],
    ]);
  });
});

describe('a served declaration is found in its source', () => {
  test.for([
    [
      'a.scss',
      '// .a { color: red }\n.card {\n  @media (x) {\n    &__title, b { color: $brand }\n  }\n}',
      '.card__title',
      4,
    ],
    [
      'A.vue',
      '<template><p :style="{ color: 1 }" /></template>\n<style scoped>\np > b {\n  color: #FF0000;\n}\n</style>',
      'p>b[data-v-1a2b3c4d]',
      4,
    ],
    [
      'A.svelte',
      '<p>{text}</p>\r\n<style>\r\n.a::before { content: "}"; color: red }</style>',
      '.a.svelte-x1y2:before',
      3,
    ],
    ['a.module.css', '.other { color: red }\n.button { color: #f00 }', '._button_1ab2c_1', 2],
  ])('%s', ([file, text, selector, line]) => {
    const served = { property: 'color', value: '#f00', selectors: [selector] };
    const found = declarationsIn(text, file).filter(
      (one) => isDeclarationOf(one, served) && isValueOf(one, served) !== false,
    );
    expect(found.map((one) => one.line)).toEqual([line]);
  });

  test('but not where its value is another', () => {
    const [written] = declarationsIn('.a { margin: 0.5em }', 'a.css');
    expect(['.5em', '1.5em'].map((value) => isValueOf(written, { property: 'margin', value }))).toEqual([
      true,
      false,
    ]);
  });
});
