// Whole-process times beside Playwright Test. Usage: [RUNS=3] npm run bench [-- admin python against states scale]
import assert from 'node:assert/strict';
import { availableParallelism } from 'node:os';
import { BenchProject } from './support/bench-project.mjs';
import { inTurns, median, repeat, runParts, verdict } from './support/figures.mjs';
import { SITES } from './support/sites.mjs';
import { serveStatic } from './support/static-server.mjs';

const RUNS = Number(process.env.RUNS ?? 3);
const WIDTHS = [375, 768, 1440];
const secondsOf = (runs) => median(runs.map(({ seconds }) => seconds));
const shown = (runs) =>
  `${secondsOf(runs).toFixed(2)} s (${runs.map(({ seconds }) => seconds.toFixed(1)).join(', ')})`;

function compare(work, ours, theirs, target) {
  const ratio = secondsOf(theirs) / secondsOf(ours);
  verdict(
    ratio >= target,
    `${work}: ${shown(ours)} against ${shown(theirs)}, ${ratio.toFixed(1)}× (target ${target}×)`,
  );
}

function costs(work, ours, ordinary, target) {
  const ratio = secondsOf(ours) / secondsOf(ordinary);
  verdict(
    ratio <= target,
    `${work}: ${shown(ours)} against ${shown(ordinary)}, ${ratio.toFixed(2)} times as long (target ${target})`,
  );
}

/** A time counts only if the verdicts were the expected ones. */
async function timed(project, options, expected) {
  const run = await project.routeproof(options);
  assert.deepEqual({ ...run.summary, ...expected }, run.summary, run.output);
  return run;
}

/** Records a site with both tools, and times them with nothing changed. */
async function unchanged(name, target) {
  const project = new BenchProject();
  const paths = SITES[name](project.site);
  const total = paths.length * WIDTHS.length;
  project.setRoutes(paths.map((path) => ({ path, viewport: WIDTHS })));
  const recording = await timed(project, { cache: true }, { newPages: total });
  const url = await serveStatic(project.site);
  await project.playwright(url, { workers: 2, args: ['-u'] });

  const trials = [];
  for (const workers of [0, 1, 2].map((more) => availableParallelism() + more))
    trials.push({ workers, ...(await project.playwright(url, { workers })) });
  const best = trials.reduce((a, b) => (b.seconds < a.seconds ? b : a));
  console.log(
    `${name}: recorded in ${recording.seconds.toFixed(1)} s. Playwright Test by workers: ${trials.map(({ workers, seconds }) => `${workers}: ${seconds.toFixed(1)} s`).join(', ')}`,
  );
  const playwright = () => project.playwright(url, best);
  const [uncached, theirs, cached] = await inTurns(RUNS, [
    () => timed(project, {}, { passed: total }),
    playwright,
    () => timed(project, { cache: true }, { reused: total }),
  ]);
  console.log(
    `${name}: Playwright Test's false failures in each run: ${theirs.map(({ failed }) => failed.length).join(', ')}`,
  );
  compare(`${name}, ${total} pictures, cache off`, uncached, theirs, target);
  compare(`${name}, nothing changed, cache on`, cached, theirs, 15);

  const config = project.read('routeproof.config.ts');
  const profiler = `import { cpuPlugin } from ${JSON.stringify(`${import.meta.dirname}/support/cpu-plugin.mjs`)};`;
  project.write('routeproof.config.ts', profiler + config.replace('{', '{ plugins: [cpuPlugin],'));
  if (process.platform === 'linux')
    console.log(
      `${name}, cache off, processor seconds: ${/CPU (.*)/.exec((await project.routeproof()).output)[1]}`,
    );
  project.write('routeproof.config.ts', config);
  return { project, total, playwright };
}

