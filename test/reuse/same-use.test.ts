// Which edits of a stylesheet, a script or a file's name a page cannot tell.
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Budget, MAX_PARSED_BYTES } from '../../src/reuse/budget.js';
import { isReadAsUtf8 } from '../../src/reuse/decoding.js';
import { shapeOf } from '../../src/reuse/names/html-addresses.js';
import { leadsTo, readsOwnAddress, selectsBy } from '../../src/reuse/names/mentions.js';
import { Renames } from '../../src/reuse/names/renames.js';
import { FileEquivalence, Version } from '../../src/reuse/same-file.js';
import { parseRules } from '../../src/reuse/styles/parse-rules.js';
import { usedStyles } from '../../src/reuse/styles/used-styles.js';

const [OLD, NEW] = ['a-B3x9_kQ1.js', 'a-Zk20aPq7.js'];
const judgeOf = (coverage) =>
  new FileEquivalence(
    { quoted: [], idle: {}, defaultsToUtf8: true, ...coverage },
    new Renames(new Set([`/js/${OLD}`, '/src/a.jsx'])),
    new Budget(),
  );
const changeOf = (contentType, before, after) => ({
  url: '/js/main.js',
  contentType,
  before: new Version(before),
  after: new Version(after),
});

describe('for a page 400 px wide with <p id="x" class="a md:b" lang>', () => {
  const names = ['html', 'body', 'p', '#x', '.a', '.md:b', '[id', '[class', '[lang'];
  const isSame = (before, after) =>
    judgeOf({ names, width: 400 }).sameStyles(changeOf('text/css', before, after));
  const edited = (css) => isSame(css.replaceAll('$', 'red'), css.replaceAll('$', 'blue'));

  test.for([
    '.gone{color:$}',
    '.a .gone,h1{color:$}',
    '.a.gone:hover{color:$}',
    '[hidden]{color:$}',
    '.gone{--ink:$}',
    '.gone{.a{color:$}}',
    '.md\\:c{color:$}',
    '@media (min-width:768px){.a{color:$}}',
    '@media (width>=48rem){.a{color:$}}',
    '@media print{.a{color:$}}',
    '@layer one{@supports (color:red){.gone{color:$}}}',
    '/* $ */.a{color:red}',
    '.gone{content:"}.a{";color:$}',
  ])('an edit of %s is none', (css) => expect(edited(css)).toBe(true));

  test.for([
    '.a{color:$}',
    'P.A{color:$}',
    '.gone,#x{color:$}',
    '.md\\:b{color:$}',
    '.\\61 {color:$}',
    '.a:hover::after{color:$}',
    ':not(.gone){color:$}',
    ':is(.gone,.a){color:$}',
    '[lang|=fr]{color:$}',
    '*|p{color:$}',
    ':root{--ink:$}',
    '.gone{:not(&){color:$}}',
    '.gone{@layer $ {}}',
    '@media (max-width:400px){.a{color:$}}',
    '@media not print{.a{color:$}}',
    '@media print,screen{.a{color:$}}',
    '@media (hover:none){.a{color:$}}',
    '@container (width>900px){.a{color:$}}',
    '@scope (.gone){p{color:$}}',
    '@layer ${}',
    '@keyframes k{to{color:$}}',
    '@font-face{font-family:$}',
    '@import "$.css";',
    '.\\61\n{color:$}',
    '.m\\64\r\n\\:b{color:$}',
    '.m\\64\t\\:b{color:$}',
    '.gone\u00a0p{color:$}',
    'p::part(x).gone{color:$}',
    '.gone||p{color:$}',
    '@media (min-width:900px) or (color){.a{color:$}}',
    '@media (min-width:900px) and future(){.a{color:$}}',
    '@future{.gone{color:$}}',
    '.gone{top:url(/*)}.a{color:$}.gone{top:url(*/)}',
  ])('an edit of %s counts', (css) => expect(edited(css)).toBe(false));

  test('so do the order of rules, and a rule that voids an import', () => {
    expect(isSame('.a{color:red}p{color:blue}', 'p{color:blue}.a{color:red}')).toBe(false);
    expect(isSame('@import "a.css";', '.gone{}@import "a.css";')).toBe(false);
    expect(isSame('@\\69mport "a.css";', '.gone{}@\\69mport "a.css";')).toBe(false);
    expect(isSame('.a{content:"é"}', '\ufeff.a{content:"é"}')).toBe(false);
    expect(isSame('.a{color:red}.gone{}', '.gone{}.a{color:red}')).toBe(true);
  });

  test.for([
    '.gone{color:red',
    '.gone{content:"a}',
    '.gone{}}.a{}',
    '/* .a{}',
    '.gone{color:rgb(0}',
    '.gone{top:u\\72l(/*)}*/)}',
    '.gone{top:url(a"b)}',
    '<!-- .gone{}',
  ])('%s is refused', (css) => expect(() => isSame('', css)).toThrow(/malformed/));

  test("a file's name in a rule is text", () => {
    expect(isSame(`p::after{content:"/js/${OLD}"}`, `p::after{content:"/js/${NEW}"}`)).toBe(false);
  });

  test('leaving out the rules that two sheets share changes no answer', () => {
    const rules = ['.a{top:0}', 'p{top:1px}', '.gone{top:0}', 'h1{}', '@import "a";', '@layer a;'];
    const sheet = fc.array(fc.constantFrom(...rules), { maxLength: 5 }).map((all) => all.join(''));
    const used = (css) => usedStyles(parseRules(css), new Set(names), 400);
    fc.assert(
      fc.property(sheet, sheet, (a, b) => isSame(a, b) === (used(a) === used(b))),
      { seed: 1, numRuns: 2000 },
    );
  });
});

