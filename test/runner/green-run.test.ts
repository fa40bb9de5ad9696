// The runners cannot end well while the route tests were left out in silence.
import { execSync } from 'node:child_process';
import fs from 'node:fs';
import { expect, test, vi } from 'vitest';
import { configOf, project, RECOLOURED } from '../support/project.js';
import { page, serve } from '../support/server.js';

const VITEST = (test) =>
  `import { routeproof } from 'routeproof/vitest'; export default { plugins: [routeproof()], test: ${JSON.stringify(test)} };`;
const JEST = (more) =>
  `module.exports = { preset: 'routeproof', transform: {}, ...${JSON.stringify(more)} };`;
const RUNNERS = [
  {
    run: 'vitest run',
    changed: '--changed',
    excluding: (pattern) => ({
      'vitest.config.ts': VITEST({ globals: true, exclude: ['**/node_modules/**', pattern] }),
    }),
    patterns: ['**/.*/**', '**/.routeproof/**'],
  },
  {
    run: 'jest',
    changed: '--onlyChanged',
    excluding: (pattern) => ({
      'jest.config.cjs': JEST({ testPathIgnorePatterns: ['/node_modules/', pattern] }),
    }),
    patterns: ['/\\.[a-z]+/', '/\\.routeproof/'],
  },
];

test.for(RUNNERS)(
  '$run: an exclude, $changed, -t and a vanished route',
  async ({ run, changed, excluding, patterns }) => {
    const site = project({
      'package.json': '{}',
      '.gitignore': 'node_modules',
      'unit.test.js': "test('unit', () => {})",
      ...excluding(patterns[0]),
    });
    await site.passes(run);
    expect(site.baselines()).toHaveLength(2);
    expect((await site.passes(`${run} -t /abuot`)).output).toMatch(
      /selects no test, so nothing was checked. The nearest routes are \/about.html/,
    );

    site.write(excluding('none'));
    execSync(
      'git init -q && git add -A && git -c user.name=Test -c user.email=test@example.test commit -qm Start',
      { cwd: site.home },
    );
    site.remove('site/about.html');
    expect((await site.fails(`${run} ${changed}`)).output).toMatch(
      /about.html[^]*no longer found[^]*now answers it with status 404/,
    );
    await site.passes(`${run} -t 400px`);
    await site.passes(`${run} --shard=1/2`);
    expect((await site.fails(`${run} --shard=2/2`)).output).toContain('no longer found');

    site.write(excluding(patterns[1]));
    expect((await site.passes(run)).output).toContain('The route tests do not run');
  },
);

test('a stale build is said to be, and serve.build, which init writes, catches an edit of the source', async () => {
  const site = project(
    {
      'package.json': JSON.stringify({
        type: 'module',
        scripts: { build: 'node build.cjs' },
        devDependencies: { vitest: '*' },
      }),
      'build.cjs':
        "const fs = require('fs'); fs.rmSync('dist', { recursive: true }); fs.cpSync('src', 'dist', { recursive: true })",
      'src/index.html': page('Edited'),
      'dist/index.html': page('Good'),
      'routeproof.config.ts': "export default { serve: { dir: 'dist' }, viewports: [375] }",
    },
    { base: {} },
  );
  await site.passes('routeproof init');
  const age = (name, seconds) =>
    fs.utimesSync(`${site.home}/${name}`, Date.now() / 1000 - seconds, Date.now() / 1000 - seconds);
  age('build.cjs', 120);
  age('dist/index.html', 60);
  const stale = /The build in dist is older than its sources \(src.index.html\)/;
  await site.passes('vitest run');
  expect(site.read('.routeproof/summary.md')).toMatch(stale);
  expect((await site.passes('routeproof doctor')).stdout).toMatch(stale);

  site.remove('routeproof.config.ts');
  await site.passes('routeproof init');
  expect(site.read('routeproof.config.ts')).toMatch(/build: 'npm run build'[^]*failOn: \[\s*'errors'/);
  expect((await site.fails('vitest run -t 375px')).output).toContain('"Good" → "Edited"');
  expect(site.results().notices).toEqual([]);
  site.write({ 'build.cjs': 'console.error("No such module"); process.exit(2)' });
  expect((await site.fails('vitest run')).output).toMatch(
    /serve.build "npm run build" ended with exit code 2, so nothing was tested[^]*No such module/,
  );
});

test('a second run says who holds the folder, and the first goes on', async () => {
  let open;
  const gate = new Promise((resolve) => (open = resolve));
  const server = await serve({ '/': () => gate.then(() => page('Slow')) });
  const site = project({
    'routeproof.config.ts': configOf(`routes: ['${server.url}/', '/about'], timeout: 170000`),
    'jest.config.cjs': JEST({}),
    ...RECOLOURED,
  });
  const first = site.start('vitest run');
  try {
    await vi.waitFor(() => expect(server.requests).not.toEqual([]), { timeout: 90_000 });
    for (const line of ['vitest run --shard=1/2', 'jest', 'routeproof prune'])
      expect((await site.fails(line)).output).toContain(
        `Another run is using .routeproof: process ${first.child.pid} (vitest run)`,
      );
  } finally {
    open();
  }
  expect((await first.ended).code).toBe(0);
  expect(site.results().summary).toMatchObject({ total: 2, newPages: 2 });
});