async function admin() {
  const { project, total, playwright } = await unchanged('SB Admin', 3);
  const edited = async (work, file, edit, expected, target) => {
    const original = project.read(file);
    project.write(file, edit(original));
    const [ours, theirs] = await inTurns(RUNS, [() => timed(project, { cache: true }, expected), playwright]);
    compare(work, ours, theirs, target);
    project.write(file, original);
  };
  await edited(
    'SB Admin, one page edited, cache on',
    'site/cards.html',
    (html) => html.replaceAll('Basic Card Example', 'A Plain Card'),
    { regressions: 3, reused: total - 3 },
    8,
  );
  await edited(
    'SB Admin, every test failing, with the report',
    'site/css/sb-admin-2.min.css',
    (css) => `${css}\nbody{letter-spacing:1px}`,
    { regressions: total },
    3,
  );
}

/** Against a folder, beside an ordinary run of the same site with the cache off. */
async function against() {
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
    (css) => `${css}\n.unused{color:red}`,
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

async function states() {
  const project = new BenchProject();
  const routes = SITES['SB Admin'](project.site).map((path) => ({ path, viewport: WIDTHS }));
  const runWith = (extra, expected) => () => (project.setRoutes(routes, extra), timed(project, {}, expected));
  const { summary } = await runWith("states: 'auto'", { errors: 0 })();
  const [auto, plain] = await inTurns(RUNS, [
    runWith("states: 'auto'", { passed: summary.total }),
    runWith('', { passed: routes.length * WIDTHS.length }),
  ]);
  costs(`SB Admin with automatic states, ${summary.total} pictures`, auto, plain, 2);
}

async function scale() {
  // The plugin reads every picture. The main process is the one that holds Routeproof.
  const memory = "{ name: 'memory', teardown: () => console.log('PEAK', process.resourceUsage().maxRSS) }";
  const reader =
    "{ name: 'reader', afterRender: (shots) => shots.filter(({ buffer, domSnapshot }) => buffer.length + domSnapshot.length) }";
  const measure = async (count) => {
    const project = new BenchProject();
    const paths = Array.from({ length: count }, (_, index) => `/page-${index}.html`);
    project.write(
      'site/style.css',
      'body{font:16px sans-serif;max-width:60em;margin:auto}h1{color:#246}p{padding:1em;border:1px solid #ccd;border-radius:8px}',
    );
    for (const path of paths)
      project.write(
        `site${path}`,
        `<!doctype html><link rel="stylesheet" href="/style.css"><h1>${path}</h1>${`<p>${`Some words about ${path}. `.repeat(12)}</p>`.repeat(10)}`,
      );
    const runWith = async (plugins, expected) => {
      project.setRoutes(
        paths.map((path) => ({ path, viewport: [768] })),
        `plugins: [${plugins}]`,
      );
      const { seconds, output } = await timed(project, {}, expected);
      return {
        seconds,
        megabytes: Number(/PEAK \D*(\d+)/.exec(output.replace(/\p{Cc}\[\d+m/gu, ''))[1]) / 1024,
      };
    };
    await runWith([memory], { newPages: count });
    const plain = await repeat(RUNS, () => runWith([memory], { passed: count }));
    const hooked = await runWith([memory, reader], { passed: count });
    return {
      each: (secondsOf(plain) / count) * 1000,
      plain: Math.max(...plain.map(({ megabytes }) => megabytes)),
      hooked: hooked.megabytes,
    };
  };
  const [small, large] = [await measure(100), await measure(1000)];
  verdict(
    large.each <= small.each * 1.2,
    `1,000 routes against 100: ${large.each.toFixed(0)} ms against ${small.each.toFixed(0)} ms a picture (target: at most 20% more)`,
  );
  verdict(
    Math.max(large.plain, large.hooked) < 600,
    `1,000 routes: ${large.plain.toFixed(0)} MB at the peak, and ${large.hooked.toFixed(0)} MB with an afterRender plugin (target: under 600)`,
  );
}

await runParts({ admin, python: () => unchanged('Python tutorial', 1.5), against, states, scale });
