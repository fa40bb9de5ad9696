import { expect, test } from 'vitest';
import { IDE_SCRIPT, IDE_STEPS, WITH_PROJECTS } from '../support/ide.js';
import { configOf, RECOLOURED, TWO_PAGES } from '../support/project.js';
import { commitAll, DEFEATED, MISSED, UNIT_TEST } from '../support/upgrades.js';
import { installed, mainJob, tarball } from './installed.js';
import { newerNode } from './newer-node.js';

const CAUSE = 'background-color #4e73df → #3b82f6';
const SPEC = `
  test.each(routes)('$path renders', (route) => expect(route).toRenderRoute({ text: /Home|About/ }));
  test('page', async () => {
    await expect(await visit('/about', { viewport: 375 })).toMatchBaseline({ threshold: 0 });
  });`;
const WRONG = `
  // @ts-expect-error There is no such option.
  export const wrong = () => expect('/').toMatchBaseline({ treshold: 0 });`;
const TSC = 'npx tsc --noEmit --strict --skipLibCheck --target es2022 --module nodenext';

test.for([
  ['3.2', 'vite@7'],
  ['4', ''],
  ['5', ''],
])('Vitest %s', async ([version, beside]) => {
  const site = await installed(
    `npm install -D ${tarball} vitest@${version} typescript@5 @types/node@24 ${beside}`,
    {
      'typed.ts': `import { registerPlugin } from 'routeproof';
        registerPlugin('postProcessByDom', 'a', (dom, { route }) => ((dom.window.document.title = route), dom));
        // @ts-expect-error A router gives routes.
        registerPlugin('router', 'b', () => 'html');
        // @ts-expect-error A priority is a number.
        registerPlugin('beforeAll', 'c', () => {}, ['md']);`,
      'own.test.ts': `import { expect, test } from 'vitest'; import { routes, visit } from 'routeproof/test'; ${SPEC} ${WRONG}`,
    },
  );
  // Vitest 5 needs a newer Node than Routeproof does.
  const options = version === '5' ? { node: await newerNode() } : {};
  await site.shell(`${TSC} own.test.ts typed.ts vitest.config.ts`);

  expect((await site.passes('vitest list', options)).stdout).toContain('/about.html > 400px chromium');
  const output = await mainJob(site, 'vitest run --pool=forks', RECOLOURED, options);
  expect(output).toContain(CAUSE);
  expect(output).toMatch(/Tests +2 failed \| 3 passed/);
  await site.passes('vitest run --pool=threads', { ...options, env: { CI: 'true', ROUTEPROOF_CACHE: '0' } });
  await site.passes('vitest run --shard=2/2', options);
  expect(site.results().diffs.filter(({ name }) => !name)).toMatchObject([
    { route: { path: '/about.html' } },
  ]);

  for (const name of ['own.test.ts', '__baselines__']) site.remove(name);
  site.write({ ...TWO_PAGES, 'ide.mjs': IDE_SCRIPT });
  expect((await site.passes('node ide.mjs', options)).stdout.trim().split('\n')).toEqual(IDE_STEPS);
  site.write(WITH_PROJECTS);
  await site.passes('vitest run --project unit', { ...options, env: { ROUTEPROOF_BROWSER: '/none' } });
  expect((await site.passes('vitest run', options)).output).toMatch(/Tests +4 passed/);
});

test.for([
  ['3.2', 'vite@7'],
  ['4', ''],
  ['5', ''],
])('route tests that are lost fail the run, on Vitest %s', async ([version, beside]) => {
  const site = await installed(`npm install -D ${tarball} vitest@${version} ${beside}`, UNIT_TEST);
  const options = version === '5' ? { node: await newerNode() } : {};
  commitAll(site);
  expect((await site.passes('vitest run --changed', options)).output).toMatch(/Tests +2 passed/);
  await site.passes('vitest run --shard=3/3', options);
  if (version === '5') await site.passes('vitest run --last-failed --passWithNoTests', options);

  for (const [config, line] of [
    [DEFEATED.related, 'vitest run --changed'],
    [DEFEATED.exclude, 'vitest run'],
    [DEFEATED.setupFiles, 'vitest run'],
  ]) {
    site.write(config);
    commitAll(site);
    expect((await site.fails(line, options)).output).toMatch(MISSED);
  }
  await site.passes('vitest run unit', options);
});

test('Vitest 2 is named by init, doctor and the plugin, and a newer one runs beside it', async () => {
  const site = await installed(`npm install -D --legacy-peer-deps ${tarball} vitest@2`, UNIT_TEST);
  for (const line of ['routeproof init', 'routeproof doctor', 'vitest run'])
    expect((await site.fails(line)).output).toMatch(/needs Vitest 3\.2 or later, and this is Vitest 2\./);

  site.write({
    'visual/package.json': '{}',
    'visual/routeproof.config.ts': "export default { serve: { dir: '../site' }, viewports: [400] };",
  });
  await site.shell(`cd visual && npm install -D ${tarball} vitest@4 && npx routeproof init`);
  expect((await site.shell('cd visual && npm run test:visual')).stdout).toMatch(/Tests.+2 passed/);
});

test('Jest 27 is named by the preset, and Vitest runs beside it', async () => {
  const site = await installed(
    `npm install -D ${tarball} jest@27`,
    { 'package.json': '{ "jest": { "preset": "routeproof" } }' },
    { base: { ...TWO_PAGES, 'routeproof.config.ts': configOf() } },
  );
  expect((await site.fails('jest')).output).toMatch(/needs Jest 29 or later, and this is Jest 27\./);
  await site.shell('npm install -D vitest@4 && npx routeproof init');
  expect((await site.shell('npm run test:visual')).stdout).toMatch(/Tests.+2 passed/);
});

test.for([
  ['29', 'npm install -D'],
  ['30', 'npx --yes pnpm@10 add -D'],
])('Jest %s, installed with %s', async ([version, add]) => {
  const typed = `import { routes, visit } from 'routeproof/test'; ${SPEC} ${WRONG}`;
  const site = await installed(
    `${add} ${tarball} jest@${version} @jest/globals@${version} @types/jest@${version} typescript@5 @types/node@20`,
    {
      'package.json': '{ "jest": { "preset": "routeproof" } }',
      'own.test.js': `const { routes, visit } = require('routeproof/test'); ${SPEC}`,
      'globals.ts': typed,
      'imported.ts': `import { expect, test } from '@jest/globals'; ${typed.replace(/test\.each.*/, '')}`,
    },
  );
  await site.shell(`${TSC} globals.ts ${add.includes('pnpm') ? '' : 'imported.ts'}`);
  await site.fails('jest --ci');
  expect(await mainJob(site, 'jest', RECOLOURED)).toMatch(new RegExp(`${CAUSE}[^]*2 failed, 3 passed`));
  await site.passes('jest --ci --shard=2/2 -t about');
  expect(site.results().diffs).toMatchObject([{ route: { path: '/about.html' } }]);

  // Jest 29 tells a sequencer too little for it to put the route tests back.
  commitAll(site);
  if (version === '29') expect((await site.fails('jest --onlyChanged')).output).toMatch(MISSED);
  else expect((await site.passes('jest --onlyChanged')).output).toMatch(/Tests: +2 passed/);
});
