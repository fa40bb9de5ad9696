// Which edits of a stylesheet, a script or a file's name a page cannot tell.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseScript } from '../../src/reuse/code/parse-script.js';
import { isSameCode } from '../../src/reuse/code/same-code.js';
import { Renames } from '../../src/reuse/renames.js';
import { FileEquivalence, Version } from '../../src/reuse/same-file.js';
import { parseRules } from '../../src/reuse/styles/parse-rules.js';
import { usedStyles } from '../../src/reuse/styles/used-styles.js';

describe('for a page 400 px wide with <p id="x" class="a md:b" lang>', () => {
  const names = ['html', 'body', 'p', '#x', '.a', '.md:b', '[id', '[class', '[lang'];
  const isSame = (before, after) =>
    new FileEquivalence({ names, width: 400 }, new Renames()).sameStyles(
      new Version(before),
      new Version(after),
    );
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
  ])('an edit of %s counts', (css) => expect(edited(css)).toBe(false));

  test('so do the order of rules, and a rule that voids an import', () => {
    expect(isSame('.a{color:red}p{color:blue}', 'p{color:blue}.a{color:red}')).toBe(false);
    expect(isSame('@import "a.css";', '.gone{}@import "a.css";')).toBe(false);
    expect(isSame('.a{color:red}.gone{}', '.gone{}.a{color:red}')).toBe(true);
  });

  test.for(['.gone{color:red', '.gone{content:"a}', '.gone{}}.a{}', '/* .a{}', '.gone{color:rgb(0}'])(
    '%s is refused',
    (css) => expect(() => isSame('', css)).toThrow(/malformed/),
  );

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
  const isSame = (marked, after, isModule = true) => {
    const idle = new Set([...marked.matchAll(/§/g)].map(({ index }) => index));
    const [old, now] = [marked.replaceAll('§', ' '), after].map((code) => parseScript(code, isModule));
    return isSameCode(old, now, { idle, sameText: (a, b) => a === b, sameStyles: (a, b) => a === b });
  };

  test.for([
    ['on(() => { say(1) }§)', 'on(() => { shout(2) })'],
    ['say(1) // one', 'say( 1 );'],
    ['const a = 1; say(a)', 'const b = 1; say(b)'],
    ['const text = "a"; on(() => say(text)§)', 'const text = "b"; on(() => say(text))'],
    ['say(1)', 'function unused() {} say(1)'],
  ])('does the same as %s and as %s', ([before, after]) => expect(isSame(before, after)).toBe(true));

  test.for([
    ['on(() => { say(1) })', 'on(() => { say(2) })'],
    ['on(() => {}§)', 'on((event) => {})'],
    ['on(() => {}§)', 'on(async () => {})'],
    ['const a = 1, b = 2; say(a, b)', 'const a = 1, b = 2; say(b, a)'],
    ['const text = "a"; say(text)', 'const text = "b"; say(text)'],
    ['say(name)', 'const name = "a"; say(name)'],
    ['say(a); const a = 1', 'const a = 1; say(a)'],
    ['function Cart() {}§ say(Cart.name)', 'function Basket() {} say(Basket.name)'],
    ['const a = 1; say({ a })', 'const b = 1; say({ b })'],
    ['export const a = 1', 'export const b = 1'],
    ['const a = 1; eval("a")', 'const a = 2; eval("a")'],
    ['import "./a.js"', 'import "./b.js"'],
    ['const unused = say(1)', 'const unused = say(2)'],
  ])('differs as %s and as %s', ([before, after]) => expect(isSame(before, after)).toBe(false));

  test('that is no module has global names, which all count', () => {
    expect(isSame('var a = 1', 'var b = 1', false)).toBe(false);
    expect(isSame('function f() { a() }§', 'function f() { b() }', false)).toBe(true);
  });

  test.for(['on(() => { let a; let a })', 'on(() => /(/)'])('is refused if a browser refuses %s', (after) =>
    expect(() => isSame('on(() => {}§)', after)).toThrow(),
  );
});

describe('a name', () => {
  test.for([
    ['/assets/index-B3x9_kQ1.js', '/assets/index-Zk20aPq7.js', true],
    ['/src/a.jsx?t=1700000000001', '/src/a.jsx?t=1700000000002', true],
    ['/src/a.jsx', '/src/a.jsx?t=1700000000002', true],
    ['/light.css', '/night.css', false],
    ['/page-1.js', '/page-2.js', false],
    ['/a.js?theme=aaaaaaaa', '/a.js?theme=bbbbbbbb', false],
    ['//cdn.test/a-B3x9_kQ1.js', '//cdn.test/a-Zk20aPq7.js', false],
  ])('%s → %s is a new hash: %s', ([before, after, isRename]) => {
    const renames = new Renames();
    expect(renames.sameText(`load("${before}")`, `load("${after}")`)).toBe(isRename);
    expect(renames.apply(before)).toBe(isRename ? after : before);
  });

  test('has one new name, and counts where its hash is shown', () => {
    const renames = new Renames();
    expect(renames.sameText('./a-B3x9_kQ1.js', './a-Zk20aPq7.js')).toBe(true);
    expect(renames.sameText('./a-B3x9_kQ1.js', './a-00000000.js')).toBe(false);
    expect(['Build b3x9_k', 'Build 7'].map((text) => renames.areShownIn(text))).toEqual([true, false]);
  });
});
