// What leans on a runner's internals fails the run when it stops working, and only then.
import { describe, expect, test } from 'vitest';
import { configOf, project } from '../support/project.js';
import { commitAll, DEFEATED, MISSED, UNIT_TEST, vitestWith } from '../support/upgrades.js';

describe('Vitest', () => {
  test('--changed and related fail without the route tests, whether or not another test runs', async () => {
    const site = project(UNIT_TEST);
    expect((await site.passes('vitest related --run site/style.css')).output).toMatch(/Tests +2 passed/);
    site.write(DEFEATED.related);
    commitAll(site);
    for (const line of ['vitest run --changed', 'vitest related --run unit.test.js'])
      expect((await site.fails(line)).output).toMatch(MISSED);
  });

  test('an exclude fails without the route tests, unless the user left them out', async () => {
    const site = project({ ...UNIT_TEST, ...DEFEATED.exclude });
    expect((await site.fails('vitest run')).output).toMatch(MISSED);
    for (const only of ['unit', '-t unit', '--exclude=**/.routeproof/**', '--shard=3/3 --passWithNoTests'])
      await site.passes(`vitest run ${only}`);
    site.write({ 'routeproof.config.ts': configOf('routeTests: false') });
    await site.passes('vitest run');
  });

  test('route tests with no body fail the run, and those that the user skips do not', async () => {
    const site = project(DEFEATED.setupFiles);
    expect((await site.fails('vitest run')).output).toMatch(MISSED);
    site.write({
      ...vitestWith('', { setupFiles: ['skip.js'] }),
      'skip.js': "import { beforeEach } from 'vitest'; beforeEach(({ skip }) => skip());",
    });
    expect((await site.passes('vitest run')).output).toMatch(/2 skipped/);
  });

  test('a run that --bail cuts short says nothing of the route tests', async () => {
    const site = project({
      ...DEFEATED.exclude,
      'unit.test.js': "import { test } from 'vitest'; test('unit', () => { throw new Error('Own'); });",
    });
    expect((await site.fails('vitest run --bail=1')).output).not.toMatch(MISSED);
  });

  test.for([
    [
      'our reporter',
      "vitest.config.reporters = [['default', {}]];",
      'Vitest did not tell of the end of its run',
    ],
    [
      'its update mode',
      'vitest.config.reporters.push({ onInit() { delete vitest.snapshot.options.updateSnapshot; } });',
      'does not say whether baselines may be written',
    ],
  ])('a Vitest that loses %s fails the run', async ([, undo, message]) => {
    const site = project(vitestWith(undo));
    expect((await site.fails('vitest run')).output).toContain(message);
  });
});

describe('Jest', () => {
  const jestWith = (more) => ({
    'package.json': '{}',
    'jest.config.cjs': `module.exports = { preset: 'routeproof', transform: {}, ...${JSON.stringify(more)} };`,
    'unit.test.js': "test('unit', () => {});",
  });

  test('--onlyChanged fails without the route tests, unless the user left them out', async () => {
    const site = project({
      ...jestWith({ testSequencer: './plain.cjs' }),
      'plain.cjs': 'module.exports = class { sort(all) { return all; } cacheResults() {} };',
    });
    commitAll(site);
    for (const line of ['jest -o', 'jest -o --forceExit'])
      expect((await site.fails(line)).output).toMatch(MISSED);
    for (const only of ['-o -t unit', 'none --passWithNoTests', '-o --testPathIgnorePatterns=routeproof'])
      await site.passes(`jest ${only}`);

    site.write({ 'unit.test.js': "test('edited', () => {});" });
    for (const line of ['jest -o', 'jest -o --forceExit'])
      expect((await site.fails(line)).output).toMatch(new RegExp(`1 passed[^]*${MISSED.source}`));
    site.write({ 'routeproof.config.ts': configOf('routeTests: false') });
    await site.passes('jest -o');
    site.write({ 'routeproof.config.ts': configOf(), 'unit.test.js': "test('fails', () => { throw 1; });" });
    expect((await site.fails('jest -o --bail')).output).not.toMatch(MISSED);
  });

  test('a Jest that drops the file which our sequencer adds fails the run', async () => {
    const site = project({
      ...jestWith({ testPathIgnorePatterns: ['/node_modules/', '/\\.[a-z]+/'] }),
      'upgrade.cjs': `const fromJest = require('node:module').createRequire(require.resolve('jest'));
        fromJest('@jest/test-sequencer').default.prototype.sort = (all) => all.filter(({ path }) => !path.includes('.routeproof'));`,
    });
    const { output } = await site.fails('node -r ./upgrade.cjs node_modules/jest/bin/jest.js');
    expect(output).toMatch(MISSED);
  });

  test("--forceExit keeps the failure of a plugin's hook", async () => {
    const site = project({
      ...jestWith({}),
      'routeproof.config.ts': configOf(
        "plugins: [{ name: 'own', afterRun() { throw new Error('Broken'); } }]",
      ),
    });
    expect((await site.fails('jest --forceExit')).output).toContain('Broken');
  });
});
