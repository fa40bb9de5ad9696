// Records the example shop in a copy, changes one colour in it, and shows the change being caught.
import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';

const copy = path.join(import.meta.dirname, 'demo');
const vitest = path.join(import.meta.dirname, '../node_modules/vitest/vitest.mjs');
const run = (...args) =>
  spawnSync(process.execPath, [vitest, 'run', ...args], { cwd: copy, stdio: 'inherit' }).status;

rmSync(copy, { recursive: true, force: true });
cpSync(path.join(import.meta.dirname, 'shop'), copy, {
  recursive: true,
  filter: (file) => !/(__baselines__|\.routeproof)$/.test(file),
});

console.log('\n1. Recording baselines of the example shop, in a copy at examples/demo.');
if (run('-u') !== 0) process.exit(1);

console.log(
  '\n2. Changing the brand colour from #1f6f54 to #2a7d8c, and testing again. These tests should fail.',
);
const styles = path.join(copy, 'site/style.css');
writeFileSync(styles, readFileSync(styles, 'utf8').replace('#1f6f54', '#2a7d8c'));
run();

const { summary } = JSON.parse(readFileSync(path.join(copy, '.routeproof/results.json'), 'utf8'));
if (summary.regressions !== summary.total) {
  console.error('\nThe change shows in every screenshot, and should have failed them all.');
  process.exit(1);
}
console.log(
  `\nCaught: ${summary.regressions} screenshots changed. Open examples/demo/.routeproof/report/index.html to see them.`,
);
