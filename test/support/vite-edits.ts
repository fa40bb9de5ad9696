// Seeded edits of the app in vite-app.mjs, and runs of it with the cache on and off.
import fs from 'node:fs';
import fc from 'fast-check';
import { build } from 'vite';
import { expect } from 'vitest';
import { folderWith, ROOT, writeFiles } from './folders.js';
import { openWarmSite } from './pipeline.js';
import { viteApp } from './vite-app.mjs';

const CSS = 'src/site.css';
const PARTS = 'src/parts.jsx';
const append = (rule) => [CSS, /$/, rule];

/** For the page of a number: `[file, what, with what]`. Some are harmless, and some break the page. */
export const editsOf = (n, other) => [
  [CSS, new RegExp(`(note-${n} { color: )#\\d+`), '$1#c00'],
  [`src/pages/${n}.jsx`, 'is open', 'is shut'],
  [CSS, `.note-${n} {`, `.note-${other} {`],
  [CSS, `.note-${n} {`, `.note-${n}, .card h2 {`],
  [CSS, `.note-${n} {`, `.gone-${n} {`],
  [CSS, '--accent: #1f6f54', '--accent: #2a7d8c'],
  [CSS, '@layer base, parts;', '@layer base, parts; @layer base { .badge { background: red } }'],
  [CSS, '@layer base, parts;', '@layer parts, base; @layer base { .badge { background: red } }'],
  [CSS, 'opacity: 0.9', 'opacity: 0.4'],
  [CSS, 'min-width: 700px', 'min-width: 900px'],
  [CSS, 'min-width: 700px', 'min-width: 300px'],
  [CSS, '1fr 1fr', '2fr 1fr'],
  [CSS, '.waiting { color: #888', '.waiting { color: #f0f'],
  [CSS, '.badge.full { background: var(--accent)', '.badge.full { background: navy'],
  [CSS, 'border-left: 4px', 'border-left: 9px'],
  append(`.card:has(.note-${n}) { --gap: 30px }`),
  append(`.card:not(.note-${n}) > h2 { letter-spacing: 2px }`),
  append(`.unused { color: red; :not(&) > cite { color: red } }`),
  append(`.note-${n}::after { content: "!" }`),
  append(`[class~="note-${n}"] { font-style: italic }`),
  append(`@media (max-width: 500px) { .note-${n} { margin: 40px } }`),
  append(`@media print { .card { display: none } }`),
  append(`@font-face { font-family: sans-serif-2; src: local(serif) } .note-${n} { font-family: monospace }`),
  append('td:first-child { font-weight: bold }'),
  append('.unused > p { color: red }'),
  [`src/pages/${n}.jsx`, `class="note-${n}"`, `class="note-${other}"`],
  [
    `src/pages/${n}.jsx`,
    'function Note() {',
    'function Note() { if (innerWidth > 500) throw new Error("No");',
  ],
  [`src/pages/${n}.jsx`, 'function Note() {', 'document.body.style.padding = "9px";\nfunction Note() {'],
  [
    `src/pages/${n}.jsx`,
    /function Note\(\) {([^]*?)is open/,
    'const TEXT = { a: "is late" };\nfunction Note() {$1{TEXT.a}',
  ],
  [`src/pages/${n}.jsx`, '<Note />', '<Note /><Quote>Mind the step.</Quote>'],
  [`src/pages/${n}.jsx`, '<Note />', '<Note />{Note.length}{[1].map((a, b) => a + b)}'],
  [`src/pages/${n}.jsx`, /Note/g, 'Remark'],
  [PARTS, 'count > 25', 'count > 10'],
  [PARTS, 'The depot', 'The yard'],
  [PARTS, 'Thank you', 'Thanks'],
  [PARTS, 'Order now', 'Order'],
  [PARTS, '>Counting<', '>One moment<'],
  [PARTS, 'slice(0, rows)', 'slice(1, rows)'],
  [PARTS, '<h2>{title}</h2>', '<h3>{title}</h3>'],
  ['src/main.jsx', '>Depot<', '>Yard<'],
  ['src/main.jsx', `'/aisle-${n}':`, `'/aisle-${n}-old':`],
  ['public/stock.json', 'Crate 1"', 'Box 1"'],
];

/** Each edit once, in a seeded order, and from then on up to three at once. */
export function seededEdits(rounds, pages, seed) {
  const page = fc.integer({ min: 1, max: pages });
  const kinds = editsOf(1, 2).map((_, index) => index);
  const [order] = fc.sample(fc.shuffledSubarray(kinds, { minLength: kinds.length }), { seed, numRuns: 1 });
  const picks = fc.array(fc.tuple(fc.constantFrom(...kinds), page, page), { minLength: 1, maxLength: 3 });
  return fc
    .sample(picks, { seed, numRuns: rounds, unbiased: true })
    .map((picked, round) =>
      round < order.length
        ? [editsOf(picked[0][1], picked[0][2])[order[round]]]
        : picked.map(([kind, n, other]) => editsOf(n, other)[kind]),
    );
}

/** The app in a folder. Its pages with odd numbers have chunks of their own. */
export function appFolder(pages) {
  const { files, routes } = viteApp(pages, (number) => number % 2 === 1);
  const home = folderWith(files);
  fs.mkdirSync(`${home}/node_modules`, { recursive: true });
  fs.symlinkSync(`${ROOT}/node_modules/preact`, `${home}/node_modules/preact`, 'junction');
  let written = files;
  /** Undoes the last edits, and makes these. */
  const edit = (...edits) => {
    const next = { ...files };
    for (const [file, from, to] of edits) next[file] = next[file].replace(from, to);
    writeFiles(
      home,
      Object.fromEntries(Object.entries(next).filter(([file, text]) => written[file] !== text)),
    );
    written = next;
  };
  return { home, routes, edit };
}

export const capturedIn = ({ diffs }) => diffs.filter(({ reused }) => !reused).map(({ route }) => route.path);

/** Records the built app. `compare` builds it with edits, and requires the same verdicts with the cache on and off. */
export async function recordedBuild(pages, viewports) {
  const { home, routes, edit } = appFolder(pages);
  const rebuild = (...edits) => (edit(...edits), build({ root: home, mode: 'production' }));
  await rebuild();
  const config = { serve: { dir: 'dist', spa: true }, routes, viewports };
  const cached = await openWarmSite({ ...config, cache: true }, home);
  const uncached = await openWarmSite(config, home);
  await cached.run();
  const verdictsOf = ({ diffs }) =>
    Object.fromEntries(
      diffs.map(({ id, status, diffPercentage, warnings }) => [id, [status, diffPercentage, warnings]]),
    );
  return async (...edits) => {
    await rebuild(...edits);
    const [withCache, without] = [await cached.run('none'), await uncached.run('none')];
    expect(verdictsOf(withCache), edits.join('\n')).toEqual(verdictsOf(without));
    return withCache;
  };
}
