import { cpus, totalmem } from 'node:os';

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function repeat(times, work) {
  const results = [];
  while (results.length < times) results.push(await work(results.length));
  return results;
}

/** Gives each work's results. They take turns, so that a machine whose speed drifts treats them alike. */
export async function inTurns(times, works) {
  const rounds = await repeat(times, (round) => repeat(works.length, (index) => works[index](round)));
  return works.map((_, index) => rounds.map((round) => round[index]));
}

export function printMachine() {
  console.log(
    `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}\n`,
  );
}

/** Prints a line, and makes the benchmark fail if its target was missed. */
export function verdict(isMet, line) {
  console.log(`${isMet ? 'met   ' : 'MISSED'} ${line}`);
  if (!isMet) process.exitCode = 1;
}

/** The parts to run: those named on the command line, or all. */
export async function runParts(parts, wanted = process.argv.slice(2)) {
  const unknown = wanted.find((name) => !parts[name]);
  if (unknown)
    throw new Error(`There is no part "${unknown}". The parts are: ${Object.keys(parts).join(', ')}.`);
  printMachine();
  for (const name of wanted.length > 0 ? wanted : Object.keys(parts)) await parts[name]();
}
