// Seeded edits of single lines in real stylesheets: alone, and three at once beside harmless ones.
import path from 'node:path';
import { BenchProject } from '../support/bench-project.mjs';
import { verdict } from '../support/figures.mjs';
import { openPlainPage } from '../support/plain-browser.mjs';
import { randomFor } from '../support/random.mjs';
import { SITES } from '../support/sites.mjs';
import { serveStatic } from '../support/static-server.mjs';

const WIDTH = 1280;
const [SINGLE, TRIPLE] = [15, 5];
/** For each site: its pages, the stylesheet to edit, and how the pages link to it. */
const SUBJECTS = {
  'SB Admin': [
    ['/cards.html', '/buttons.html', '/login.html'],
    '/css/sb-admin-2.css',
    /css\/sb-admin-2\.min\.css/,
  ],
  'Python tutorial': [
    ['/tutorial/appetite.html', '/tutorial/venv.html'],
    '/_static/pydoctheme.css',
    /\.\.\/_static\/pydoctheme\.css[^"]*/,
  ],
  Creative: [['/index.html'], '/css/styles.css', /css\/styles\.css/],
};

const EDITABLE =
  /^\s*((?:background-)?color|(?:padding|margin)(?:-\w+)?|font-(?:size|weight)|line-height|border-radius|--[\w-]+): (#\w{3}|#\w{6}|[\d.]+(?:r?em|px|%)?)( !important)?;/;

function otherValue(value) {
  if (value.startsWith('#')) return value === '#aa3355' ? '#3355aa' : '#aa3355';
  const [, number, unit] = /([\d.]+)(.*)/.exec(value);
  if (!unit && number >= 100) return number > 500 ? '400' : '700';
  return Number(number) === 0 ? '6px' : `${Number((number * 1.25).toFixed(3))}${unit}`;
}

const withEdits = (css, edits) =>
  css
    .split('\n')
    .map((text, index) => {
      const edit = edits.find(({ line }) => line === index + 1);
      return edit ? text.replace(`: ${edit.value}`, `: ${otherValue(edit.value)}`) : text;
    })
    .join('\n');

/** Each gives another page and stylesheet that may look the same. `pick` chooses from a list. */
const HARMLESS = {
  'a renamed class'({ html, css }, pick) {
    const name = pick([...html.matchAll(/class="([a-z][\w-]+)/g)])[1];
    return {
      html: html.replace(/class="[^"]*"/g, (list) =>
        list.replace(new RegExp(`(?<=[" ])${name}(?=[" ])`), 'renamed'),
      ),
      css: css.replace(new RegExp(`\\.${name}(?![\\w-])`, 'g'), '.renamed'),
    };
  },
  'an equal value': ({ html, css }) => ({
    html,
    css: css
      .replace(/text-align: left/g, 'text-align: start')
      .replace(/: (#fff|white)\b(?!-)/g, ': rgb(255, 255, 255)'),
  }),
  'a wrapper'({ html, css }, pick) {
    const [whole] = pick([...html.matchAll(/<(p|h\d)\b[^>]*>(?:(?!<\1)[^])*?<\/\1>/g)]);
    return { html: html.replace(whole, () => `<div>${whole}</div>`), css };
  },
};

async function seed(project, url, [pages, sheet, link], random) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  const { page, look, close } = await openPlainPage(url, WIDTH);
  const original = project.read(`site${sheet}`);
  const cases = [];
  const usable = new Map();
  for (let number = 0; number < SINGLE + TRIPLE; number++) {
    const source = pages[number % pages.length];
    const [route, file] = [
      path.posix.join(source, `../case-${number}.html`),
      path.posix.join(sheet, `../case-${number}.css`),
    ];
    const before = { html: project.read(`site${source}`).replace(link, file), css: original };
    const write = ({ html, css }) => (project.write(`site${route}`, html), project.write(`site${file}`, css));
    const show = async (version, isWhole) => (write(version), await page.goto(url + route), look(isWhole));

    if (!usable.has(source)) await page.coverage.startCSSCoverage();
    const plain = await show(before);
    if (!usable.has(source)) {
      const { ranges } = (await page.coverage.stopCSSCoverage()).find((one) => one.url.endsWith(file));
      const used = ranges.map(({ start, end }) => original.slice(start, end)).join();
      let at = 0;
      const lines = original.split('\n').flatMap((text, index) => {
        const [start, [, property, value] = []] = [
          (at += text.length + 1) - text.length,
          EDITABLE.exec(text) ?? undefined,
        ];
        return property &&
          (!property.startsWith('--') || used.includes(`var(${property})`)) &&
          ranges.some((range) => range.start <= start && start < range.end)
          ? { line: index + 1, property, value }
          : [];
      });
      usable.set(source, new Set(lines));
    }

    const screen = await show(before, false);
    let after = before;
    for (const change of number < SINGLE ? [] : Object.values(HARMLESS)) {
      for (let tries = 0; tries < 3; tries++) {
        const next = change(after, pick);
        if (!plain.equals(await show(next))) continue;
        after = next;
        break;
      }
    }
    const edits = [];
    while (edits.length < (number < SINGLE ? 1 : 3)) {
      const edit = pick([...usable.get(source)].filter((one) => !edits.includes(one)));
      // Only those on the first screen are taken, which is quick to look at.
      const shows = async () =>
        !screen.equals(await show({ ...after, css: withEdits(after.css, [edit]) }, false));
      // A screenshot may differ by chance, so it must do so twice, and not in between.
      if (!((await shows()) && screen.equals(await show(after, false)) && (await shows())))
        usable.get(source).delete(edit);
      else edits.push(edit);
    }
    write(before);
    cases.push({
      route,
      file: `site${file}`,
      edits,
      apply: () => write({ ...after, css: withEdits(after.css, edits) }),
    });
  }
  await close();
  return cases;
}

export async function stylesheets({ seed: start, site: wanted }) {
  const total = { cases: 0, first: 0, edits: 0, lines: 0, causes: 0, others: 0 };
  for (const [name, subject] of Object.entries(SUBJECTS).filter(([one]) =>
    one.toLowerCase().includes(wanted.toLowerCase()),
  )) {
    const project = new BenchProject();
    SITES[name](project.site);
    project.setRoutes([{ path: subject[0][0], viewport: [375] }]);
    await project.routeproof();
    const cases = await seed(
      project,
      await serveStatic(project.site),
      subject,
      randomFor('stylesheets', name, start),
    );
    project.setRoutes(cases.map(({ route }) => ({ path: route, viewport: [WIDTH] })));
    await project.routeproof();
    for (const { apply } of cases) apply();
    const { diffs } = await project.routeproof();

    for (const { route, file, edits } of cases) {
      const causes =
        diffs.find((diff) => diff.route.path === route).changes?.filter(({ kind }) => kind !== 'region') ??
        [];
      const isAt = ({ source }, { line }) => source?.file === file && source.line === line;
      const isEdit = (cause) => edits.some((edit) => isAt(cause, edit) || cause.property === edit.property);
      const found = {
        cases: 1,
        first: Number(causes.length > 0 && isEdit(causes[0])),
        edits: edits.length,
        lines: edits.filter((edit) => causes.some((cause) => isAt(cause, edit))).length,
        causes: causes.length,
        others: causes.filter((cause) => !isEdit(cause)).length,
      };
      for (const key of Object.keys(total)) total[key] += found[key];
      if (found.first && found.lines === edits.length && found.others === 0) continue;
      console.log(
        `  ${name}, ${route}: ${edits.map(({ line, property, value }) => `${line} ${property}: ${value}`).join('; ')}`,
      );
      for (const { description, source } of causes)
        console.log(`    ${description} (${source?.file}:${source?.line})`);
    }
  }
  const { cases, first, edits, lines, causes, others } = total;
  verdict(first >= cases * 0.98, `The first cause is one of the edits in ${first} of ${cases} cases.`);
  verdict(lines >= edits * 0.95, `The file and the line are right for ${lines} of ${edits} edits.`);
  verdict(others === 0, `${others} of ${causes} named causes are not an edit.`);
}
