// False failures and false passes, with the cache off. Usage: npm run bench:steady [-- repeats mutations]
import { spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { BenchProject } from './support/bench-project.mjs';
import { repeat, runParts, verdict } from './support/figures.mjs';
import { seedMutations } from './support/mutations.mjs';
import { SITES } from './support/sites.mjs';
import { serveStatic } from './support/static-server.mjs';

const REPEATS = { 'SB Admin': 20, 'Python tutorial': 5 };
const MUTATIONS = { 'SB Admin': 70, 'Python tutorial': 40 };
const SEED = 20_261_220;

async function withBusyCores(work) {
  // Each ends by itself if this process does not live to end it.
  const spinners = Array.from({ length: availableParallelism() }, () =>
    spawn(process.execPath, ['-e', 'for (const end = Date.now() + 6e5; Date.now() < end; );']),
  );
  return work().finally(() => spinners.forEach((spinner) => spinner.kill()));
}

async function repeats() {
  for (const [name, times] of Object.entries(REPEATS)) {
    const project = new BenchProject();
    project.setRoutes(SITES[name](project.site).map((path) => ({ path, viewport: [375, 768, 1440] })));
    await project.routeproof();
    const runs = await repeat(times, (index) =>
      index % 2 === 0 ? withBusyCores(() => project.routeproof()) : project.routeproof(),
    );
    const diffs = runs.flatMap((run) => run.diffs);
    const odd = diffs.filter(({ status }) => status !== 'pass');
    for (const { route, title, status, error, changes } of odd)
      console.log(`  ${route.path} ${title}: ${status} ${error ?? changes?.[0]?.description ?? ''}`);
    verdict(
      odd.length === 0,
      `${name}: ${odd.length} false failures or flaky in ${times} runs (${diffs.length} pictures), ${Math.ceil(times / 2)} of them with every core busy`,
    );
  }
}

/** Whether the first explanation is of the edited element, known by its tag and place, and of the edited property. */
function namesTheEdit({ element: { tag, box }, property }, [first] = []) {
  const isThere =
    first &&
    Math.abs(first.region.y - box.y) <= 10 &&
    first.region.x < box.x + box.width &&
    box.x < first.region.x + first.region.width;
  return Boolean(isThere && first.property === property && first.element.split(/[.#]/)[0] === tag);
}

async function mutations() {
  const all = [];
  for (const [name, count] of Object.entries(MUTATIONS)) {
    const project = new BenchProject();
    const paths = SITES[name](project.site);
    const url = await serveStatic(project.site);
    // This also unpacks the browser that the seeding uses.
    project.setRoutes([{ path: paths[0], viewport: [375] }]);
    await project.routeproof();
    const seeded = await seedMutations(project, url, paths, count, SEED);
    project.setRoutes(seeded.map(({ path, width }) => ({ path, viewport: [width] })));
    const { summary, output } = await project.routeproof();
    if (summary.newPages + summary.passed !== count) throw new Error(output);
    await project.playwright(url, { workers: 2, args: ['-u'] });

    for (const { path, html } of seeded) project.write(`site${path}`, html);
    const [{ diffs }, { failed }] = [
      await project.routeproof(),
      await project.playwright(url, { workers: 2 }),
    ];
    for (const mutation of seeded) {
      const { status, changes } = diffs.find(({ route }) => route.path === mutation.path);
      const result = {
        kind: mutation.kind,
        ours: status === 'regression',
        theirs: failed.includes(`${mutation.path} ${mutation.width}`),
        explained: namesTheEdit(mutation, changes),
      };
      if (!result.ours || !result.explained)
        console.log(
          `  ${name}, ${mutation.kind} of <${mutation.element.tag}>: ${status}, ${changes?.[0]?.description}`,
        );
      all.push(result);
    }
  }
  const tally = (results) => ({
    edits: results.length,
    Routeproof: results.filter(({ ours }) => ours).length,
    'Playwright Test': results.filter(({ theirs }) => theirs).length,
    explained: results.filter(({ explained }) => explained).length,
  });
  console.table(
    Object.fromEntries(
      [...new Set(all.map(({ kind }) => kind))].map((kind) => [
        kind,
        tally(all.filter((result) => result.kind === kind)),
      ]),
    ),
  );
  const { edits, Routeproof: caught, 'Playwright Test': theirs, explained } = tally(all);
  verdict(caught === edits, `Caught ${caught} of ${edits} edits. Playwright Test failed on ${theirs}.`);
  verdict(
    explained >= edits * 0.9,
    `The first explanation names the element and the property in ${explained} of ${edits} (${((explained / edits) * 100).toFixed(1)}%).`,
  );
}

await runParts({ repeats, mutations });
