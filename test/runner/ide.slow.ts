import { expect, test } from 'vitest';
import { IDE_SCRIPT, IDE_STEPS, WITH_PROJECTS } from '../support/ide.js';
import { project } from '../support/project.js';

test("the IDE's path through Vitest's Node API", async () => {
  const { stdout } = await project({ 'ide.mjs': IDE_SCRIPT }).passes('node ide.mjs');
  expect(stdout.trim().split('\n')).toEqual(IDE_STEPS);
});

test('as one of several projects, it leaves unit tests alone and starts no browser for them', async () => {
  const site = project(WITH_PROJECTS);
  const noBrowser = { env: { ROUTEPROOF_BROWSER: '/none' } };
  for (const only of ['--project unit', 'unit.test'])
    expect((await site.passes(`vitest run ${only}`, noBrowser)).output).not.toContain('routeproof ');
  expect((await site.passes('vitest run')).output).toMatch(/Tests +3 passed/);
  expect(site.baselines()).toHaveLength(2);
});

test('beside unit tests in one project, it starts no browser when only those run', async () => {
  const site = project({
    'unit.test.ts': "import { expect, test } from 'vitest'; test('unit', () => expect(1).toBe(1));",
  });
  expect((await site.passes('vitest run unit', { env: { ROUTEPROOF_BROWSER: '/none' } })).output).toMatch(
    /Tests +1 passed/,
  );
});
