import fs from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  readAcceptances,
  sweepAcceptances,
  writeAcceptances,
} from '../../src/references/acceptances/acceptance-files.js';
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

describe('the file', () => {
  const fileOf = (day, fingerprint) =>
    `version: 1\naccepted: 2026-01-0${day}T00:00:00.000Z\nchanges:\n  - pictures:\n      /a: ${fingerprint}\n`;
  const read = (files) =>
    readAcceptances(
      folderWith(Object.fromEntries(files.map((text, index) => [`__accepted__/${index}.yml`, text]))),
    );

  test('that is newest counts, also as Windows saves it', async () => {
    const find = await read([`\ufeff${fileOf(2, 'later').replaceAll('\n', '\r\n')}`, fileOf(1, 'earlier')]);
    expect(find('/a').fingerprint).toBe('later');
  });

  test.for(['2026-01-02 00:00:00', '2026-01-01 23:30:00 -01:00', '2026-01-01T03:00:00+02', '2026-01-02'])(
    'whose time was edited to %s is read',
    async (time) => {
      const edited = fileOf(2, 'later').replace(/accepted: .*/, `accepted: ${time}`);
      expect((await read([edited, fileOf(1, 'earlier')]))('/a').fingerprint).toBe('later');
    },
  );

  test('that is edited at random is read, or is an error that names it', async () => {
    const text = `${fileOf(1, 'lost')}edits:\n  a.css: none ${'a'.repeat(40)}\n`;
    const edit = fc.tuple(fc.nat(text.length), fc.nat(9), fc.stringMatching(/^[\w :&*!|>[\]{}#"'\n-]{0,6}$/));
    const property = fc.asyncProperty(edit, async ([at, cut, added]) => {
      const outcome = await read([text.slice(0, at) + added + text.slice(at + cut)]).catch((error) => error);
      if (typeof outcome !== 'function')
        expect(outcome.message).toMatch(/0\.yml (cannot be read|has format)/);
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });

  test('leaves no temporary file, and one that a kill has left is removed', async () => {
    const home = folderWith({
      '__accepted__/2026-01-01-0123456789.yml.0a1b2c3d.tmp': '',
      '__accepted__/mine.tmp': '',
    });
    await sweepAcceptances(home);
    await writeAcceptances(home, 'main', [{ name: '/a', fingerprint: 'removed', what: [] }]);
    expect(filesIn(`${home}/__accepted__`)).toEqual([expect.stringMatching(/\.yml$/), 'mine.tmp']);
  });

  test('that is damaged or of a later version is an error', async () => {
    await expect(read(['<<<<<<< HEAD'])).rejects.toThrow(/0\.yml cannot be read\. Restore it/);
    await expect(read(['version: 2'])).rejects.toThrow(/format version 2.*Upgrade/);
  });
});
