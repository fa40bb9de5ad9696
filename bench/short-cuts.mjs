// Searches for a visible edit that one of Routeproof's short cuts lets pass, with the default settings.
// Usage: npm run bench:short-cuts [-- --edits 3000 --minutes n --seed 1 --sites a,b --ways a,b --replay page:round]
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import pLimit from 'p-limit';
import { findEdit } from './short-cuts/edits.mjs';
import { plansOf, subjectOf } from './short-cuts/subjects.mjs';
import { WAYS } from './short-cuts/ways.mjs';
import { Witness } from './short-cuts/witness.mjs';
import { BenchProject, browserPath } from './support/bench-project.mjs';
import { printMachine, verdict } from './support/figures.mjs';
import { readOptions } from './support/options.mjs';
import { copySites } from './support/sites.mjs';

/** Each costs a recording and an acceptance, and a run of fewer is mostly the runner's start. */
const SUBJECTS = 24;
const SUBJECTS_A_CONTROL = 12;
/** To size the first round by, before any has been timed. */
const GUESSED_SECONDS_A_TRY = 2;

const defaults = {
  edits: 3000,
  minutes: Infinity,
  seed: 1,
  sites: '',
  ways: Object.keys(WAYS).join(),
  replay: '',
};
const options = readOptions(defaults);
if (options.parts.length > 0) throw new Error(`"${options.parts[0]}" is not an option.`);
const wayNames = options.ways.split(',');
const unknown = wayNames.find((name) => !Object.hasOwn(WAYS, name));
if (unknown !== undefined) throw new Error(`There is no way "${unknown}". The ways are: ${defaults.ways}.`);
const [, replayed, firstRound = 1] = /^(.+):(\d+)$/.exec(options.replay) ?? [];
if (options.replay && !replayed)
  throw new Error(`--replay takes an edit's name, such as sb-admin-login:3, not "${options.replay}".`);
const wanted = replayed ? 1 : options.edits;

printMachine();
const seconds = () => performance.now() / 1000;
const minutes = () => `${(seconds() / 60).toFixed(1)} min`;
const kept = fs.mkdtempSync(path.join(tmpdir(), 'routeproof-short-cuts-'));
const sources = new BenchProject();
const pages = options.sites.split(',').flatMap((site) => copySites(sources.site, site.trim()));
if (!fs.existsSync(browserPath())) {
  // A first run unpacks the browser that the witness uses.
  sources.setRoutes([{ path: pages[0].path, viewport: [375] }]);
  await sources.routeproof();
}
const witness = await Witness.open(sources.site);
/** The witness has one pair of pages. */
const inTurn = pLimit(1);

async function chooseSubjects() {
  const plans = plansOf(sources.site, pages).filter(({ name }) => !replayed || name === replayed);
  const subjects = [];
  for (const plan of plans) {
    if (subjects.length >= Math.min(SUBJECTS, wanted + 1)) break;
    const subject = await subjectOf(witness, plan);
    if (subject) subjects.push(subject);
  }
  if (subjects.length === 0) throw new Error(`No short and steady page was found. ${options.replay}`);
  return subjects;
}

/** At most `count` edits, one of each subject. The subjects take turns as controls. */
async function planRound(subjects, round, count) {
  const period = Math.min(SUBJECTS_A_CONTROL, subjects.length);
  const controls = subjects.filter((_, index) => period > 1 && (index + round) % period === 0);
  const edits = [];
  for (const subject of subjects.filter((one) => !controls.includes(one))) {
    if (edits.length >= count) break;
    const edit = await inTurn(findEdit, witness, subject, options.seed, round);
    if (edit) edits.push(edit);
  }
  return { edits, controls };
}

/** Keeps the subject's files before and after the edit, and the verdict. */
function keep({ id, subject, changes }, way, result) {
  const folder = path.join(kept, id.replace(':', '-'));
  for (const [side, files] of Object.entries({
    before: subject.files,
    after: [...subject.files, ...changes],
  }))
    for (const [file, bytes] of files) {
      fs.mkdirSync(path.dirname(path.join(folder, side, file)), { recursive: true });
      fs.writeFileSync(path.join(folder, side, file), bytes);
    }
  fs.writeFileSync(path.join(folder, `${way}.json`), JSON.stringify(result, null, 2));
  return folder;
}

const fails = ({ status, error }) => status === 'regression' || status === 'error' || Boolean(error);

/** A pass is false only if the witness sees the edit a second time. */
async function outcomeOf(edit, result) {
  if (fails(result)) return result.status === 'regression' ? 'failed' : 'error';
  return (await inTurn(() => witness.confirms(edit))) ? 'passed' : 'not seen again';
}

