// Real static sites, beside Playwright Test.
import { BenchProject } from '../support/bench-project.mjs';
import { inTurns } from '../support/figures.mjs';
import { SITES } from '../support/sites.mjs';
import { serveStatic } from '../support/static-server.mjs';
import { bestPlaywright, compare, profile, RUNS, timed, WIDTHS } from './times.mjs';

const SHEET = 'site/css/sb-admin-2.min.css';

/** Records a site with both tools, and times them with nothing changed. */
async function unchanged(name, target) {
  const project = new BenchProject();
  const paths = SITES[name](project.site);
  const total = paths.length * WIDTHS.length;
  project.setRoutes(paths.map((path) => ({ path, viewport: WIDTHS })));
  await timed(project, { cache: true }, { newPages: total });
  const playwright = await bestPlaywright(name, project, await serveStatic(project.site));
  const [uncached, theirs, cached] = await inTurns(RUNS, [
    () => timed(project, {}, { passed: total }),
    () => playwright(),
    () => timed(project, { cache: true }, { reused: total }),
  ]);
  console.log(
    `${name}: Playwright Test's false failures in each run: ${theirs.map(({ failed }) => failed.length).join(', ')}`,
  );
  compare(`${name}, ${total} screenshots, cache off`, uncached, theirs, target);
  compare(`${name}, nothing changed, cache on`, cached, theirs, 15);
  await profile(`${name}, cache off`, project);
  return { project, total, playwright };
}

export const python = () => unchanged('Python tutorial', 3.5);

export async function admin() {
  const { project, total, playwright } = await unchanged('SB Admin', 4.5);
  const edited = async (work, file, edit, expected, target) => {
    const original = project.read(file);
    // Each run meets an edit that it has not seen.
    const [ours, theirs] = await inTurns(RUNS, [
      (round) => (project.write(file, edit(original, round)), timed(project, { cache: true }, expected)),
      () => playwright(),
    ]);
    compare(`SB Admin, ${work}`, ours, theirs, target);
    if (expected.regressions === total) await profile(`SB Admin, ${work}`, project);
    project.write(file, original);
  };
  const onePage = { regressions: 3, reused: total - 3 };
  await edited(
    'one page edited',
    'site/cards.html',
    (html, round) => html.replaceAll('Basic Card Example', `Plain Card ${round}`),
    onePage,
    8,
  );
  await edited(
    'one rule of the shared stylesheet edited that shows on one page',
    SHEET,
    (css, round) => css.replace('.error{color:#5a5c69', `.error{color:#a${round}3030`),
    onePage,
    8,
  );
  await edited(
    'every test failing, with the report',
    SHEET,
    (css, round) => `${css}\nbody{letter-spacing:1.${round}px}`,
    { regressions: total },
    4,
  );

  const [ours, theirs] = await inTurns(RUNS, [
    () => (project.forget(), timed(project, { cache: true }, { newPages: total })),
    () => playwright('-u'),
  ]);
  compare('SB Admin, recording, against -u', ours, theirs, 2);
  project.forget();
  await profile('SB Admin, recording', project);
}
