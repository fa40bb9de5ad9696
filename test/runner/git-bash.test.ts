import { expect, test } from 'vitest';
import { project, RECOLOURED } from '../support/project.js';

test('a route that Git Bash took for a file still selects, in both runners and in approve', async () => {
  const site = project({ 'jest.config.cjs': "module.exports = { preset: 'routeproof', transform: {} };" });
  // Elsewhere than on Windows, this is a path below the project.
  const root = 'C:/Program Files/Git';
  if (process.platform !== 'win32') site.write({ [`${root}/usr/bin/msys-2.0.dll`]: '' });
  const options = { env: { MSYSTEM: 'MINGW64' } };

  await site.passes(['vitest', 'run', '-t', `${root}/about`], options);
  expect(site.results().diffs).toMatchObject([{ route: { path: '/about.html' }, status: 'new' }]);
  site.write(RECOLOURED);
  expect((await site.fails(['jest', '-t', `${root}/about`], options)).output).toMatch(/1 failed, 1 skipped/);
  const { stdout } = await site.passes(['routeproof', 'approve', `${root}/about.html`], options);
  expect(stdout).toContain('Approved 1 screenshot');
});
