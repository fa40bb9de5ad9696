// Edits that look harmless in the files and show on the page. One site has them all, with baselines and against a base.
import { expect, test } from 'vitest';
import { folderWith, writeFiles } from '../support/folders.js';
import { openSite } from '../support/pipeline.js';
import { page } from '../support/server.js';

const SHEET = '<link rel="stylesheet" href="s.css">';
const hashed = (n, type = 'js') => `a-${['B3x9_kQ1', 'Zk20aPq7'][n]}.${type}`;
const color = (n) => ['green', 'red'][n];
const html = (body) => ({ 'index.html': page(`<p>Text</p>${body}`) });
const styled = (body, css) => ({ ...html(SHEET + body), 's.css': css });
const withModule = (code, name = 'a.js') => ({
  ...html(`<script type="module" src="${name}"></script>`),
  [name]: `const say = (text) => document.body.append(text);\n${code}`,
});
const renamedSheet = (n, body) => ({
  ...html(`<link rel="stylesheet" href="${hashed(n, 'css')}">${body}`),
  [hashed(n, 'css')]: 'p{margin:9px}',
});
const CLOSED = `<div><template shadowrootmode="closed">${SHEET}<b>Inside</b></template></div>`;
const hiddenTree = (code) => (n) => ({
  ...styled('<main></main><script src="a.js"></script>', `b{color:${color(n)}}`),
  'a.js': `const main = document.querySelector('main'); ${code}`,
});

/** By folder: its files before (0) and after (1) the edit. */
const SHOWN = {
  'name-in-html': (n) => html(`Made with ${['Ember', 'Astro'][n]}.js`),
  'name-in-script': (n) => withModule(`say('Made with ${['Ember', 'Astro'][n]}.js')`),
  'name-in-content': (n) => styled('', `p::after{content:"${['Button', 'Dialog'][n]}.js"}`),
  'query-gained': (n) => html(`<code>embed.js${['', '?v=20250102'][n]}</code>`),
  'query-lost': (n) => html(`<code>embed.js${['?v=20250102', ''][n]}</code>`),
  'loaded-name-in-value': (n) => renamedSheet(n, `<input value="${hashed(n, 'css')}">`),
  'address-from-link': (n) =>
    renamedSheet(n, "<script>document.body.append(document.querySelector('link').href.at(-5))</script>"),
  'address-from-markup': (n) =>
    renamedSheet(n, "<script>document.body.append(document.querySelector('link').outerHTML.at(-7))</script>"),
  'address-in-selector': (n) => renamedSheet(n, '<style>link[href*="Zk"] ~ b{color:red}</style><b>Bold</b>'),
  'address-in-attr': (n) =>
    renamedSheet(n, '<style>link{display:block}link::after{content:attr(href)}</style>'),
  'address-from-meta': (n) => withModule('say(import.meta.url.at(-4))', hashed(n)),
  'address-from-stack': (n) => withModule("say(new Error().stack.split('.js')[0].at(-1))", hashed(n)),
  'line-from-stack': (n) =>
    withModule(`onclick = () => {${'\n'.repeat(n)}};\nsay(new Error().stack.split(':').at(-2))`),
  'minified-name': (n) => withModule(`class ${'AW'[n]} {}\nsay(${'AW'[n]}.name)`),
  'escape-with-line-break': (n) => styled('<b class="3d">Deep</b>', `.\\33\nd{color:${color(n)}}`),
  'imported-module': (n) => ({
    ...html('<script type="module">import "./a.js"</script>'),
    'a.js': `document.body.append('Ran'); onclick = () => { let ${['shared', 'static'][n]}; };`,
  }),
  'tree-from-set-html': hiddenTree(`main.setHTMLUnsafe('${CLOSED}')`),
  'tree-from-parse-html': hiddenTree(`main.append(Document.parseHTMLUnsafe('${CLOSED}').body.firstChild)`),
  'tree-from-write': hiddenTree(`document.write('${CLOSED}')`),
  'css-module': (n) => ({
    ...withModule("import sheet from './s.css' with { type: 'css' }; say(sheet.cssRules[0].style.color)"),
    's.css': `.gone{color:${color(n)}}`,
  }),
};
const UNSHOWN = {
  'unused-rule': (n) => styled('', `.gone{color:${color(n)}}`),
  'renamed-sheet': (n) => renamedSheet(n, ''),
  'idle-function': (n) => withModule(`onclick = () => say(${n}); say('Ran')`, hashed(n)),
};
const LARGE = { large: (n) => withModule(`onclick = () => say(${n}); /*${' '.repeat(2 ** 21)}*/`) };
const PAGES = { ...SHOWN, ...UNSHOWN, ...LARGE };

function filesOf(root, n) {
  const files = {};
  for (const [folder, filesAt] of Object.entries(PAGES))
    for (const [name, text] of Object.entries(filesAt(n))) files[`${root}/${folder}/${name}`] = text;
  return files;
}

const config = { serve: { dir: 'site' }, routes: Object.keys(PAGES).map((name) => `/${name}/`), cache: true };
const endsOf = ({ diffs }) =>
  Object.fromEntries(
    diffs.map(({ route, status, reused }) => [route.path.replaceAll('/', ''), reused ? 'reused' : status]),
  );
const all = (pages, end) => Object.fromEntries(Object.keys(pages).map((name) => [name, end]));
const FAILED = all(SHOWN, expect.stringMatching(/regression|error/));

test('with baselines, each edit that shows fails, and the others are reused unless the file is large', async () => {
  const site = await openSite(config, folderWith(filesOf('site', 0)));
  await site.run();
  writeFiles(site.home, filesOf('site', 1));
  expect(endsOf(await site.run('none'))).toEqual({ ...FAILED, ...all(UNSHOWN, 'reused'), large: 'pass' });
}, 300_000);

test('against a base, each edit that shows fails', async () => {
  const home = folderWith({ ...filesOf('old', 0), ...filesOf('site', 1) });
  const site = await openSite({ ...config, against: { dir: 'old' } }, home);
  expect(endsOf(await site.run())).toEqual({ ...FAILED, ...all(UNSHOWN, 'pass'), large: 'pass' });
}, 300_000);
