/** Drives Vitest as its VS Code extension does, and prints a line for each step. */
export const IDE_SCRIPT = `
  import fs from 'node:fs';
  import { createVitest } from 'vitest/node';
  const vitest = await createVitest('test', { watch: true, reporters: [{}] });
  const say = (step, modules) => console.log(step, modules.flatMap((module) => [...module.children.allTests()].map((test) => test.parent.name + ':' + test.result().state)).join(' '));
  const baselines = () => fs.readdirSync('__baselines__', { recursive: true }).filter((file) => file.endsWith('.png')).length;
  const specs = await vitest.globTestSpecifications();
  const run = async (step, pattern) => {
    if (pattern) vitest.setGlobalTestNamePattern(pattern); else vitest.resetGlobalTestNamePattern();
    say(step, (await vitest.runTestSpecifications(specs)).testModules);
  };
  say('collect', (await vitest.collectTests(specs)).testModules);
  await run('one', /about/);
  console.log('baselines', baselines());
  fs.writeFileSync('site/style.css', '.buy{background:red}');
  await run('changed', /about/);
  vitest.enableSnapshotUpdate();
  await run('update', /about/);
  vitest.resetSnapshotUpdate();
  console.log('baselines', baselines());
  fs.writeFileSync('site/added.html', 'Added');
  await run('added');
  await vitest.close();
  process.exit(0);`;

export const IDE_STEPS = [
  'collect /:pending /about.html:pending',
  'one /:skipped /about.html:passed',
  'baselines 1',
  'changed /:skipped /about.html:failed',
  'update /:skipped /about.html:passed',
  'baselines 1',
  'added /:passed /about.html:passed /added.html:passed',
];

export const WITH_PROJECTS = {
  'vitest.config.ts': `import { routeproof } from 'routeproof/vitest';
    export default { test: { projects: [{ test: { name: 'unit', include: ['unit.test.ts'] } }, { plugins: [routeproof()], test: { name: 'visual', include: [] } }] } };`,
  'unit.test.ts':
    "import { expect, test } from 'vitest'; test('unit', ({ task }) => expect([globalThis[Symbol.for('routeproof.tests')], task.timeout]).toEqual([undefined, 5000]));",
};
