// False failures and false passes, with the cache off.
// Usage: npm run bench:steady [-- shaken states mutations stylesheets releases], and for shaken [--screenshots 5000 --site name --page text --seed 1]
import { releases } from './steady/releases.mjs';
import { shaken } from './steady/shaken.mjs';
import { shakenStates } from './steady/shaken-states.mjs';
import { stylesheets } from './steady/stylesheets.mjs';
import { BenchProject } from './support/bench-project.mjs';
import { runParts, verdict } from './support/figures.mjs';
import { seedMutations } from './support/mutations.mjs';
import { readOptions } from './support/options.mjs';
import { SITES } from './support/sites.mjs';
import { serveStatic } from './support/static-server.mjs';

const MUTATIONS = { 'SB Admin': 70, 'Python tutorial': 40 };
const SEED = 20_261_220;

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
    explained >= edits * 0.98,
    `The first explanation names the element and the property in ${explained} of ${edits} (${((explained / edits) * 100).toFixed(1)}%).`,
  );
}

const options = readOptions({ screenshots: 5000, site: '', page: '', seed: 1 });
await runParts(
  {
    shaken: () => shaken(options),
    states: () => shakenStates(options),
    mutations,
    stylesheets: () => stylesheets(options),
    releases,
  },
  options.parts,
);