const tries = [];
const controlTries = [];

async function tryRound(ways, { edits, controls }) {
  for (const [way, project] of ways) {
    const results = await project.try(edits, controls);
    for (const subject of controls) {
      const result = results.get(subject);
      controlTries.push({ way, result });
      if (fails(result))
        console.log(
          `  control failed, ${way}: ${subject.name}: ${result.error ?? result.changes?.[0]?.description}`,
        );
    }
    for (const edit of edits) {
      const result = results.get(edit.subject);
      const outcome = await outcomeOf(edit, result);
      tries.push({ way, outcome, id: edit.id, kind: edit.kind, place: edit.place });
      if (outcome === 'failed' && !replayed) continue;
      const lines = [
        `  ${outcome}, ${way}: ${edit.kind}, seen in the ${edit.place}: ${edit.what}`,
        `Routeproof: ${result.status}${result.reused ? ', reused' : ''} ${result.error?.split('\n')[0] ?? ''}`,
        `npm run bench:short-cuts -- --seed ${options.seed} --replay ${edit.id} --ways ${way}`,
        keep(edit, way, result),
      ];
      console.log(lines.join('\n      '));
    }
  }
}

const countOf = (list, outcome) => list.filter((one) => one.outcome === outcome).length;

function visibleEdits() {
  const doubted = new Set(tries.filter(({ outcome }) => outcome === 'not seen again').map(({ id }) => id));
  return new Set(tries.map(({ id }) => id)).size - doubted.size;
}

/** Tries round after round. The witness looks for the next round's edits while Routeproof judges this one's. */
async function search(ways, subjects) {
  const start = seconds();
  let planned = 0;
  /** How many more edits are wanted, and fit into the time that is left. */
  const room = () => {
    const pace = tries.length > 0 ? (seconds() - start) / tries.length : GUESSED_SECONDS_A_TRY;
    const fitting = Math.floor((options.minutes * 60 - start) / (pace * ways.size));
    return Math.min(wanted, fitting) - planned;
  };
  let round = Number(firstRound);
  let plan = await planRound(subjects, round, room());
  while (plan.edits.length > 0) {
    planned += plan.edits.length;
    [plan] = await Promise.all([planRound(subjects, ++round, room()), tryRound(ways, plan)]);
    console.log(
      `So far ${visibleEdits()} visible edits, ${countOf(tries, 'passed')} false passes, ${minutes()}`,
    );
    // The time that this round took may leave room for less, or for more.
    if (plan.edits.length === 0) plan = await planRound(subjects, round, room());
    plan.edits = plan.edits.slice(0, Math.max(room(), 0));
  }
}

try {
  let subjects = await chooseSubjects();
  console.log(`${subjects.length} short and steady pages, ${minutes()}`);
  const ways = new Map(wayNames.map((name) => [name, new WAYS[name](subjects)]));
  for (const [way, project] of ways)
    for (const [subject, { status, error = '' }] of await project.prepare()) {
      verdict(false, `${subject.name} could not be prepared for ${way}: ${status} ${error}`);
      subjects = subjects.filter((other) => other !== subject);
    }
  console.log(`Prepared ${wayNames.join(', ')}, ${minutes()}`);
  await search(ways, subjects);
} finally {
  await witness.close();
  if (fs.readdirSync(kept).length === 0) fs.rmdirSync(kept);
}

const rows = {};
for (const key of ['way', 'kind', 'place'])
  for (const name of new Set(tries.map((one) => one[key]))) {
    const own = tries.filter((one) => one[key] === name);
    const counts = ['failed', 'error', 'passed', 'not seen again'].map((outcome) => [
      outcome,
      countOf(own, outcome),
    ]);
    rows[`${key}: ${name}`] = { tries: own.length, ...Object.fromEntries(counts) };
  }
console.table(rows);
for (const way of replayed ? [] : wayNames) {
  const results = controlTries.filter((one) => one.way === way).map(({ result }) => result);
  const [passed, reused] = [results.filter((one) => !fails(one)), results.filter((one) => one.reused)];
  verdict(
    passed.length === results.length,
    `${way}: ${passed.length} of ${results.length} unedited controls passed, ${reused.length} by reuse`,
  );
}
verdict(
  tries.length > 0 && countOf(tries, 'passed') === 0,
  `${countOf(tries, 'passed')} false passes in ${visibleEdits()} visible edits, each tried with ${wayNames.join(', ')}, seed ${options.seed}, ${minutes()} (target: none in 3,000)`,
);
