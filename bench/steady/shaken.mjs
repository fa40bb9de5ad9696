// Pixels must not depend on the order in which responses arrive, nor on what a tab showed before.
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { verdict } from '../support/figures.mjs';
import { pickWeighted, randomFor, shuffled } from '../support/random.mjs';
import { RecordedProject } from '../support/recorded-project.mjs';
import { copySites } from '../support/sites.mjs';
import { withBusyCores } from './busy-cores.mjs';
import { serveShaken } from './shaking-server.mjs';

const WIDTHS = [375, 768, 1440];
const MOST_IN_A_RUN = 500;
const FRESH_SHARE = 0.08;
const BUSY_EVERY = 4;

/** Every page gets one width before any gets a second. A slice takes fewer, since recording is slow. */
function chooseScreens(pages, screenshots, random) {
  const orders = shuffled(pages, random).map((page) =>
    shuffled(WIDTHS, random).map((width) => ({ ...page, width })),
  );
  const count = Math.max(Math.min(pages.length, screenshots / 4), screenshots / 40);
  return WIDTHS.flatMap((_, turn) => orders.map((order) => order[turn])).slice(0, Math.ceil(count));
}

/** A guess from the baseline's pixels and bytes. A measured time would make the seed choose differently each time. */
function costOf(baseline) {
  const png = fs.readFileSync(baseline);
  return 1 + (png.readUInt32BE(16) * png.readUInt32BE(20)) / 2e6 + png.length / 5e5;
}

/** Every screen at least three times, and the cheap ones far more often. */
function planChecks(project, screens, screenshots, random) {
  const weights = new Map(screens.map((screen) => [screen, costOf(project.baselineOf({ screen })) ** -2]));
  const chosen = Array.from({ length: screenshots }, (_, index) =>
    index < screens.length * 3
      ? screens[index % screens.length]
      : pickWeighted(screens, (screen) => weights.get(screen), random),
  );
  return shuffled(chosen, random).map((screen, index) => {
    const isFresh = random() < FRESH_SHARE;
    return { screen, index, isFresh, query: `take=${index}${isFresh ? '&fresh' : ''}` };
  });
}

export async function shaken({ screenshots, site, page, seed }) {
  const start = performance.now();
  const minutes = () => `${((performance.now() - start) / 60_000).toFixed(1)} min`;
  const random = randomFor(seed);
  const project = new RecordedProject();
  const pages = copySites(project.site, site).filter((candidate) => candidate.path.includes(page));
  if (pages.length === 0) throw new Error(`No page has "${page}" in its path.`);
  const { url, shake } = await serveShaken(project.site);

  const wanted = chooseScreens(pages, screenshots, random);
  const unrecorded = await project.record(url, wanted);
  for (const [screen, reason] of unrecorded)
    verdict(false, `${screen.path} at ${screen.width} px could not be recorded: ${reason}`);
  const screens = wanted.filter((screen) => !unrecorded.has(screen));
  if (screens.length === 0) return;
  const kept = fs.mkdtempSync(path.join(tmpdir(), 'routeproof-shaken-'));
  console.log(
    `Recorded ${screens.length} screens of ${new Set(screens.map((screen) => screen.path)).size} of the ${pages.length} pages in ${minutes()}. Odd screenshots are kept in ${kept}`,
  );

  const checks = planChecks(project, screens, screenshots, random);
  const size = Math.min(MOST_IN_A_RUN, Math.max(10, Math.ceil(screenshots / BUSY_EVERY)));
  const results = [];
  for (let run = 1; results.length < checks.length; run++) {
    const batch = checks.slice(results.length, results.length + size);
    const isBusy = run % BUSY_EVERY === 0;
    shake(seed, run);
    const work = () => project.check(url, batch);
    for (const [at, diff] of (await (isBusy ? withBusyCores(work) : work())).entries()) {
      const { screen, index, isFresh } = batch[at];
      results.push({ site: screen.site, isFresh, isBusy, status: diff.status });
      if (diff.status === 'pass') continue;
      project.keep(diff, path.join(kept, String(index)));
      console.log(
        `  ${index}: ${diff.status}, ${diff.route.path} at ${screen.width} px${isBusy ? ', busy cores' : ''}: ${diff.error ?? diff.changes?.[0]?.description ?? diff.warnings?.join(' ') ?? ''}`,
      );
    }
    const { failed, flaky } = tally(results);
    console.log(
      `${results.length} of ${screenshots} screenshots: ${failed} failed, ${flaky} flaky, ${minutes()}`,
    );
  }

  const sites = [...new Set(results.map((result) => result.site))].sort();
  const all = tally(results);
  console.table({
    ...Object.fromEntries(
      sites.map((name) => [name, tally(results.filter((result) => result.site === name))]),
    ),
    All: all,
  });
  if (all.failed + all.flaky === 0) fs.rmdirSync(kept);
  verdict(
    all.failed + all.flaky === 0,
    `${all.failed} false failures and ${all.flaky} flaky in ${all.screenshots} shaken screenshots, seed ${seed} (target: none in 5,000)`,
  );
}

function tally(results) {
  const count = (test) => results.filter(test).length;
  return {
    screenshots: results.length,
    'forced fresh tab': count(({ isFresh }) => isFresh),
    'busy cores': count(({ isBusy }) => isBusy),
    failed: count(({ status }) => status !== 'pass' && status !== 'flaky'),
    flaky: count(({ status }) => status === 'flaky'),
  };
}
