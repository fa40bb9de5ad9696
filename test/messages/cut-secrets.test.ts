import fs from 'node:fs';
import { expect, test } from 'vitest';
import { decodeScreenshot } from '../../src/baselines/format.js';
import { nameControls } from '../../src/capture/attempt/name-controls.js';
import { cutLater, parseWithCuts } from '../../src/capture/page/cuts.js';
import { excerpts } from '../../src/compare/explain/excerpts.js';
import { judgeFindings } from '../../src/compare/findings.js';
import { addSecret, redact, redactCutText } from '../../src/messages/secrets.js';
import { shorten } from '../../src/messages/wording.js';
import { filesIn, folderWith, writeFiles } from '../support/folders.js';
import { openSite, takeOutput } from '../support/pipeline.js';
import { page } from '../support/server.js';

const TOKEN = 'made_up_QwErTyUiOpAsDfGhJkLzXcVbNm4821QwErTyUiOpAs';
const BEGINNING = TOKEN.slice(0, 10);
addSecret(`Bearer ${TOKEN}`);
addSecret('https://hooks.example.test/made/up');

const namesOf = (...captions) =>
  nameControls(captions.map((texts) => ({ opener: { role: 'button', texts: [texts].flat() } }))).map(
    ({ opens }) => opens,
  );

test('no cut leaves a part of a secret, wherever it falls', () => {
  for (let lead = 0; lead < 70; lead++) {
    const text = `${'.'.repeat(lead)}${TOKEN}!`;
    const fromPage = parseWithCuts(JSON.stringify([`<${cutLater(text, 60)}>`]), redact);
    expect(
      JSON.stringify([shorten(text, 60), excerpts(text, `${text}?`), namesOf(text), redact(fromPage[0])]),
    ).not.toMatch(/mad|pAs/);
  }
});

test('a text with no secret is cut as by slice', () => {
  const reply = JSON.stringify({ both: `${cutLater('a"b\ncdef', 4)} and ${cutLater('ab', 4)}` });
  expect(parseWithCuts(reply, redact)).toEqual({ both: 'a"b\n and ab' });
});

test('automatic states with no secret keep their released names', () => {
  expect(
    namesOf('Cart (12+)', ' Cart\n(3)', ['7', 'Menu'], '×', 'What happens to my order if I am not at home?'),
  ).toEqual([
    'open button "Cart ()"',
    'open button "Cart ()" 2',
    'open button "Menu"',
    'open button',
    'open button "What happens to my order if I"',
  ]);
});

test('the beginning of a secret leaves a finding, and an older baseline still knows that finding', () => {
  expect(redactCutText(`p "${BEGINNING}", see https://help.example.test`)).toBe(
    'p "[secret]", see https://help.example.test',
  );
  const found = { lint: [{ key: 'p [secret]', message: 'too pale' }] };
  expect(judgeFindings(found, { lint: [[`p ${BEGINNING}`]] })).toMatchObject([{ level: 'info' }]);
});

test('a run keeps every part of a secret to itself, and the name of a state stays text in Markdown', async () => {
  const version = (word) => ({
    'site/index.html': page(`
      <details><summary>${TOKEN}</summary>${word}</details>
      <details><summary>@octocat [ok](//a.test) &lt;!--</summary>${word}</details>
      <p id="${'x'.repeat(185)}${TOKEN}" style="--long: ${'x'.repeat(185)}${TOKEN}; height: 20px; overflow: hidden">${'x '.repeat(992)}${TOKEN}</p>`),
  });
  const cutsInPage = {
    name: 'cuts',
    inspectPage: () => [{ key: TOKEN.slice(0, 20), message: `"${TOKEN.slice(0, 20)}" is cut` }],
  };
  const home = folderWith(version('one'));
  const site = await openSite(
    { serve: { dir: 'site' }, states: 'auto', plugins: [cutsInPage], cache: true },
    home,
  );
  await site.run();
  writeFiles(home, version('two'));
  await site.run();

  const summary = fs.readFileSync(`${home}/.routeproof/summary.md`, 'utf8');
  expect(summary).toMatch(/\| `[^`]*open summary "\[secret\]"` \| regression/);
  expect(summary).toMatch(/\| `[^`]*open summary "@octocat \[ok\]\(\/\/a\.test\) ‹!--"` \| regression/);
  const textOf = (name) => {
    const bytes = fs.readFileSync(`${home}/${name}`);
    if (!name.endsWith('.png')) return bytes.toString();
    const { metadata, snapshot, offScreen } = decodeScreenshot(bytes);
    return JSON.stringify([metadata, snapshot(), offScreen()]);
  };
  const leaking = filesIn(home).filter(
    (name) => !name.startsWith('site') && /made.up.qw/i.test(name + textOf(name)),
  );
  expect(leaking).toEqual([]);
  expect(takeOutput()).not.toContain(BEGINNING);
});

test('a class that is spelt like a secret does not hide an edit of its rule from reuse', async () => {
  const version = (color) => ({
    'site/index.html': page('<p class="staging-west">Shop</p>', '<link rel="stylesheet" href="/s.css">'),
    'site/s.css': `.staging-west { background: ${color} }`,
  });
  const home = folderWith(version('gold'));
  const site = await openSite(
    { serve: { dir: 'site' }, headers: { 'x-place': 'staging-west' }, cache: true },
    home,
  );
  await site.run();
  writeFiles(home, version('pink'));
  expect((await site.run()).summary).toMatchObject({ regressions: 1 });
});