describe('a script', () => {
  /** A function never ran if it ends right before a "§". */
  const isSame = (marked, after, coverage = {}) => {
    const [before, ...pieces] = marked.split('§');
    let text = before;
    const ends = [];
    for (const piece of pieces) {
      ends.push(text.length);
      text += piece;
    }
    const idle = { '/js/main.js': { length: text.length, ends } };
    return judgeOf({ idle, ...coverage }).sameScript(changeOf('text/javascript', text, after));
  };
  const inModule = (code) => `export {}; ${code}`;
  const chunks = (...names) =>
    `const __vite__mapDeps=(i,m=__vite__mapDeps,d=(m.f||(m.f=${JSON.stringify(names)})))=>i.map(i=>d[i]);load(__vite__mapDeps([0]))`;

  test.for([
    ['on(() => { say(1) }§)', 'on(() => { shout(2) })'],
    ['on({ click(a) { say(a) }§ })', 'on({ click(b) { shout(b) } })'],
    ['say(1); // one', 'say(1); // two'],
    ['const text = "a"; on(() => say(text)§)', 'const text = "b"; on(() => say(text))'],
    ['say(1)', 'function unused() {} say(1)'],
    [`import "./${OLD}"`, `import "./${NEW}"`],
    [`import(\`/js/${OLD}\`)`, `import(\`/js/${NEW}\`)`],
    ['import "/src/a.jsx"', 'import "/src/a.jsx?t=1700000000002"'],
    [chunks(`js/${OLD}`, 'js/b-1.js'), chunks(`js/${NEW}`, 'js/b-2.js')],
  ])('does the same as %s and as %s', async ([before, after]) =>
    expect(await isSame(inModule(before), inModule(after))).toBe(true),
  );

  test.for([
    ['on(() => { say(1) })', 'on(() => { say(2) })'],
    ['on(() => {}§)', 'on((event) => {})'],
    ['on(() => {}§)', 'on(async () => {})'],
    ['on({ [say(1)]() {}§ })', 'on({ [say(2)]() {} })'],
    ['on({ get a() {}§ })', 'on({ get b() {} })'],
    ['const a = 1, b = 2; say(a, b)', 'const a = 1, b = 2; say(b, a)'],
    ['const text = "a"; say(text)', 'const text = "b"; say(text)'],
    ['const a = 1; say(\\u0061)', 'const a = 2; say(\\u0061)'],
    ['say(name)', 'const name = "a"; say(name)'],
    ['say(a); const a = 1;', 'const a = 1; say(a);'],
    ['let a = 1; a++', 'const a = 1; a++'],
    ['function Cart() {}§ say(Cart.name)', 'function Basket() {} say(Basket.name)'],
    ['class Ab {} say(new Ab().constructor.name)', 'class Cd {} say(new Cd().constructor.name)'],
    ['say(function a() {}§.name)', 'say(function b() {}.name)'],
    ['let a; try { a() } catch (e) { say(e) }', 'let b; try { b() } catch (e) { say(e) }'],
    ['export const a = 1', 'export const b = 1'],
    ['const a = 1; eval("\\x61")', 'const a = 2; eval("\\x61")'],
    ['const unused = say(1)', 'const unused = say(2)'],
    [`say("./${OLD}")`, `say("./${NEW}")`],
    [`import "${OLD}"`, `import "${NEW}"`],
    [`import "./${OLD}"`, `import "./other/${NEW}"`],
    ['import "./not-loaded-B3x9.js"', 'import "./not-loaded-Zk20.js"'],
    [`import "./${OLD}"; import "/js/${OLD}"`, `import "./${NEW}"; import "/js/a-00000000.js"`],
    ['on(() => {}§)', 'on(() => { let a; let a })'],
    ['on(() => {}§)', 'on(() => /(/)'],
  ])('differs as %s and as %s', async ([before, after]) =>
    expect(await isSame(inModule(before), inModule(after))).toBe(false),
  );

  test.for([
    ['function f() { a() }§', 'function f() { b() }', true],
    ['with (a) f = () => { a() }§', 'with (a) f = () => { b() }', true],
    ['var a = 1', 'var a = 2', false],
    ['f = () => {}§', 'f = () => { const package = 1 }', false],
    ['f = () => {}§', 'f = () => { import.meta }', false],
    ['f = function () {}§', 'f = function () { "use strict" }', false],
  ])('that may be a module or not, as %s and as %s, is the same: %s', async ([before, after, expected]) =>
    expect(await isSame(before, after)).toBe(expected),
  );

  test('counts in every byte if the page has seen a stack or its source, or if it is large', async () => {
    const [before, after] = ['f = () => 1§', 'f = () => 2'];
    const padding = ' '.repeat(MAX_PARSED_BYTES);
    expect(await isSame(before, after)).toBe(true);
    expect(await isSame(before, after, { readsStacks: true })).toBe(false);
    expect(await isSame(before, after, { quoted: ['() => 1'] })).toBe(false);
    expect(await isSame(before + padding, after + padding)).toBe(false);
  });
});

