import path from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { parse } from 'yaml';
import { withValues } from '../../src/cli/command.js';
import { COMMANDS } from '../../src/cli/commands.js';
import { serviceOf } from '../../src/cli/init/ci/ci-file.js';
import { githubWorkflow } from '../../src/cli/init/ci/github.js';
import { gitlabJob } from '../../src/cli/init/ci/gitlab.js';
import { planJob } from '../../src/cli/init/ci/job.js';
import { localInstallWarning } from '../../src/cli/init/local-install.js';
import { withVariable } from '../../src/config/against.js';
import { packageManagerOf } from '../../src/config/package-manager.js';
import { writeFiles } from '../support/folders.js';
import { repository } from '../support/git.js';

const TESTS = { runner: 'vitest run', script: 'test:visual' };
const SERVED = { serve: { dir: 'dist' } };
const manifest = (fields, folder = '.') => ({ [`${folder}/package.json`]: JSON.stringify(fields) });
const BUILT = manifest({ scripts: { build: 'vite build' } }, 'apps/web');

afterEach(() => void vi.unstubAllEnvs());

/** The folder of a package in a new repository, whose files are not committed yet. */
function inWorkspace(files) {
  const { home, git } = repository();
  git('init -q');
  writeFiles(home, { 'apps/web/package.json': '{}', ...files });
  return path.join(home, 'apps/web');
}

async function written(write, files, config = SERVED, tests = TESTS) {
  const home = inWorkspace(files);
  const { file, text, advice } = write(await planJob(home, tests, config));
  return { file: path.relative(path.join(home, '../..'), file), yaml: parse(text), advice };
}
const onGitHub = async (...given) => (await written(githubWorkflow, ...given)).yaml.jobs.routeproof;
const commandsOf = ({ steps }) => steps.filter(({ run }) => run).map(({ run }) => run);

describe('the install', () => {
  test.for([
    [['npm ci'], { 'package-lock.json': '{}' }],
    [['npm install'], {}],
    [['npm install'], { 'package-lock.json': '{}', '.gitignore': 'package-lock.json' }],
    [['npm install'], { 'package-lock.json': '{}', '.npmrc': 'package-lock=false' }],
    [['pnpm@9.1.2', 'pnpm install --frozen-lockfile'], { 'pnpm-lock.yaml': '' }, 'pnpm/9.1.2 npm/?'],
    [['pnpm@9.1.2', 'pnpm install'], { 'pnpm-workspace.yaml': '' }, 'pnpm/9.1.2 npm/?'],
    [['yarn@1.22.3', 'yarn install --frozen-lockfile'], { 'yarn.lock': '# v1' }, 'yarn/1.22.3'],
    [['@yarnpkg/cli-dist@4.1.0', 'yarn install --immutable'], { 'yarn.lock': '__metadata:' }, 'yarn/4.1.0'],
    [['@yarnpkg/cli-dist@4', 'yarn install --immutable'], { 'yarn.lock': '__metadata:' }, 'yarn/1.22.3'],
    [['bun install --frozen-lockfile'], { 'bun.lock': '{}' }, 'bun/1.2.3'],
    [['bun install --frozen-lockfile'], { 'bun.lockb': '' }, 'bun/1.2.3'],
    [
      ['corepack', 'corepack enable', 'pnpm install --frozen-lockfile'],
      { ...manifest({ packageManager: 'pnpm@10.1.0' }), 'pnpm-lock.yaml': '', 'yarn.lock': '' },
    ],
  ])('is %j with %j', async ([commands, files, starter]) => {
    vi.stubEnv('npm_config_user_agent', starter);
    const all = commandsOf(await onGitHub(files)).map((line) =>
      line.replace('npm install --global --force ', ''),
    );
    expect(all.slice(0, -3)).toEqual(commands);
  });

  test('warns of a tarball that git ignores, until that is tracked', async () => {
    const home = inWorkspace({
      ...manifest({ devDependencies: { routeproof: 'file:../../vendor/a.tgz' } }, 'apps/web'),
      '.gitignore': '*.tgz',
      'vendor/a.tgz': '',
    });
    const warning = await localInstallWarning(home, packageManagerOf(home));
    repository(undefined, home).git(/git (add --force .*)/.exec(warning)[1]);
    expect(await localInstallWarning(home, packageManagerOf(home))).toBeUndefined();
  });
});

