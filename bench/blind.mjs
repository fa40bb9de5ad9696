// Edits that a visitor can see and Routeproof lets pass.
// Usage: npm run bench:blind [-- --edits 1000 --site name --page text --seed 1]
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import pLimit from 'p-limit';
import { serveEdited, spliced } from './blind/editing-server.mjs';
import { describe, outcomeOf, printTables, tally } from './blind/outcomes.mjs';
import { chooseScreens } from './blind/screens.mjs';
import { launchWitness, witness } from './blind/witness.mjs';
import { printMachine, verdict } from './support/figures.mjs';
import { readOptions } from './support/options.mjs';
import { randomFor, shuffled } from './support/random.mjs';
import { RecordedProject } from './support/recorded-project.mjs';
import { copySites } from './support/sites.mjs';

const WITNESS_TABS = 3;
const EDITS_A_CONTROL = 12;

const options = readOptions({ edits: 1000, site: '', page: '', seed: 1 });
if (options.parts.length > 0) throw new Error(`"${options.parts[0]}" is not an option.`);
printMachine();
const minutes = () => `${(performance.now() / 60_000).toFixed(1)} min`;
const project = new RecordedProject({ cache: true });
const htmlOf = (screen) => project.read(`site${screen.path}`);
const pages = copySites(project.site, options.site).filter((page) => page.path.includes(options.page));
const wanted = chooseScreens(pages, options.edits, options.seed);
if (wanted.length === 0) throw new Error(`No page that is edited has "${options.page}" in its path.`);
const served = new Map();
const url = await serveEdited(project.site, served);

/** Each screen gives its quota. If some have too little to edit, the others make up for it. */
async function findEdits(screens) {
  const browser = await launchWitness();
  const limit = pLimit(WITNESS_TABS);
  const ask = (screen, count) =>
    witness(browser, {
      url: `${url}${screen.path}?marked`,
      html: htmlOf(screen),
      width: screen.width,
      count,
      random: randomFor(options.seed, screen.path, screen.width),
    });
  try {
    const found = await Promise.all(screens.map((screen) => limit(ask, screen, screen.quota)));
    const missing = () => screens.reduce((sum, { quota }, index) => sum + quota - found[index].length, 0);
    for (const [index, screen] of screens.entries())
      if (missing() > 0 && found[index].length >= screen.quota)
        found[index] = await ask(screen, screen.quota + missing());
    return found.flatMap((edits, index) => edits.map((edit) => ({ ...edit, screen: screens[index] })));
  } finally {
    await browser.close();
  }
}

function keep(edit, diff) {
  const folder = path.join(kept, edit.number);
  project.keep(diff, folder);
  fs.copyFileSync(project.baselineOf({ screen: edit.screen }), path.join(folder, 'baseline.png'));
  for (const name of ['before', 'after'])
    fs.writeFileSync(path.join(folder, `witness-${name}.png`), edit.proof[name]);
  if (edit.splice)
    fs.writeFileSync(path.join(folder, 'edited.html'), spliced(htmlOf(edit.screen), edit.splice));
}

/**
 * One run with a site's edits, and unedited controls shuffled among them. Gives the controls' verdicts. The same routes
 * are first run without their edits, so that the cache holds a pass of each.
 */
async function judge(edits, screens) {
  for (const [index, edit] of edits.entries()) edit.number = String(served.size + index + 1);
  const controls = screens.flatMap((screen) =>
    Array.from({ length: Math.ceil(screen.quota / EDITS_A_CONTROL) }, (_, index) => ({
      screen,
      number: `none-${index}`,
    })),
  );
  const order = shuffled([...edits, ...controls], randomFor(options.seed));
  const checks = order.map(({ screen, number }) => ({ screen, query: `edit=${number}` }));
  const unedited = await project.check(url, checks);
  for (const edit of edits) served.set(edit.number, edit);
  const diffs = await project.check(url, checks);
  // A control's second verdict is mostly its first one reused, so an odd first one counts.
  const diffOf = (check) => {
    const index = order.indexOf(check);
    return controls.includes(check) && unedited[index].status !== 'pass' ? unedited[index] : diffs[index];
  };

  const odd = controls.filter((control) => diffOf(control).status !== 'pass');
  for (const control of odd) {
    const diff = diffOf(control);
    project.keep(diff, path.join(kept, `control-${served.size}-${order.indexOf(control)}`));
    console.log(
      `  control: ${diff.status}, ${control.screen.path} at ${control.screen.width} px: ${diff.error ?? diff.changes?.[0]?.description ?? ''}`,
    );
  }
  const unsteady = [...odd, ...edits.filter((edit) => diffOf(edit).status === 'flaky')];
  for (const edit of edits) {
    edit.outcome = outcomeOf(diffOf(edit), !unsteady.some(({ screen }) => screen === edit.screen));
    if (edit.outcome === 'failed') continue;
    keep(edit, diffOf(edit));
    console.log(describe(edit, diffOf(edit)));
  }
  return controls.map(diffOf);
}

// This also unpacks the browser that the witness uses.
const unrecorded = await project.record(url, wanted);
for (const [screen, reason] of unrecorded)
  verdict(false, `${screen.path} at ${screen.width} px could not be recorded: ${reason}`);
const recorded = wanted.filter((screen) => !unrecorded.has(screen));
const kept = fs.mkdtempSync(path.join(tmpdir(), 'routeproof-blind-'));
console.log(`Recorded ${recorded.length} screens in ${minutes()}. What does not fail is kept in ${kept}`);

const controls = [];
for (const site of new Set(recorded.map((screen) => screen.site))) {
  const screens = recorded.filter((screen) => screen.site === site);
  const edits = await findEdits(screens);
  console.log(`${site}: the witness saw ${edits.length} edits on ${screens.length} screens, ${minutes()}`);
  controls.push(...(await judge(edits, screens)));
  const totals = Object.entries(tally([...served.values()])).map(([name, count]) => `${count} ${name}`);
  console.log(`So far ${totals.join(', ')}, ${minutes()}`);
}

printTables([...served.values()]);
if (fs.readdirSync(kept).length === 0) fs.rmdirSync(kept);
const all = tally([...served.values()]);
const passed = controls.filter(({ status }) => status === 'pass').length;
const reused = controls.filter((control) => control.reused).length;
verdict(
  passed === controls.length,
  `${passed} of ${controls.length} unedited controls passed, ${reused} by reuse`,
);
verdict(
  all.edits - all.error >= options.edits,
  `${all.edits - all.error} of ${options.edits} edits were found and judged`,
);
verdict(
  all['silent pass'] === 0,
  `${all['silent pass']} silent passes in ${all.edits} edits, seed ${options.seed} (target: none in 1,000)`,
);
