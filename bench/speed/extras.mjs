// What a base and automatic states cost, beside an ordinary run.
import { BenchProject } from '../support/bench-project.mjs';
import { inTurns } from '../support/figures.mjs';
import { SITES } from '../support/sites.mjs';
import { costs, RUNS, timed, WIDTHS } from './times.mjs';

/** Against a folder, beside an ordinary run of the same site with the cache off. */
export async function against() {
  const project = new BenchProject();
  const paths = SITES['SB Admin'](project.site);
  SITES['SB Admin'](`${project.home}/old`);
  const total = paths.length * WIDTHS.length;
  const routes = paths.map((path) => ({ path, viewport: WIDTHS }));
  const runWith = (extra, expected) => () => (project.setRoutes(routes, extra), timed(project, {}, expected));
  await runWith('', { newPages: total })();
  const edited = async (work, file, edit, expected, target) => {
    const original = project.read(file);
    project.write(file, edit(original));
    const [ours, ordinary] = await inTurns(RUNS, [
      runWith("against: { dir: 'old' }", expected),
      runWith('', expected),
    ]);
    costs(`SB Admin against a folder, ${work}`, ours, ordinary, target);
    project.write(file, original);
  };
  const sheet = 'site/css/sb-admin-2.min.css';
  await edited(
    'one page edited',
    'site/cards.html',
    (html) => html.replaceAll('Basic Card Example', 'A Plain Card'),
    { regressions: 3 },
    1.3,
  );
  await edited(
    'all pages load another stylesheet',
    sheet,
    (css) => `${css}\nbody{--unused:1}`,
    { passed: total },
    2,
  );
  await edited(
    'every test failing',
    sheet,
    (css) => `${css}\nbody{letter-spacing:1px}`,
    { regressions: total },
    2,
  );
}

export async function states() {
  const project = new BenchProject();
  const routes = SITES['SB Admin'](project.site).map((path) => ({ path, viewport: WIDTHS }));
  const runWith = (extra, expected) => () => (project.setRoutes(routes, extra), timed(project, {}, expected));
  const { summary } = await runWith("states: 'auto'", { errors: 0 })();
  const [auto, plain] = await inTurns(RUNS, [
    runWith("states: 'auto'", { passed: summary.total }),
    runWith('', { passed: routes.length * WIDTHS.length }),
  ]);
  costs(`SB Admin with automatic states, ${summary.total} screenshots`, auto, plain, 2);
}
