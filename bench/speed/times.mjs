// How times are taken and shown.
import assert from 'node:assert/strict';
import { availableParallelism } from 'node:os';
import { median, verdict } from '../support/figures.mjs';

export const RUNS = Number(process.env.RUNS ?? 3);
export const WIDTHS = [375, 768, 1440];
export const secondsOf = (runs) => median(runs.map(({ seconds }) => seconds));
const shown = (runs) =>
  `${secondsOf(runs).toFixed(2)} s (${runs.map(({ seconds }) => seconds.toFixed(1)).join(', ')})`;

export function compare(work, ours, theirs, target) {
  const ratio = secondsOf(theirs) / secondsOf(ours);
  verdict(
    ratio >= target,
    `${work}: ${shown(ours)} against ${shown(theirs)}, ${ratio.toFixed(1)}× (target ${target}×)`,
  );
}

export function costs(work, ours, ordinary, target) {
  const ratio = secondsOf(ours) / secondsOf(ordinary);
  verdict(
    ratio <= target,
    `${work}: ${shown(ours)} against ${shown(ordinary)}, ${ratio.toFixed(2)} times as long (target ${target})`,
  );
}

/** A time counts only if the verdicts were the expected ones. */
export async function timed(project, options, expected) {
  const run = await project.routeproof(options);
  assert.deepEqual({ ...run.summary, ...expected }, run.summary, run.output);
  return run;
}

/** Records with Playwright Test, and gives a function that runs it with the number of workers that suits it best. */
export async function bestPlaywright(name, project, url) {
  await project.playwright(url, { workers: 2, args: ['-u'] });
  const runWith =
    (workers) =>
    (...args) =>
      project.playwright(url, { workers, args });
  if (process.env.WORKERS) return runWith(Number(process.env.WORKERS));
  const trials = [];
  for (const workers of [0, 1, 2].map((more) => availableParallelism() + more))
    trials.push({ workers, ...(await project.playwright(url, { workers })) });
  const { workers } = trials.reduce((a, b) => (b.seconds < a.seconds ? b : a));
  console.log(
    `${name}: Playwright Test by workers: ${trials.map(({ workers, seconds }) => `${workers}: ${seconds.toFixed(1)} s`).join(', ')}`,
  );
  return runWith(workers);
}

/** Prints where the processor's time goes in a run. */
export async function profile(work, project, options) {
  if (process.platform !== 'linux') return;
  const config = project.read('routeproof.config.ts');
  const profiler = `import { cpuPlugin } from ${JSON.stringify(`${import.meta.dirname}/../support/cpu-plugin.mjs`)};`;
  project.write('routeproof.config.ts', profiler + config.replace('{', '{ plugins: [cpuPlugin],'));
  console.log(
    `${work}, processor seconds: ${/CPU (.*)/.exec((await project.routeproof(options)).output)[1]}`,
  );
  project.write('routeproof.config.ts', config);
}
