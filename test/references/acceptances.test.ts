import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readAcceptances, writeAcceptances } from '../../src/references/base/acceptance-files.js';
import { isSameChange } from '../../src/references/base/change-fingerprint.js';
import { filesIn, folderWith, writeFiles } from '../support/folders.js';
import { repository, useOwnBases } from '../support/git.js';
import { openSite } from '../support/pipeline.js';
import { page } from '../support/server.js';

useOwnBases();

const isAccepted = async (site, mode = 'none') =>
  (await site.run(mode)).diffs.map(({ approved = false }) => approved);

describe.concurrent('an accepted change', () => {
  const dot = (color) =>
    `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><path d="M0 0h9v9z" fill="${color}"/></svg>`;
  const version = ({ css = '', body = '', font = 'sans-serif', ink = 'red', more = '' }) =>
    page(
      `${more}<h1>Tea</h1> <p>Green</p> <p>Black</p>${body}<img src="dot.svg"><canvas width=9 height=9></canvas>
      <script>const pen = document.querySelector('canvas').getContext('2d'); pen.fillStyle = '${ink}'; pen.fillRect(0, 0, 9, 9)</script>`,
      `<style>body{font-family:${font}} ${css}</style>`,
    );
  const EDIT = { css: 'h1{color:teal}', body: '<button style="font-family:serif">Buy</button>' };
  const FURTHER = [
    { css: `${EDIT.css} h1{color:navy}` },
    { css: `${EDIT.css} p + p{color:teal}` },
    { css: `${EDIT.css} h1{clip-path:inset(0 95% 0 0)}` },
    { css: `${EDIT.css} p::first-letter{font-size:2em}` },
    { body: EDIT.body.replace('Buy', 'Pay') },
    { ink: 'blue' },
  ];

  test('holds under other fonts and beside a change of the base, and covers no further one', async ({
    expect,
  }) => {
    const names = [...FURTHER.keys()].map((index) => `p${index}.html`).concat('q/image.html', 'same.html');
    const files = (common, editOf) =>
      Object.fromEntries([
        ...names.flatMap((name, index) => [
          [`old/${name}`, version(common)],
          [`new/${name}`, version({ ...common, ...EDIT, ...editOf(index) })],
        ]),
        ...['old', 'new', 'old/q', 'new/q'].map((folder) => [`${folder}/dot.svg`, dot('red')]),
      ]);
    const home = folderWith(files({}, () => ({})));
    const site = await openSite({ serve: { dir: 'new' }, against: { dir: 'old' } }, home);
    expect(await isAccepted(site, 'all')).toEqual(names.map(() => true));
    const [file] = filesIn(`${home}/__accepted__`);
    expect(fs.readFileSync(`${home}/__accepted__/${file}`, 'utf8')).toMatch(
      /^version: 1\n[^]*h1 "Tea": color #000000 → #008080[^]*\/same.html at 400px chromium: /m,
    );

    // Neither pixels nor responses are as they were, so only the edit itself can tell.
    writeFiles(home, {
      ...files({ font: 'monospace', more: '<nav>Menu</nav> ' }, (index) => FURTHER[index]),
      'new/q/dot.svg': dot('blue'),
    });
    expect(await isAccepted(site)).toEqual(names.map((name) => name === 'same.html'));
  });

  test('merges with that of another branch, and has no effect once it is in the base', async ({ expect }) => {
    const html = (text) => ({ 'site/index.html': page(text) });
    const repo = repository(html('One'));
    const site = await openSite({ serve: { dir: 'site' }, against: { ref: 'main' } }, repo.home);
    repo.git('checkout -q -b other');
    await writeAcceptances(repo.home, 'main', [{ name: '/other', fingerprint: 'removed', what: [] }]);
    repo.commit();
    repo.git('checkout -q -b topic main');
    repo.commit(html('Two'));
    await site.run('all');
    repo.commit();
    expect(await isAccepted(site)).toEqual([true]);

    repo.git('checkout -q main');
    for (const branch of ['other', 'topic']) {
      repo.git(`merge -q --squash ${branch}`);
      repo.commit();
    }
    repo.commit(html('One'));
    repo.git('checkout -q -b again');
    repo.commit(html('Two'));
    expect([filesIn(`${repo.home}/__accepted__`).length, await isAccepted(site)]).toEqual([2, [false]]);
  });
});

describe('change fingerprints', () => {
  const fingerprintOf = ({ isEditWhole, edit, responses = 'x', before, after }) =>
    [isEditWhole ? 'whole' : 'part', edit, responses, before, after].join('-');
  const seen = { edit: ['a'], isEditWhole: true, responses: 1, before: 1, after: 1 };
  test.for([
    ['the same responses, whatever is drawn', { edit: ['b'], before: 2, after: 2 }, true],
    ['the same edit, drawn elsewhere', { responses: 2, before: 2, after: 2 }, true],
    ['the same edit with other pixels, where the base is drawn as it was', { responses: 2, after: 2 }, false],
    [
      'an edit that is only partly known, drawn elsewhere',
      { isEditWhole: false, responses: 2, before: 2 },
      false,
    ],
    ['another edit', { edit: ['b'], responses: 2 }, false],
  ])('%s', ([, found, isSame]) =>
    expect(isSameChange(fingerprintOf(seen), fingerprintOf({ ...seen, ...found }))).toBe(isSame),
  );

  test('unknown responses, a removal and no fingerprint are like nothing else', () => {
    const unknown = (edit) => fingerprintOf({ ...seen, responses: undefined, edit });
    for (const accepted of [unknown(['a']), 'removed', ''])
      expect(isSameChange(accepted, unknown(['b']))).toBe(false);
    expect(isSameChange('', 'removed')).toBe(false);
  });
});

describe('the file', () => {
  const fileOf = (day, fingerprint) =>
    `version: 1\naccepted: 2026-01-0${day}T00:00:00.000Z\nchanges:\n  - pictures:\n      /a: ${fingerprint}\n`;
  const read = (files) =>
    readAcceptances(
      folderWith(Object.fromEntries(files.map((text, index) => [`__accepted__/${index}.yml`, text]))),
    );

  test('that is newest counts, also as Windows saves it', async () => {
    const isKnown = await read([
      `\ufeff${fileOf(2, 'later').replaceAll('\n', '\r\n')}`,
      fileOf(1, 'earlier'),
    ]);
    expect(['later', 'earlier'].map((fingerprint) => isKnown('/a', fingerprint))).toEqual([true, false]);
  });

  test('that is damaged or of a later version is an error', async () => {
    await expect(read(['<<<<<<< HEAD'])).rejects.toThrow(/0\.yml cannot be read\. Restore it/);
    await expect(read(['version: 2'])).rejects.toThrow(/format version 2.*Upgrade/);
  });
});
