// An acceptance holds after the base has moved on, and covers no further change. Each proof of that is tried alone.
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { filesIn, folderWith, writeFiles } from '../support/folders.js';
import { repository, useOwnBases } from '../support/git.js';
import { openSite } from '../support/pipeline.js';

useOwnBases();

const square = (fill) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40"><path d="M0 0h40v40z" fill="${fill}"/></svg>`;
const BODY = `<main class="wide"><h1>Teas</h1></main>
<ul><li>Green</li><li>Black</li></ul>
<svg style="display:none"><symbol id="i"><path d="M0 0h20v20z"/></symbol></svg>
<p><svg width="20" height="20"><use href="#i"/></svg><img src="a.svg"><img src="b.svg"></p>
<footer>2026</footer>`;

const replacing = (from, to) => (files) => ({
  ...files,
  'index.html': files['index.html'].replace(from, to),
});
const HEADING = replacing('Teas', 'Our teas');
const BANNER = replacing('<ul>', '<p>Sale</p><ul>');
const NEW_YEAR = replacing('2026', '2027');

/** By page: the accepted edit, what the base does later, and an edit that nobody has seen. */
const PAGES = {
  'holds-below-a-new-item': [replacing('Black', 'Black tea'), replacing('<li>', '<li>Oolong</li><li>')],
  'holds-below-a-new-line': [HEADING, replacing('<h1>', '<p>Free shipping</p><h1>')],
  'holds-in-a-renamed-class': [HEADING, (files) => NEW_YEAR(replacing('wide', 'wide centred')(files))],
  'fails-when-dark': [
    HEADING,
    NEW_YEAR,
    replacing('<title>', '<meta name="color-scheme" content="dark"><title>'),
  ],
  'fails-with-another-icon': [HEADING, NEW_YEAR, replacing('h20v20z', 'h20v20h-20z')],
  'fails-with-swapped-files': [
    HEADING,
    NEW_YEAR,
    (files) => ({ ...files, 'a.svg': files['b.svg'], 'b.svg': files['a.svg'] }),
  ],
  'fails-when-moved': [
    BANNER,
    NEW_YEAR,
    (files) => replacing('</ul>', '</ul><p>Sale</p>')(replacing('<p>Sale</p>', '')(files)),
  ],
};
const NAMES = Object.keys(PAGES);
const HELD = NAMES.filter((name) => name.startsWith('holds')).sort();

/** A page that sends a POST request cannot be recorded, so nothing is known of its files. */
const UNRECORDED = `<script>fetch('a.svg', { method: 'POST' })</script>`;

/** All pages in a folder. `steps` choose among each page's three edits. */
function version(folder, steps, { script = '', pages = PAGES } = {}) {
  const start = {
    'index.html': `<!doctype html><title>Shop</title>\n${BODY}\n${script}`,
    'a.svg': square('red'),
    'b.svg': square('blue'),
  };
  return Object.fromEntries(
    Object.entries(pages).flatMap(([name, edits]) =>
      Object.entries(steps.reduce((files, step) => edits[step]?.(files) ?? files, start)).map(
        ([file, text]) => [`${folder}/${name}/${file}`, text],
      ),
    ),
  );
}

/** Makes the acceptances read as if another machine had drawn their screenshots. */
function moveToOtherMachine(home) {
  for (const name of filesIn(`${home}/__accepted__`)) {
    const file = `${home}/__accepted__/${name}`;
    const text = fs.readFileSync(file, 'utf8');
    const moved = text.replace(/(: v2_[^_]+)(?:_[^_]+){3}((?:_[^_]+){4})_.*/g, '$1_0_0_0$2_0');
    expect(moved).not.toBe(text);
    fs.writeFileSync(file, moved);
  }
}

const routesOf = (pages) => Object.keys(pages).map((name) => `/${name}/`);

