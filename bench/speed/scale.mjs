// Generated pages of text at one width, with the cache off. Usage: [ROUTES=10000]
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { stripVTControlCharacters } from 'node:util';
import { createJiti } from 'jiti';
import { chromium } from 'playwright';
import { BenchProject, browserPath } from '../support/bench-project.mjs';
import { repeat, verdict } from '../support/figures.mjs';
import { timed } from './times.mjs';

const jiti = createJiti(import.meta.url);
const { decodeScreenshot, encodeScreenshot } = await jiti.import('../../src/baselines/format.ts');
const { baselineName } = await jiti.import('../../src/baselines/names.ts');

const ROUTES = Number(process.env.ROUTES ?? 10_000);
const SHARDS = 4;
/** Every Node process says the most memory that it has had. */
const PEAK =
  "process.on('exit', () => require('fs').writeSync(2, `PEAK ${process.resourceUsage().maxRSS}\\n`));";
/** A plugin that reads every screenshot. */
const READER =
  "plugins: [{ name: 'reader', afterRender: (shots) => shots.filter(({ buffer, domSnapshot }) => buffer.length + domSnapshot.length) }]";

const megabytesOf = ({ output }) =>
  Math.max(...[...stripVTControlCharacters(output).matchAll(/PEAK (\d+)/g)].map(([, peak]) => peak / 1024));

function siteOf(count) {
  const project = new BenchProject();
  const paths = Array.from({ length: count }, (_, index) => `/page-${index}.html`);
  project.write('peak.cjs', PEAK);
  project.write(
    'site/style.css',
    'body{font:16px sans-serif;max-width:60em;margin:auto}h1{color:#246}p{padding:1em;border:1px solid #ccd;border-radius:8px}',
  );
  const text = `<p>${'Some words about this page. '.repeat(12)}</p>`.repeat(10);
  for (const path of paths)
    project.write(
      `site${path}`,
      `<!doctype html><title>${path}</title><link rel="stylesheet" href="/style.css"><h1>A page</h1>${text}`,
    );
  const setUp = (extra, some = paths) =>
    project.setRoutes(
      some.map((path) => ({ path, viewport: [768] })),
      extra,
    );
  return {
    project,
    paths,
    setUp,
    env: { NODE_OPTIONS: `--require ${JSON.stringify(`${project.home}/peak.cjs`)}` },
  };
}

/** The pages all look alike, so one is recorded and its baseline is stored for the others. */
async function record({ project, paths, setUp }) {
  setUp('', paths.slice(0, 1));
  const { diffs } = await timed(project, {}, { newPages: 1 });
  const folder = `__baselines__/${process.platform}`;
  const screenshot = decodeScreenshot(fs.readFileSync(`${project.home}/${folder}/${diffs[0].id}`));
  const [snapshot, offScreen] = [screenshot.snapshot(), screenshot.offScreen()];
  for (const subject of paths) {
    const key = { ...screenshot.metadata.key, subject };
    const bytes = encodeScreenshot(screenshot.png, { ...screenshot.metadata, key }, snapshot, offScreen);
    project.write(`${folder}/${baselineName(key)}`, bytes);
  }
  setUp();
}

async function inShards(count) {
  const site = siteOf(count);
  const { project, env } = site;
  await record(site);
  const runs = await repeat(SHARDS, async (index) => {
    const args = [`--shard=${index + 1}/${SHARDS}`];
    const run = await timed(project, { args, env }, { passed: count / SHARDS });
    fs.cpSync(`${project.home}/.routeproof`, `${project.home}/shards/${index}`, { recursive: true });
    console.log(`Shard ${index + 1}: ${run.seconds.toFixed(0)} s, ${megabytesOf(run).toFixed(0)} MB`);
    return run;
  });
  const merge = await project.time(
    ['node_modules/routeproof/dist/cli.js', 'merge', 'shards', '--out', 'merged'],
    env,
  );
  assert.equal(JSON.parse(project.read('merged/results.json')).summary.passed, count, merge.output);
  return { project, runs: [...runs, merge] };
}

async function secondsToOpen(file) {
  const browser = await chromium.launch({ executablePath: browserPath() });
  try {
    const page = await browser.newPage();
    const start = performance.now();
    await page.goto(`file://${file}`);
    await page.getByRole('heading').first().waitFor();
    await page.evaluate('new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))');
    return (performance.now() - start) / 1000;
  } finally {
    await browser.close();
  }
}

export async function scale() {
  const few = ROUTES / 10;
  const site = siteOf(few);
  const { project, setUp, env } = site;
  await record(site);
  const plain = await timed(project, { env }, { passed: few });
  setUp(READER);
  const hooked = await timed(project, { env }, { passed: few });
  verdict(
    Math.max(megabytesOf(plain), megabytesOf(hooked)) < 600,
    `${few} routes: ${megabytesOf(plain).toFixed(0)} MB at the peak, and ${megabytesOf(hooked).toFixed(0)} MB with an afterRender plugin (target: under 600)`,
  );

  const { project: large, runs } = await inShards(ROUTES);
  const each = (runs.reduce((sum, { seconds }) => sum + seconds, 0) / ROUTES) * 1000;
  const eachOfFew = (plain.seconds / few) * 1000;
  const what = `${ROUTES} routes in ${SHARDS} shards, merged`;
  verdict(
    each <= eachOfFew * 1.2,
    `${what}: ${each.toFixed(0)} ms a screenshot against ${eachOfFew.toFixed(0)} ms at ${few} routes (target: at most 20% more)`,
  );
  const peak = Math.max(...runs.map(megabytesOf));
  verdict(peak < 600, `${what}: ${peak.toFixed(0)} MB in the largest Node process (target: under 600)`);
  const opening = await secondsToOpen(`${large.home}/merged/report/index.html`);
  verdict(opening <= 2, `${what}: the report opens in ${opening.toFixed(2)} s (target 2)`);
}
