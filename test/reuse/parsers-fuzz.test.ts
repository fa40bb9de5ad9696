// Seeded input of any shape: each parser ends, with an answer or a refusal, and keeps what it must.
import fc from 'fast-check';
import { JSDOM } from 'jsdom';
import { expect, test } from 'vitest';
import { parseScript } from '../../src/reuse/code/parse-script.js';
import { isSameCode } from '../../src/reuse/code/same-code.js';
import { shapeOf } from '../../src/reuse/names/html-addresses.js';
import { leadsTo, readsOwnAddress, selectsBy } from '../../src/reuse/names/mentions.js';
import { Renames } from '../../src/reuse/names/renames.js';
import { mayHold, neededNames } from '../../src/reuse/styles/may-apply.js';
import { parseRules } from '../../src/reuse/styles/parse-rules.js';
import { usedStyles } from '../../src/reuse/styles/used-styles.js';

const CSS = [
  '.a',
  '.b{}',
  '{',
  '}',
  '(',
  ')',
  '[',
  ']',
  '"',
  "'",
  '\\',
  '\\32',
  '\n',
  ' ',
  '/*',
  '*/',
  'url(',
  '@media ',
  '@',
  ';',
  ',',
  ':not(',
  '::',
  '&',
  ' and ',
  'é',
];
const HTML = [
  '<link href="a.css">',
  '<script src=a.js>',
  '</script>',
  '<script>',
  '<!--',
  '-->',
  '<textarea>',
  '</textarea>',
  '<p ',
  '<',
  '>',
  '"',
  "'",
  '=',
  ' ',
  '/',
  '<![CDATA[',
  '<title>',
  '</title ',
];
const ADDRESS = [
  'a.js',
  '.',
  '/',
  '../',
  '?',
  't=1',
  '"',
  '[src*=',
  '[',
  ' ',
  '\\',
  'import.meta',
  'new URL(',
  ',',
  '//',
  ':',
  '%',
];
const textOf = (pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 14, size: 'max' }).map((all) => all.join(''));
const check = (...args) => fc.assert(fc.property(...args), { seed: 25, numRuns: 2000 });

function rulesOrNothing(css) {
  try {
    return parseRules(css);
  } catch (error) {
    expect(error.message).toMatch(/malformed/);
  }
}

function renameAll(text) {
  const renames = new Renames(new Set(['/a.js']));
  renames.sameAddress(text, `${text}?t=2`, '/');
  renames.sameChunk(text, 'a.js?t=2');
  renames.areShownIn(text);
  leadsTo(text, '/', '/a.js', '/a.js?t=2');
  selectsBy(text, true, '/a.js', '/b.js');
  selectsBy(text, false, '/a.js', '/b.js');
  readsOwnAddress(text);
  return renames.moved;
}

test('CSS is split or refused, and a page that has every name keeps every style rule', () => {
  const everyName = { has: () => true };
  check(textOf(CSS), (css) => {
    for (const rule of rulesOrNothing(css) ?? [])
      if (!rule.rules) expect(usedStyles([rule], everyName)).toBe(rule.text);
  });
});

test('a selector needs only plain names, and a query without a width or print may hold', () => {
  check(textOf(CSS), (text) => {
    for (const name of neededNames(text)?.flat() ?? []) expect(name).toMatch(/^[!-~]+$/);
    expect(mayHold(text, 400)).toBe(true);
  });
});

test('every address that is found in HTML is one to a full HTML parser', () => {
  const { body } = new JSDOM().window.document;
  check(textOf(HTML), (html) => {
    if (shapeOf(html).addresses.length === 0) return;
    body.innerHTML = html;
    const known = [...body.querySelectorAll('script, link')].map(
      (one) => one.getAttribute('src') ?? one.getAttribute('href'),
    );
    for (const { name } of shapeOf(html).addresses) {
      expect(known).toContain(name);
      known.splice(known.indexOf(name), 1);
    }
  });
});

test('only a file that was loaded is renamed', () => {
  check(textOf(ADDRESS), (text) => [...renameAll(text).keys()].every((url) => url === '/a.js'));
});

test('two modules that are called the same do the same', () => {
  const statement = fc.constantFrom(
    'var a = 1;',
    'var a = 2;',
    'let b = [1];',
    'const b = () => a;',
    'function c() { return b }',
    'function c() { return 3 }',
    'say(a);',
    'say(typeof b);',
    'say(c());',
    '{ var a = 4 }',
    '/* a */',
    '(',
  );
  const code = fc.array(statement, { maxLength: 3 });
  const effectsOf = (text) => {
    const said = [];
    try {
      new Function('say', `'use strict'; ${text}`)((value) => said.push(String(value)));
    } catch (error) {
      said.push(error.message);
    }
    return said;
  };
  let same = 0;
  check(code, code, code, (first, second, shared) => {
    const texts = [first, second].map((own) => [...own, ...shared].join('\n'));
    const [before, after] = texts.map((text) => parseScript(text, true));
    if (!before || !after || !isSameCode(before, after, { idle: new Set(), sameString: () => false })) return;
    same++;
    expect(effectsOf(texts[1])).toEqual(effectsOf(texts[0]));
  });
  expect(same).toBeGreaterThan(100);
});

// A pattern that backtracks would not end on these.
test('long runs of one piece are read to their end', () => {
  const runsOf = (pieces) => pieces.flatMap((piece) => [piece.repeat(20_000), `a${piece.repeat(20_000)}!`]);
  for (const text of runsOf(CSS)) {
    rulesOrNothing(text);
    neededNames(text);
    expect(mayHold(text, 400)).toBe(true);
  }
  for (const text of runsOf(HTML)) expect(shapeOf(`<p ${text}`).rest).toHaveLength(64);
  for (const text of runsOf(ADDRESS)) expect(renameAll(text).size).toBeLessThan(2);
});
