// Automatic states and a phone must be as steady as a page at rest.
import { BenchProject } from '../support/bench-project.mjs';
import { verdict } from '../support/figures.mjs';
import { SITES } from '../support/sites.mjs';
import { serveShaken } from './shaking-server.mjs';

export async function shakenStates({ screenshots, seed }) {
  const project = new BenchProject();
  const routes = SITES['SB Admin'](project.site);
  const { url, shake } = await serveShaken(project.site);
  const config = {
    baseUrl: url,
    routes,
    thirdParty: 'block',
    states: 'auto',
    viewports: ['iPhone 13 Mini', 1440],
  };
  project.write('routeproof.config.ts', `export default ${JSON.stringify(config)};`);
  const { summary, diffs } = await project.routeproof();
  const inStates = diffs.filter(({ state }) => state).length;
  verdict(
    summary.newPages === summary.total,
    `Recorded ${summary.newPages} of ${summary.total} screenshots, ${inStates} of them in a state.`,
  );

  let [taken, odd] = [0, 0];
  for (let run = 1; taken < screenshots / 10; run++) {
    shake(seed, run);
    for (const { status, route, title, error, changes, warnings } of (await project.routeproof()).diffs) {
      taken++;
      if (status === 'pass') continue;
      odd++;
      console.log(
        `  ${status}, ${route.path} at ${title}: ${error ?? changes?.[0]?.description ?? warnings}`,
      );
    }
  }
  verdict(odd === 0, `${odd} of ${taken} shaken screenshots did not pass, seed ${seed}.`);
}
