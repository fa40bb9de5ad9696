import { execSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { folderWith, writeFiles } from '../support/folders.js';
import { github, gitlab } from '../support/forges.js';
import { repository } from '../support/git.js';
import { page } from '../support/server.js';
import { runOnGitHub, runOnGitLab } from './ci-runners.js';
import { fromCondaForge } from './conda.js';
import { shellIn, tarball } from './installed.js';
import { newerNode } from './newer-node.js';

const REGISTRY = execSync('npm config get registry', { encoding: 'utf8' }).trim();
const OWN = 'routeproof@file:../../vendor/routeproof.tgz';
const styleWith = (color) => ({ 'packages/ui/ui.css': `.buy { border: 0; background: ${color} }` });

const workspaceWith = (ui) => ({
  '.gitignore': 'node_modules\n.yarn\n.pnp.*\n',
  'package.json': JSON.stringify({ private: true, workspaces: ['apps/*', 'packages/*'] }),
  'vendor/routeproof.tgz': fs.readFileSync(tarball),
  'packages/ui/package.json': JSON.stringify({ name: 'ui', version: '1.0.0' }),
  ...styleWith('#4e73df'),
  'apps/web/package.json': JSON.stringify({
    name: 'web',
    version: '1.0.0',
    type: 'module',
    scripts: { dev: 'vite', build: 'vite build' },
    dependencies: { ui, vite: '8' },
  }),
  'apps/web/index.html': page('<button class="buy">Pay</button><script type="module" src="/a.js"></script>'),
  'apps/web/a.js': "import 'ui/ui.css';",
});

/** The config imports msw, which the project has not installed, as the programs of earlier releases do. */
const withMocks = (config) => ({
  'apps/web/mocks.js':
    "import { http, HttpResponse } from 'msw'; export default [http.get('/api.js', () => HttpResponse.text(''))];",
  'apps/web/routeproof.config.ts': `import mocks from './mocks.js';\n${config.replace('export default {', '$& mocks,')}`,
});

let conda;
beforeAll(async () => {
  conda = await fromCondaForge('actionlint', 'shellcheck', 'git>=2.45', 'git-lfs');
  if (!conda) console.log('With no micromamba, actionlint, Git LFS and the defaults of Git 3 are not tried.');
});

const pathWith = (...folders) => [...folders.filter(Boolean), process.env.PATH].join(path.delimiter);
const lint = ({ home }) => conda && shellIn(home, { PATH: pathWith(conda) })('actionlint');
const PNPM = { manager: 'pnpm', more: { 'pnpm-workspace.yaml': 'packages: [apps/*, packages/*]' } };

test.for([
  { from: 'npm@10', manager: 'npm', exec: 'npx', ui: '1.0.0', service: 'gitlab' },
  { from: 'pnpm@10', ...PNPM },
  { from: 'pnpm@latest', ...PNPM, needsNewerNode: true },
  { from: 'yarn@1', manager: 'yarn', ui: '1.0.0' },
  // It installs by Plug'n'Play.
  { from: '@yarnpkg/cli-dist@4', manager: 'yarn' },
  { from: 'bun@1', manager: 'bun' },
])(
  'in a workspace of $from, the CI job catches a change of another package',
  async ({ from, manager, exec = manager, ui = 'workspace:*', more, service = 'github', needsNewerNode }) => {
    const tools = folderWith({ 'package.json': '{}' });
    const node = needsNewerNode && path.dirname(await newerNode());
    await shellIn(tools, { PATH: pathWith(node) })(`npm install ${from}`);
    const common = {
      [from === 'yarn@1' ? 'YARN_REGISTRY' : 'YARN_NPM_REGISTRY_SERVER']: REGISTRY,
      YARN_GLOBAL_FOLDER: path.join(tools, 'yarn'),
      ROUTEPROOF_BASES: path.join(tools, 'bases'),
      NO_COLOR: '1',
    };
    const bin = path.join(tools, 'node_modules/.bin');
    const laptop = repository({ ...workspaceWith(ui), ...more });
    const shellOf =
      ({ home }) =>
      (line, folder = 'apps/web') =>
        shellIn(path.join(home, folder), { ...common, PATH: pathWith(bin, node) })(line);
    await shellOf(laptop)(`${manager} install`, '.');
    const main = laptop.commit();
    laptop.git('switch -qc visual-tests');
    await shellOf(laptop)(`${manager} add -D ${OWN} vitest@4`);
    await shellOf(laptop)(`${exec} routeproof init --ci ${service}`);
    const config = fs.readFileSync(path.join(laptop.home, 'apps/web/routeproof.config.ts'), 'utf8');
    const ci = laptop.checkOutInCi(laptop.commit({ ...styleWith('#3b82f6'), ...withMocks(config) }));

    // The job installs its own pnpm or Yarn. Bun comes from an action.
    const global = path.join(tools, 'global');
    const forge = await (service === 'github' ? github() : gitlab());
    const env = {
      ...common,
      ...forge.env,
      PATH: pathWith(path.join(global, 'bin'), manager === 'bun' && bin, node),
      npm_config_prefix: global,
    };
    const runJob = async () => {
      if (service === 'gitlab') return runOnGitLab(ci.home, { ...env, CI_MERGE_REQUEST_DIFF_BASE_SHA: main });
      const { failed, output } = await runOnGitHub(ci.home, { ...env, GITHUB_BASE_REF: 'main' });
      expect(
        failed.filter((line) => !line.includes('test:visual')),
        output,
      ).toEqual([]);
      return { passed: failed.length === 0, output };
    };
    if (service === 'github') await lint(ci);
    const { passed, output, job } = await runJob();
    expect(output).toContain('background-color #4e73df → #3b82f6');
    expect(output).toContain('packages/ui/ui.css:1 (.buy)');
    expect([passed, forge.comments[0].body]).toEqual([false, expect.stringContaining('#4e73df → #3b82f6')]);
    for (const file of job ? [...job.artifacts.paths, job.artifacts.reports.junit, job.cache.paths[0]] : [])
      expect(fs.existsSync(path.join(ci.home, file)), file).toBe(true);

    const [, accept] = /To accept it, run "(.+? test:visual .+?)"/.exec(output);
    const [, cli] = /review it with "(.+) report"/.exec(output);
    // Offline, so that `npx` cannot fetch a package of that name.
    expect((await shellOf(ci)(`npm_config_offline=true ${cli} explain`)).stdout).toContain('#3b82f6');
    await shellOf(ci)(accept);
    expect(await runJob()).toMatchObject({ passed: true, output: expect.stringMatching(/Tests +3 passed/) });
    expect(forge.comments.map(({ body }) => body)).toEqual([expect.stringContaining('✅')]);
  },
);

test('the first pull request passes with no lock file, a config that builds nothing, and a build that asks git', async () => {
  const bases = folderWith();
  const env = {
    ROUTEPROOF_BASES: bases,
    NO_COLOR: '1',
    PATH: pathWith(conda),
    // Git has no LFS filter, and the defaults of its version 3.
    GIT_CONFIG_NOSYSTEM: '1',
    GIT_CONFIG_GLOBAL: path.join(bases, 'none'),
    ...(conda && { GIT_DEFAULT_HASH: 'sha256', GIT_DEFAULT_REF_FORMAT: 'reftable' }),
  };
  const logo = (note) => ({
    'docs/logo.svg': `<svg xmlns="http://www.w3.org/2000/svg"><!-- ${note} --><circle r="40"/></svg>`,
  });
  const laptop = repository({
    '.npmrc': 'package-lock=false',
    'package.json': JSON.stringify({
      type: 'module',
      scripts: {
        build: 'rm -rf dist && cp -r docs dist && git describe --tags --abbrev=0 >> dist/index.html',
      },
    }),
    'docs/index.html': page('<img src="logo.svg" alt="Logo">'),
    ...logo('old'),
    'routeproof.config.mjs': "export default { serve: { dir: 'dist' }, viewports: [400] };",
  });
  const onLaptop = shellIn(laptop.home, env);
  const commit = 'git add -A && git -c user.name=Test -c user.email=test@example.com commit -qm change';
  if (conda)
    await onLaptop(
      `git lfs install --local --skip-repo && git lfs track "*.svg" && git add --renormalize . && ${commit}`,
    );
  // The base's branch has the name of a folder.
  for (const line of ['branch -m docs', 'tag v1.0.0', 'switch -qc visual-tests']) laptop.git(line);
  writeFiles(laptop.home, { 'vendor/routeproof.tgz': fs.readFileSync(tarball), ...logo('new') });
  await onLaptop(`npm install -D ./vendor/routeproof.tgz vitest@4 && npx routeproof init --ci && ${commit}`);
  await lint(laptop);

  const clone = repository();
  await shellIn(clone.home, env)(`git clone -q file://${laptop.home} .`);
  writeFiles(clone.home, logo('new'));
  const forge = await github();
  const inQueue = JSON.stringify({
    merge_group: { base_sha: laptop.git('rev-parse docs'), base_ref: 'refs/heads/docs' },
  });
  for (const [event, said] of [
    [{ GITHUB_BASE_REF: 'docs' }, 'Commented on'],
    [{ GITHUB_EVENT_PATH: `${folderWith({ inQueue })}/inQueue` }, 'not for a pull request'],
  ]) {
    const { failed, output } = await runOnGitHub(clone.home, { ...env, ...forge.env, ...event });
    expect(failed, output).toEqual([]);
    expect(output).toMatch(/Tests +1 passed/);
    expect(output).toContain(said);
    const results = JSON.parse(fs.readFileSync(path.join(clone.home, '.routeproof/results.json'), 'utf8'));
    expect(results).toMatchObject({ against: { label: expect.stringMatching(/^docs \(/) }, notices: [] });
  }

  for (const name of ['vendor', 'node_modules']) fs.rmSync(path.join(clone.home, name), { recursive: true });
  expect(await runOnGitHub(clone.home, { ...env, ...forge.env })).toMatchObject({
    ran: ['npm install'],
    failed: ['npm install'],
  });
});
