// An acceptance that a release wrote holds under today's code for the change that it names, and for no other.
import fs from 'node:fs';
import path from 'node:path';
import semver from 'semver';
import { beforeAll, describe, expect, inject, test } from 'vitest';
import { filesIn, ROOT } from '../support/folders.js';
import { repository, useOwnBases } from '../support/git.js';
import { configOf, project, VITEST_CONFIG } from '../support/project.js';
import { page } from '../support/server.js';
import { install } from './install.js';

useOwnBases();

/** The site has a folder of the same pages for each command that writes acceptances. */
const WRITERS = ['approve', 'update'];

const heading = (colour, head = '') => page('<h1>Tea</h1>', `<style>h1{color:${colour}}</style>${head}`);
// What WebGL draws is not in a page's elements, so only responses or pixels can identify this change.
const drawing = (red, head = '') =>
  page(
    `<h1>Chart</h1><canvas></canvas><script>const gl = document.querySelector('canvas').getContext('webgl'); gl.clearColor(${red}, 0, 1, 1); gl.clear(gl.COLOR_BUFFER_BIT)</script>`,
    head,
  );
const menu = (item) => page(`<details><summary class="menu">Menu</summary>${item}</details>`);
const NO_MENU = page('<details><summary>Menu</summary>Teas</details>');

/** Pages by their names. `undefined` is a page that the version lacks. */
const BASE = {
  changed: heading('black'),
  drawn: drawing(0),
  removed: heading('gray'),
  lost: menu('Teas'),
};
const ACCEPTED = { changed: heading('teal'), drawn: drawing(1), removed: undefined, lost: NO_MENU };

const inEachFolder = (pages) =>
  Object.fromEntries(
    WRITERS.flatMap((writer) => Object.entries(pages).map(([name, html]) => [`${writer}/${name}`, html])),
  );
const pathsInEachFolder = (names) => WRITERS.flatMap((writer) => names.map((name) => `/${writer}/${name}`));

const releases = inject('releases').filter(({ version }) => semver.gte(version, '1.1.0'));

describe.for(releases)('the acceptances of $version', ({ root }) => {
  describe.for([
    ['a folder', "{ dir: 'old' }"],
    ['a git ref', "{ ref: 'main' }"],
  ])('against %s', ([kind, against]) => {
    const site = project(
      {
        'vitest.config.ts': VITEST_CONFIG,
        'routeproof.config.ts': configOf(`against: ${against}, states: { menu: [{ click: '.menu' }] }`),
      },
      { base: {}, link: false },
    );
    let repo, written;

    const acceptances = () =>
      filesIn(path.join(site.home, '__accepted__')).map((name) => site.read(`__accepted__/${name}`));

    function writePages(folder, pages) {
      fs.rmSync(path.join(site.home, folder), { recursive: true, force: true });
      for (const [name, html] of Object.entries({ index: menu('Teas'), other: heading('red'), ...pages }))
        if (html) site.write({ [`${folder}/${name}.html`]: html });
    }

    /** The acceptances are never committed, since a file that the base has too counts no more. */
    function setVersions(basePages, sitePages) {
      writePages(kind === 'a folder' ? 'old' : 'site', basePages);
      if (kind === 'a git ref') repo.commit();
      writePages('site', sitePages);
    }

    beforeAll(async () => {
      repo = repository({ '.gitignore': 'node_modules\n__accepted__' }, site.home);
      install(site, root);
      setVersions(inEachFolder(BASE), inEachFolder(ACCEPTED));
      await site.fails('vitest run');
      await site.passes('routeproof approve /approve/*');
      await site.passes('vitest run -u');
      written = acceptances();
      expect(written).toHaveLength(WRITERS.length);
      for (const writer of WRITERS) {
        const marks = written.find((text) => text.includes(`/${writer}/changed.html`));
        for (const [name, mark] of Object.entries({
          changed: 'whole-',
          drawn: 'part-',
          removed: 'removed',
          lost: 'lost',
        }))
          expect(marks).toMatch(new RegExp(`/${writer}/${name}.html.*: ${mark}`));
      }
      install(site, ROOT);
    });

    async function expectAllAccepted() {
      await site.passes('vitest run', { env: { CI: 'true' } });
      const approved = site.results().diffs.filter((diff) => diff.approved);
      expect(approved.map(({ route }) => route.path).sort()).toEqual(
        pathsInEachFolder(['changed.html', 'drawn.html', 'lost.html', 'removed.html']),
      );
      expect(acceptances()).toEqual(written);
    }

    test('hold for a changed page, a removed route and a lost state', async () => {
      setVersions(inEachFolder(BASE), inEachFolder(ACCEPTED));
      await expectAllAccepted();
    });

    // No response is as it was. `changed` has other pixels too, so only its edit can identify the change.
    test('hold after both sides have moved on', async () => {
      const [font, comment] = ['<style>body{font-family:monospace}</style>', '<!-- A later build -->'];
      setVersions(
        inEachFolder({ ...BASE, changed: heading('black', font), drawn: drawing(0, comment) }),
        inEachFolder({ ...ACCEPTED, changed: heading('teal', font), drawn: drawing(1, comment) }),
      );
      await expectAllAccepted();
    });

    test('do not hold for another change of those pages, or for the same loss elsewhere', async () => {
      const otherChanges = {
        changed: heading('navy'),
        drawn: drawing(0.5),
        removed: heading('navy'),
        lost: menu('Cakes'),
      };
      setVersions(inEachFolder(BASE), { ...inEachFolder(otherChanges), index: NO_MENU, other: undefined });
      await site.fails('vitest run');
      const withStatus = (status) =>
        site
          .results()
          .diffs.filter((diff) => diff.status === status)
          .map(({ route, state }) => [route.path, state].join(' ').trim())
          .sort();
      expect(withStatus('regression')).toEqual(
        pathsInEachFolder(['changed.html', 'drawn.html', 'lost.html menu', 'removed.html']),
      );
      expect(withStatus('error')).toEqual(['/ menu', '/other.html']);
    });
  });
});
