// Pairs of published releases of real sites. Each named cause is checked apart, in a plain browser.
import fs from 'node:fs';
import path from 'node:path';
import { PNG } from 'pngjs';
import { BenchProject } from '../support/bench-project.mjs';
import { verdict } from '../support/figures.mjs';
import { localiseLibraries } from '../support/libraries.mjs';
import { unpacked } from '../support/packages.mjs';
import { openPlainPage } from '../support/plain-browser.mjs';
import { serveStatic } from '../support/static-server.mjs';

const WIDTH = 1280;
const PAIRS = [
  ['startbootstrap-sb-admin-2', '4.0.7', '4.1.4', '', ['buttons', 'cards', 'login', 'tables', '404']],
  ['startbootstrap-creative', '7.0.0', '7.0.7', 'dist', ['index']],
  ['startbootstrap-clean-blog', '6.0.1', '6.0.9', 'dist', ['index', 'about', 'contact']],
];

/** Runs in the page. Gives the named element, and the others of its kind that have its value, the value from before. */
function giveBack({ element, property, from, region }) {
  const [selector, pseudo = ''] = element.replace(/….*/, '').split(/(?=::)/);
  const all = [...document.querySelectorAll(selector.replace(/[.#].*/, ''))];
  const distance = (one) => {
    const { x, y, width } = one.getBoundingClientRect();
    return Math.abs(x - region.x) + Math.abs(y + scrollY - region.y) + Math.abs(width - region.width);
  };
  const valueOf = (one) => getComputedStyle(one, pseudo).getPropertyValue(property);
  const [named] = all.toSorted((a, b) => distance(a) - distance(b));
  for (const one of all)
    one.toggleAttribute(
      'data-back',
      one === named || (one.className === named.className && valueOf(one) === valueOf(named)),
    );
  const style =
    document.querySelector('#back') ??
    document.head.appendChild(Object.assign(document.createElement('style'), { id: 'back' }));
  style.textContent = `${property.startsWith('--') ? '*' : `[data-back]:not(#a#b)${pseudo}`}{${property}:${from}!important}`;
}

function differIn([a, b], { x, y, width, height }) {
  const row = (png, at) =>
    png.data.subarray(
      (at * png.width + Math.max(x, 0)) * 4,
      (at * png.width + Math.min(x + width, png.width)) * 4,
    );
  for (let at = Math.max(y, 0); at < y + height; at++) if (!row(a, at).equals(row(b, at))) return true;
  return false;
}

export async function releases() {
  const rows = {};
  for (const [name, before, after, root, names] of PAIRS) {
    const project = new BenchProject();
    const pages = names.map((one) => `/${one}.html`);
    for (const [version, folder] of [
      [before, path.join(project.home, 'old')],
      [after, project.site],
    ]) {
      fs.cpSync(path.join(unpacked(`${name}@${version}`), root), folder, { recursive: true });
      localiseLibraries(folder, pages);
    }
    project.setRoutes(
      pages.map((one) => ({ path: one, viewport: [WIDTH] })),
      "against: { dir: 'old' }",
    );
    const { diffs, groups } = await project.routeproof();
    const url = await serveStatic(project.site);
    const { page, look, close } = await openPlainPage(url, WIDTH);
    const row = { differ: 0, explained: 0, causes: groups.length, named: 0, idle: 0 };
    for (const { route, images, changes = [] } of diffs.filter(({ status }) => status === 'regression')) {
      const causes = changes.filter(({ kind }) => kind !== 'region');
      const pngs = [images.baseline, images.current].map((file) =>
        PNG.sync.read(fs.readFileSync(path.join(project.home, '.routeproof', file))),
      );
      await page.goto(url + route.path);
      const plain = await look();
      for (const cause of causes) {
        const shows =
          cause.kind === 'style'
            ? (await page.evaluate(giveBack, cause), !plain.equals(await look()))
            : differIn(pngs, cause.region);
        if (!shows) console.log(`  ${name}, ${route.path}: no pixel for ${cause.description}`);
        row.idle += Number(!shows);
      }
      Object.assign(row, {
        differ: row.differ + 1,
        explained: row.explained + Math.sign(causes.length),
        named: row.named + causes.length,
      });
    }
    await close();
    rows[`${name} ${before} → ${after}`] = row;
    for (const { description, routes } of groups.slice(0, 3))
      console.log(`  ${name}: ${description} (${routes.length})`);
  }
  console.table(rows);
  const sum = (key) => Object.values(rows).reduce((total, row) => total + row[key], 0);
  verdict(sum('idle') === 0, `${sum('idle')} of ${sum('named')} named causes changed no pixel.`);
}
