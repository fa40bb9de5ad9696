import { execSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { ROOT } from '../support/folders.js';
import { RECOLOURED, TWO_PAGES, VITEST_CONFIG } from '../support/project.js';
import { installed, mainJob, tarball } from './installed.js';

test('publint and arethetypeswrong find nothing', () => {
  expect(execSync(`npx publint run --strict ${tarball}`, { encoding: 'utf8' })).toContain('All good');
  expect(execSync(`npx --yes @arethetypeswrong/cli@0.18.5 ${tarball}`, { encoding: 'utf8' })).toContain(
    'No problems found',
  );
});

test('SB Admin: records, passes three times, fails the right tests after a CSS edit, and passes after -u', async () => {
  const dir = 'node_modules/startbootstrap-sb-admin-2';
  const base = {
    'vitest.config.ts': VITEST_CONFIG,
    'routeproof.config.ts': `export default { serve: { dir: '${dir}' }, thirdParty: 'block' };`,
  };
  const site = await installed(
    `npm install -D ${tarball} vitest@4 startbootstrap-sb-admin-2@4.1.4`,
    {},
    { base },
  );
  await site.passes('vitest run');
  for (const ROUTEPROOF_CACHE of ['0', '0', '1']) {
    await site.passes('vitest run', { env: { ROUTEPROOF_CACHE } });
    expect(site.results().summary).toMatchObject({ total: 42, passed: 42 });
  }
  const styles = `${dir}/css/sb-admin-2.min.css`;
  site.write({ [styles]: `${site.read(styles)}\n.btn-google{background-color:#e53935}` });
  await site.fails('vitest run');
  const failed = site.results().diffs.filter(({ status }) => status !== 'pass');
  expect([failed.length, ...new Set(failed.map(({ route }) => route.path))]).toEqual([
    9,
    '/buttons.html',
    '/login.html',
    '/register.html',
  ]);
  await site.passes('vitest run -u');
  await site.passes('vitest run');
});

test.for([
  ['the tarball with pnpm', `npx --yes pnpm@10 add -D ${tarball} vitest@4`],
  ['git with npm', `npm install -D git+file://${ROOT} vitest@4`],
  [
    'git with pnpm',
    `npx --yes pnpm@10 add -D --config.dangerouslyAllowAllBuilds=true git+file://${ROOT} vitest@4`,
  ],
])('installed from %s, init and the main job work', async ([, command]) => {
  const site = await installed(command, {}, { base: TWO_PAGES });
  await site.shell('npx routeproof init');
  expect(await mainJob(site, 'vitest run -t 375px', RECOLOURED)).toContain(
    'background-color #4e73df → #3b82f6',
  );
});
