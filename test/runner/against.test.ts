import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { filesIn } from '../support/folders.js';
import { repository, useOwnBases } from '../support/git.js';
import { configOf, project, RECOLOURED, TWO_PAGES } from '../support/project.js';
import { page } from '../support/server.js';

useOwnBases();

const VITE_APP = {
  'package.json': JSON.stringify({
    type: 'module',
    scripts: { build: 'node node_modules/vite/bin/vite.js build' },
    devDependencies: { vite: '*', vitest: '*' },
  }),
  'index.html': page('<button class="buy">Buy</button><script type="module" src="/main.js"></script>'),
  'main.js': "import './style.css'",
  'style.css': '.buy{border:0;background:#4e73df}',
};

test("a new user's first pull request is checked with nothing recorded, and its change is accepted from CI's results", async () => {
  const site = project(VITE_APP, { base: {} });
  const repo = repository({}, site.home);
  repo.git('checkout -q -b topic');
  await site.passes('routeproof init --build --ci');
  expect(site.read('routeproof.config.ts')).toMatch(/against: {\s+ref: 'main'/);
  const { on, permissions, jobs } = parse(site.read('.github/workflows/routeproof.yml'));
  expect([on, permissions['pull-requests'], jobs.routeproof.steps.at(-1).run]).toEqual([
    ['pull_request', 'merge_group'],
    'write',
    expect.stringContaining('routeproof comment'),
  ]);
  repo.commit({ 'style.css': RECOLOURED['site/style.css'] });
  repo.git('checkout -q --detach main');
  repo.git('merge -q --no-ff --no-edit topic');
  repo.git('branch -q -D main');

  const env = { CI: 'true', GITHUB_EVENT_NAME: 'pull_request', GITHUB_BASE_REF: 'main' };
  const failed = await site.fails('vitest run -t 375px', { env });
  expect(failed.output).toMatch(
    /Building main[^]*differs from main \(\w{7}\)[^]*background-color #4e73df → #3b82f6/,
  );
  expect((await site.passes('routeproof approve')).stdout).toMatch(/Commit __accepted__.\S+\.yml/);
  const passed = await site.passes('vitest run -t 375px', { env });
  expect(passed.output).toContain('1 accepted');
  expect([passed.output.includes('Building main'), site.baselines()]).toEqual([false, []]);
});

test("a spec's route is compared with the base, and its own page with a baseline, which is said", async () => {
  const old = Object.fromEntries(
    Object.entries(TWO_PAGES).map(([name, text]) => [name.replace('site', 'old'), text]),
  );
  const site = project({
    ...old,
    ...RECOLOURED,
    'routeproof.config.ts': configOf('routeTests: false'),
    'a.test.js': `import { expect, test } from 'vitest'; import { visit } from 'routeproof/test';
      test('route', () => expect('/about.html').toMatchBaseline('about'));
      test('page', async () => expect(await visit('/')).toMatchBaseline('home'));`,
  });
  const { output } = await site.fails('vitest run', { env: { ROUTEPROOF_AGAINST: 'old' } });
  expect(output).toContain('"about" at 400px chromium differs from old');
  expect(output).toContain('so it is compared with a stored baseline');
  expect(site.baselines()).toEqual([expect.stringContaining('home-')]);
  expect(site.results().against).toEqual({
    label: 'old',
    accept: 'ROUTEPROOF_AGAINST=old npx vitest run -u',
  });
});

describe('compare', () => {
  test('takes a ref and a folder, with no config', async () => {
    const site = project(VITE_APP, { base: {} });
    repository({}, site.home);
    site.write({ 'style.css': RECOLOURED['site/style.css'] });
    await site.passes('vite build');
    const { code, stdout } = await site.fails('routeproof compare main dist --viewports 400');
    expect([code, stdout]).toEqual([1, '/  button.buy "Buy": background-color #4e73df → #3b82f6\n']);
    expect(filesIn(`${site.home}/.routeproof`)).toEqual(
      expect.arrayContaining(['results.json', 'report/index.html']),
    );
  });

  test('exits with 0 for two folders that look the same, and with 2 for one', async () => {
    const site = project({ 'a/index.html': page('Home'), 'b/index.html': page('<b></b>Home') }, { base: {} });
    expect((await site.passes('routeproof compare a b --viewports 400')).output).toContain(
      '1 screenshot: 1 passed',
    );
    expect((await site.fails('routeproof compare a')).code).toBe(2);
    expect((await site.fails('routeproof compare ./c b')).output).toContain('c is not a folder');
  });
});
