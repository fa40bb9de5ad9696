// Files for which the browser tells of no request. all-loads.slow.ts has many more kinds.
import { expect, test } from 'vitest';
import { folderWith } from '../support/folders.js';
import { openSite, statusesOf } from '../support/pipeline.js';
import { page } from '../support/server.js';

const SHEET = '<link rel="stylesheet" href="s.css">';
const side = (folder, color) => ({
  [`${folder}/a.html`]: page('A<p style="opacity:0">Shown on hover</p>', SHEET),
  [`${folder}/b.html`]: page('B<p>Photo</p>', SHEET),
  [`${folder}/s.css`]: 'p { filter: url(f.svg#f) }',
  [`${folder}/f.svg`]: `<svg xmlns="http://www.w3.org/2000/svg"><filter id="f"><feFlood flood-color="${color}"/></filter></svg>`,
  [`${folder}/c.html`]: page(
    '<p style="background:paint(p)">C</p><script>CSS.paintWorklet.addModule("w.js")</script>',
  ),
  [`${folder}/w.js`]: `registerPaint('p', class { paint(c) { c.fillStyle = '${color}'; c.fillRect(0, 0, 99, 9) } })`,
});

test("an edit of a shared stylesheet's SVG filter fails a tab's second page, and so does one of a paint worklet", async () => {
  const routes = ['/a.html', '/b.html', '/c.html'];
  const site = await openSite(
    { serve: { dir: 'site' }, against: { dir: 'old' }, routes, concurrency: 1, cache: true },
    folderWith({ ...side('old', 'red'), ...side('site', 'blue') }),
  );
  expect(statusesOf(await site.run())).toEqual({
    '/a.html': 'pass',
    '/b.html': 'regression',
    '/c.html': 'regression',
  });
});
