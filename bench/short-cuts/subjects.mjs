// The pages that are edited. A subject is a copy of one page with all the files that it loads, in a folder of its
// own, so that one run can try an edit of a shared stylesheet on each subject and no edit hides another.
import fs from 'node:fs';
import path from 'node:path';

/** A taller page costs more and shows no more kinds of edits. */
const TALLEST = 3000;
const SCROLLER = '<div style="height:600px;overflow:auto;position:relative">';

/** Puts markup at the start and at the end of a page's body, each on a line of its own. */
export const withinBody = (html, start, end) =>
  String(html)
    .replace(/<body\b[^>]*>/, (tag) => `${tag}\n${start}\n`)
    .replace(/<\/body>(?![^]*<\/body>)/, (tag) => `\n${end}\n${tag}`);

/** The sites take turns, each with its smallest page first. Every third page is put into a scroll container. */
export function plansOf(folder, pages) {
  const sizeOf = (page) => fs.statSync(path.join(folder, page.path)).size;
  const bySize = pages.toSorted((a, b) => sizeOf(a) - sizeOf(b));
  const rankOf = (page) => bySize.filter(({ site }) => site === page.site).indexOf(page);
  const inTurns = bySize.toSorted((a, b) => rankOf(a) - rankOf(b));
  const planOf = ({ site, path: address }, isScrolled) => {
    const [, root, entry] = /^\/([^/]+)\/(.*)/.exec(address);
    const name = `${root}-${path.basename(entry, '.html')}${isScrolled ? '-scrolled' : ''}`;
    return { name, site, root, folder: path.join(folder, root), entry, isScrolled };
  };
  // Once all pages are taken, each comes again in its other form.
  return [
    ...inTurns.map((page, index) => planOf(page, index % 3 === 1)),
    ...inTurns.map((page, index) => planOf(page, index % 3 !== 1)),
  ];
}

/** Gives nothing if the page is tall, or does not hold still. */
export async function subjectOf(witness, plan) {
  const { page } = witness.judge;
  const prefix = `${witness.url}/${plan.root}/`;
  const fileAt = (url) => url.slice(prefix.length).replace(/[?#].*/, '');
  const files = new Map();
  const keep = (response) => {
    if (!response.ok() || !response.url().startsWith(prefix)) return;
    const file = fileAt(response.url());
    files.set(file, fs.readFileSync(path.join(plan.folder, file)));
  };
  page.on('response', keep);
  await page.coverage.startCSSCoverage();
  await page.goto(prefix + plan.entry);
  const height = await page.evaluate(() => document.fonts.ready.then(() => document.body.scrollHeight));
  const sheets = await page.coverage.stopCSSCoverage();
  page.off('response', keep);
  if (height > TALLEST) return undefined;

  if (plan.isScrolled)
    files.set(plan.entry, Buffer.from(withinBody(files.get(plan.entry), SCROLLER, '</div>')));
  const subject = {
    ...plan,
    route: `/${plan.name}/${plan.entry}`,
    files: new Map([...files].sort(([a], [b]) => (a < b ? -1 : 1))),
    /** By stylesheet: where the rules that the page uses are. */
    usedRanges: new Map(
      sheets.filter(({ url }) => /\.css\b/.test(url)).map(({ url, ranges }) => [fileAt(url), ranges]),
    ),
  };
  const look = await witness.steadyLook(subject);
  return look && { ...subject, ...look };
}