describe("GitHub's workflow", () => {
  test('of a package is at the root, installs there, and tests in the package', async () => {
    const { file, yaml } = await written(githubWorkflow, { 'package-lock.json': '{}', '.nvmrc': '22' });
    const { steps, env } = yaml.jobs.routeproof;
    expect([file, yaml.on]).toEqual([
      path.join('.github/workflows/routeproof.yml'),
      ['pull_request', 'merge_group'],
    ]);
    expect(steps).toContainEqual({ run: 'npm ci', id: 'install' });
    expect(steps).toContainEqual({ run: 'npm run test:visual', 'working-directory': 'apps/web' });
    expect(steps[0].with).toEqual({ 'fetch-depth': 0, lfs: true, submodules: 'recursive' });
    expect(steps[1].with).toEqual({ 'node-version-file': '.nvmrc' });
    expect(steps.find((step) => step.with?.name).with.path).toContain('apps/web/.routeproof/results.json');
    expect(env.ROUTEPROOF_AGAINST).toMatch(/^refs\/heads\//);
  });

  test('gets a file of its own beside that of another package', async () => {
    const { file } = await written(githubWorkflow, {
      '.github/workflows/routeproof.yml': 'apps/docs/.routeproof',
    });
    expect(path.basename(file)).toBe('routeproof-apps-web.yml');
  });

  test('fetches no program by name, and gives the token to no step after a failed install', async () => {
    const job = await onGitHub({}, { ...SERVED, browsers: ['firefox'] }, { runner: 'jest -c a.cjs' });
    expect(commandsOf(job).filter((line) => line.includes('npx'))).toEqual([
      'npx --no routeproof install --with-deps',
      'npx --no -- jest -c a.cjs',
      expect.stringMatching(/^npx --no routeproof report/),
      expect.stringMatching(/^npx --no routeproof comment/),
    ]);
    expect(job.steps.filter(({ env }) => env?.GITHUB_TOKEN).map((step) => step.if)).toEqual([
      expect.stringContaining("steps.install.outcome == 'success'"),
    ]);
  });

  test.for([
    [SERVED, true],
    [{ webServer: { command: 'npm run preview' } }, true],
    [{ serve: { dir: 'dist', build: 'make' } }, false],
    [{ webServer: { command: 'npm run dev' } }, false],
    [{ baseUrl: 'https://example.com' }, false],
  ])('with the config %j builds both sides: %s', async ([config, builds]) => {
    const job = await onGitHub(BUILT, config);
    expect(commandsOf(job).includes('npm run build')).toBe(builds);
    expect(job.env?.ROUTEPROOF_AGAINST_BUILD).toBe(builds ? 'npm run build' : undefined);
  });

  test("of an earlier release means the base's branch, also where a folder has its name", () => {
    vi.stubEnv('ROUTEPROOF_AGAINST', 'docs');
    vi.stubEnv('GITHUB_BASE_REF', 'docs');
    expect(withVariable(undefined)).toEqual({ ref: 'docs' });
    vi.stubEnv('GITHUB_BASE_REF', 'main');
    expect(withVariable(undefined)).toEqual({ dir: path.resolve('docs') });
  });
});

describe("GitLab's job", () => {
  test('takes the image from .nvmrc, and has no after_script', async () => {
    const { file, yaml } = await written(gitlabJob, { '.nvmrc': 'v22.3.0\n' });
    expect(file).toBe('.gitlab-ci.yml');
    expect(yaml['routeproof-apps-web']).toMatchObject({ image: 'node:22.3.0' });
    expect(yaml['routeproof-apps-web']).not.toHaveProperty('after_script');
  });

  test("gets a file of its own beside the user's, and says how to include it", async () => {
    const { file, advice } = await written(gitlabJob, { '.gitlab-ci.yml': 'lint:\n  script: make\n' });
    expect(file).toBe(path.join('.gitlab/routeproof-apps-web.yml'));
    expect(advice).toContain('- local: .gitlab/routeproof-apps-web.yml');
    expect((await written(gitlabJob, { '.gitlab-ci.yml': 'routeproof-apps-web:\n' })).file).toBe(
      '.gitlab-ci.yml',
    );
  });
});

test('--ci means GitHub unless it names a service', () => {
  expect(withValues(['--ci', '--build', '--ci', 'gitlab', '--ci'], COMMANDS.init)).toEqual([
    '--ci=github',
    '--build',
    '--ci',
    'gitlab',
    '--ci=github',
  ]);
  expect(() => serviceOf('jenkins')).toThrow('--ci takes github or gitlab, not "jenkins".');
});