describe('a name in HTML', () => {
  const isRename = (html) =>
    judgeOf({ document: shapeOf(html.replace('$', OLD)) }).sameDocument(
      '/',
      'text/html',
      html.replace('$', NEW),
    );

  test.for([
    '<script src="/js/$"></script>',
    "<!doctype html><!-- a --><p title='>'>1 < 2<SCRIPT defer SRC = js/$></SCRIPT>",
    '<base href="/js/"><link rel="modulepreload" href="$">',
  ])('is an address in %s', (html) => expect(isRename(html)).toBe(true));

  test.for([
    '<p>/js/$</p>',
    '<input value="/js/$">',
    '<img alt="/js/$">',
    '<a href="/js/$">',
    '<link title="/js/$" href="a.css">',
    '<script src="a.js" src="/js/$"></script>',
    '<script>say("/js/$")</script>',
    '<pre>&lt;script src="/js/$"&gt;</pre>',
    '<textarea><script src="/js/$"></script></textarea>',
    '<plaintext><script src="/js/$"></script>',
    '<svg><![CDATA[<script src="/js/$"></script>]]></svg>',
    '<script><!--<script></script><link href="/js/$"></script>',
    `<p title='<script src="/js/$">'>`,
    '<script src="/not-loaded/$"></script>',
    '<script src="//cdn.test/js/$"></script>',
  ])('is text in %s', (html) => expect(isRename(html)).toBe(false));
});

describe('an old name', () => {
  test('counts where the page shows it, or a piece of its hash', () => {
    const renames = new Renames(new Set([`/${OLD}`, '/b.js']));
    renames.sameAddress(OLD, NEW, '/');
    renames.sameAddress('b.js', 'b.js?v=2', '/');
    const texts = ['Build b3x9_k', 'Load b.js', 'Build 7'];
    expect(texts.map((text) => renames.areShownIn(text))).toEqual([true, true, false]);
  });

  test.for([
    ['import "./a.js"', true],
    ['import(  "../src/a.js")', true],
    ['load("src/a.js")', true],
    ['import "./a.js?t=2"', false],
    ['import "./data.js"', false],
    ['__vite__createHotContext("/src/a.js")', false],
  ])('is still led to by %s: %s', ([text, expected]) =>
    expect(leadsTo(text, '/src/main.js', '/src/a.js', '/src/a.js?t=2')).toBe(expected),
  );

  test.for([
    ['script[src*="Zk"] ~ p', true],
    ['[ SRC$="q1.js" i]', true],
    ['[src^="/js/a-B"]', true],
    ['[\\73rc*=x]', true],
    ['a[href^="http"], a[href$=".pdf"], [src]', false],
  ])('is told from the new one by %s: %s', ([css, expected]) =>
    expect(selectsBy(css, true, `/js/${OLD}`, `/js/${NEW}`)).toBe(expected),
  );

  test('is read through import.meta, unless that only finds another file', () => {
    const scripts = ['say(import.meta.url)', 'say(import.meta)', 'new URL("a.png", import.meta.url)'];
    expect(scripts.map(readsOwnAddress)).toEqual([true, true, false]);
  });
});

test.for([
  ['script', 'a', 'text/javascript', false, true],
  ['script', 'é', 'text/javascript', true, true],
  ['script', 'é', 'text/javascript', false, false],
  ['script', 'é', 'text/javascript; charset=UTF-8', false, true],
  ['script', 'é', 'text/javascript; charset=windows-1252', true, false],
  ['script', 'a', 'text/javascript; charset=utf-16', true, false],
  ['script', '[1]', 'application/json', true, false],
  ['stylesheet', '@charset "shift_jis";é', 'text/css', true, false],
  ['stylesheet', '.a{top:é}', 'text/css', true, false],
])(
  'a %s %s, sent as %s to a page in UTF-8 (%s), is read as we read it: %s',
  ([kind, text, type, isUtf8, expected]) => expect(isReadAsUtf8(kind, text, type, isUtf8)).toBe(expected),
);

test('a batch stops comparing when its time or its memory is used up, and each page earns more time', () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => vi.useRealTimers());
  const budget = new Budget();
  budget.spend(() => vi.advanceTimersByTime(2010));
  expect(() => budget.spend(() => 1)).toThrow(/time/);
  budget.addPage();
  expect(budget.spend(() => 1)).toBe(1);
  budget.hold(40 * 2 ** 20);
  expect(() => budget.hold(9 * 2 ** 20)).toThrow(/too large/);
});