function expectHeld({ diffs }, reason, held = HELD) {
  expect(diffs.filter(({ approved }) => approved).map(({ route }) => route.path.slice(1, -1))).toEqual(held);
  for (const { status, error } of diffs.filter(({ approved }) => !approved)) {
    expect(status).toBe('regression');
    expect(error).toMatch(/^Its acceptance in .*__accepted__.*\.yml no longer holds: /);
    expect(error).toMatch(reason);
  }
}

describe.concurrent('against a folder', () => {
  async function acceptedSite(options) {
    const home = folderWith({ ...version('old', [], options), ...version('new', [0], options) });
    const routes = routesOf(options.pages ?? PAGES);
    const site = await openSite({ serve: { dir: 'new' }, against: { dir: 'old' }, routes }, home);
    await site.run('all');
    writeFiles(home, { ...version('old', [1], options), ...version('new', [1, 0, 2], options) });
    return site;
  }

  test('the changed pixels tell, on the same machine', async () => {
    const site = await acceptedSite({ script: UNRECORDED });
    expectHeld(await site.run('none'), /the base has changed since|changed again/);
  });

  test("the edits of the page's files tell, on another machine", async () => {
    const styled = replacing('<title>', '<style>li{color:teal}</style><title>');
    const pages = { ...PAGES, 'holds-on-one-more-item': [styled, replacing('</ul>', '<li>White</li></ul>')] };
    const site = await acceptedSite({ pages });
    moveToOtherMachine(site.home);
    expectHeld(await site.run('none'), /another browser or other fonts/, [...HELD, 'holds-on-one-more-item']);
  });
});

describe.concurrent(
  'against a ref, on another machine, the accepted version is merged with the base and built',
  () => {
    const pages = Object.fromEntries(
      Object.entries(PAGES).filter(([name]) => /new-line|dark|swapped/.test(name)),
    );
    const options = { script: UNRECORDED, pages };
    const open = (home) =>
      openSite({ serve: { dir: 'site' }, against: { ref: 'main' }, routes: routesOf(pages) }, home);

    /** The change is accepted before it is committed, and main then moves on. */
    async function acceptedBranch(more = {}) {
      const repo = repository(version('site', [], options));
      repo.git('checkout -q -b topic');
      writeFiles(repo.home, { ...version('site', [0], options), ...more });
      await (await open(repo.home)).run('all');
      moveToOtherMachine(repo.home);
      for (const file of Object.keys(more)) fs.rmSync(`${repo.home}/${file}`);
      repo.commit({ 'README.md': 'Written after the change was accepted.' });
      repo.git('checkout -q main');
      repo.commit(version('site', [1], options));
      return repo;
    }

    test('after a merge in which both sides edited one line, in a shallow clone', async () => {
      const repo = await acceptedBranch();
      repo.git('checkout -q topic');
      repo.git('merge -q -s ours -m merge main');
      const clone = repo.checkOutInCi(repo.commit(version('site', [1, 0, 2], options)));
      const before = clone.git('status --porcelain --branch');
      expectHeld(await (await open(clone.home)).run('none'), /differs from the accepted version/, [
        'holds-below-a-new-line',
      ]);
      expect(clone.git('status --porcelain --branch')).toBe(before);
    });

    test('after a rebase, which leaves nothing of the commits that were accepted', async () => {
      const repo = await acceptedBranch();
      repo.git('checkout -q -b rebased');
      repo.git('checkout -q topic -- __accepted__');
      repo.commit(version('site', [1, 0], options));
      const clone = repo.checkOutInCi(repo.commit(version('site', [1, 0, 2], options)));
      expectHeld(await (await open(clone.home)).run('none'), /differs from the accepted version/, [
        'holds-below-a-new-line',
      ]);
    });

    test('but not if a file that was seen has never been committed', async () => {
      const repo = await acceptedBranch({ 'site/forgotten.css': 'h1{color:teal}' });
      repo.git('checkout -q topic');
      expectHeld(
        await (await open(repo.home)).run('none'),
        /site\/forgotten\.css that was accepted is not in/,
        [],
      );
    });
  },
);
