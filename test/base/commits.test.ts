import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { absentChangeWarning } from '../../src/base/absent-files.js';
import { baseCommit } from '../../src/base/base-commit.js';
import { buildCommit } from '../../src/base/build-commit.js';
import { sha256 } from '../../src/system/hash.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { repository, useOwnBases } from '../support/git.js';
import { serve } from '../support/server.js';

useOwnBases();

function withVariables(variables) {
  Object.assign(process.env, variables);
  onTestFinished(() => Object.keys(variables).forEach((name) => delete process.env[name]));
}

/** main has moved on from `fork`, where the branch with `tip` began. `merge` is a test merge of the two. */
function forked() {
  const repo = repository({ a: '1' });
  const fork = repo.commit({ a: '2' });
  const main = repo.commit({ a: '3' });
  repo.git(`checkout -q -b topic ${fork}`);
  repo.commit({ b: '1' });
  const tip = repo.commit({ b: '2' });
  repo.git('checkout -q -b test-merge main');
  repo.git('merge -q --no-ff --no-edit topic');
  const merge = repo.git('rev-parse HEAD');
  repo.git('checkout -q topic');
  return { repo, fork, main, tip, merge };
}
const baseOf = async ({ home }, ref = 'main') => (await baseCommit(home, ref)).hash;

describe('the base of a ref', () => {
  test('is the merge base, also after a rebase and in a clone whose own main is behind', async () => {
    const { repo, fork, main } = forked();
    expect(await baseOf(repo)).toBe(fork);
    repo.git('rebase -q main');
    expect((await baseCommit(repo.home, 'main')).label).toBe(`main (${main.slice(0, 7)})`);
    const clone = repository();
    clone.git(`clone -q ${repo.home} .`);
    clone.git(`branch main ${fork}`);
    expect([await baseOf(clone), await baseOf(clone, 'refs/heads/main')]).toEqual([main, main]);
  });

  test('is fetched into a clone of depth 1, and no ref is made for it', async () => {
    const { repo, fork, tip } = forked();
    const clone = repo.checkOutInCi(tip);
    expect(await baseOf(clone)).toBe(fork);
    expect(clone.git('for-each-ref')).toBe('');
  });

  test("is the first parent of GitHub's test merge, unless it names a tag", async () => {
    const { repo, fork, main, merge } = forked();
    repo.git(`tag v1 ${fork}`);
    withVariables({ GITHUB_EVENT_NAME: 'pull_request', GITHUB_BASE_REF: 'main', GITHUB_SHA: merge });
    const clone = repo.checkOutInCi(merge);
    expect([await baseOf(clone, 'develop'), await baseOf(clone, 'v1')]).toEqual([main, fork]);
  });

  test("is not the first parent of a merge that is the branch's own", async () => {
    const { repo, main, merge } = forked();
    repo.git('merge -q --no-edit main');
    withVariables({ GITHUB_EVENT_NAME: 'pull_request', GITHUB_BASE_REF: 'main', GITHUB_SHA: merge });
    expect(await baseOf(repo.checkOutInCi(repo.git('rev-parse HEAD')))).toBe(main);
  });

  test("comes from GitLab's variables", async () => {
    const { repo, fork, main, tip, merge } = forked();
    withVariables({ CI_MERGE_REQUEST_DIFF_BASE_SHA: fork, CI_MERGE_REQUEST_EVENT_TYPE: 'detached' });
    expect(await baseOf(repo.checkOutInCi(tip))).toBe(fork);
    withVariables({ CI_MERGE_REQUEST_TARGET_BRANCH_SHA: main, CI_MERGE_REQUEST_EVENT_TYPE: 'merged_result' });
    expect(await baseOf(repo.checkOutInCi(merge))).toBe(main);
  });

  test('that cannot be found is an error with its remedy', async () => {
    const repo = repository({ a: '1' });
    for (const ref of ['mian', '--upload-pack=x'])
      await expect(baseOf(repo, ref)).rejects.toThrow(
        /Cannot find the base .* no branch, tag or commit.*fetch-depth/,
      );
    repo.git('checkout -q --orphan other');
    repo.commit({ b: '1' });
    await expect(baseOf(repo)).rejects.toThrow('no history in common');
    await expect(baseOf({ home: folderWith() })).rejects.toThrow('run this in a git repository');
  });
});

describe('a checkout', () => {
  const pin = { clock: false, timezone: false, locale: false };
  const built = async (home, build) =>
    (await buildCommit(await baseCommit(home, 'main'), home, { build, pin })).home;
  const textIn = (...names) => fs.readFileSync(path.join(...names), 'utf8');

  test('leaves the working tree, the index and the stashes alone, and is built once for a tree', async () => {
    const counter = path.join(folderWith(), 'builds');
    const repo = repository({
      'a.txt': 'committed',
      'build.cjs': `const fs = require('fs'); fs.appendFileSync(${JSON.stringify(counter)}, 'x');
        require('child_process').execSync('git log -1 && git config own.setting 1');
        fs.writeFileSync('out', fs.readFileSync('a.txt') + ' ' + fs.readFileSync('.env'));`,
    });
    writeFiles(repo.home, { 'a.txt': 'stashed' });
    repo.git('stash -q');
    writeFiles(repo.home, { 'a.txt': 'staged', '.env': 'KEY=1' });
    repo.git('add a.txt');
    writeFiles(repo.home, { 'a.txt': 'edited', untracked: '' });
    const state = () => [
      ...['index', 'config', 'HEAD'].map((name) => textIn(repo.home, '.git', name)),
      textIn(repo.home, 'a.txt'),
      repo.git('for-each-ref'),
      fs.readdirSync(repo.home),
      fs.readdirSync(`${repo.home}/.git`),
    ];
    const before = state();
    // As in a git hook.
    withVariables({ GIT_DIR: `${repo.home}/.git`, GIT_INDEX_FILE: `${repo.home}/.git/index` });
    expect(textIn(await built(repo.home, 'node build.cjs'), 'out')).toBe('committed KEY=1');
    expect(state()).toEqual(before);

    repo.git('commit -q --amend --only -m reworded');
    await built(repo.home, 'node build.cjs');
    expect(textIn(counter)).toBe('x');

    // With short cuts off, the kept build is not used.
    withVariables({ ROUTEPROOF_CACHE: '0' });
    await built(repo.home, 'node build.cjs');
    expect(textIn(counter)).toBe('xx');
  });

  test('whose build fails is an error, and is not kept', async () => {
    const flag = path.join(folderWith(), 'works');
    const { home } = repository({
      'build.cjs': `require('fs').copyFileSync(${JSON.stringify(flag)}, 'out')`,
    });
    await expect(built(home, 'node build.cjs')).rejects.toThrow(
      /Could not build main .*against\.build[^]*ENOENT/,
    );
    fs.writeFileSync(flag, 'now');
    expect(textIn(await built(home, 'node build.cjs'), 'out')).toBe('now');
  });

  test("of a workspace's package is installed from its own lock file", async () => {
    const version = (name) => ({
      [`vendor/${name}/package.json`]: '{ "name": "theme", "version": "1.0.0" }',
      [`vendor/${name}/index.js`]: `module.exports = '${name}'`,
      'web/package.json': JSON.stringify({ name: 'web', dependencies: { theme: `file:../vendor/${name}` } }),
      'package-lock.json': JSON.stringify({
        lockfileVersion: 3,
        packages: {
          '': { workspaces: ['web'] },
          'node_modules/theme': { resolved: `vendor/${name}`, link: true },
          'node_modules/web': { resolved: 'web', link: true },
          [`vendor/${name}`]: { name: 'theme', version: '1.0.0' },
          web: { dependencies: { theme: `file:../vendor/${name}` } },
        },
      }),
    });
    const repo = repository({
      'package.json': '{ "workspaces": ["web"] }',
      '.npmrc': 'offline=true\nupdate-notifier=false',
      'web/build.cjs': "require('fs').writeFileSync('out', require('theme'))",
      ...version('old'),
    });
    repo.git('checkout -q -b upgrade');
    repo.commit(version('new'));
    expect(textIn(await built(`${repo.home}/web`, 'node build.cjs'), 'out')).toBe('old');
  });

  test("with no lock file borrows the user's packages, but has its own version of the repository's", async () => {
    const repo = repository({
      'ui/index.js': "module.exports = 'committed'",
      'build.cjs': "require('fs').writeFileSync('out', require('@own/ui') + require('installed'))",
    });
    writeFiles(repo.home, {
      'ui/index.js': "module.exports = 'edited'",
      'node_modules/installed/index.js': "module.exports = '!'",
      'node_modules/@own/.keep': '',
    });
    fs.symlinkSync(`${repo.home}/ui`, `${repo.home}/node_modules/@own/ui`);
    expect(textIn(await built(repo.home, 'node build.cjs'), 'out')).toBe('committed!');
  });

  test("runs its own version of the repository's programs, also through an installed package", async () => {
    const repo = repository({ 'tool/cli.cjs': "#!/usr/bin/env node\nconsole.log('committed')" });
    writeFiles(repo.home, {
      'node_modules/runner/index.js': "require('tool/cli.cjs')",
      'node_modules/.bin/.keep': '',
    });
    fs.chmodSync(`${repo.home}/tool/cli.cjs`, 0o755);
    repo.commit();
    writeFiles(repo.home, { 'tool/cli.cjs': "#!/usr/bin/env node\nconsole.log('edited')" });
    fs.symlinkSync('../tool', `${repo.home}/node_modules/tool`);
    fs.symlinkSync('../tool/cli.cjs', `${repo.home}/node_modules/.bin/tool`);
    const home = await built(repo.home, 'tool > out && node node_modules/runner >> out');
    expect(textIn(home, 'out')).toBe('committed\ncommitted\n');
  });

  test('gets no path, link or variable that leads to the working tree', async () => {
    const repo = repository({ 'a.txt': 'committed', 'show.cjs': 'console.log(JSON.stringify(process.env))' });
    fs.symlinkSync(`${repo.home}/a.txt`, `${repo.home}/link`);
    repo.commit();
    writeFiles(repo.home, { 'a.txt': 'edited', '.env': `DATA=${repo.home}/a.txt`, '.pnp.cjs': '' });
    const { PATH } = process.env;
    onTestFinished(() => Object.assign(process.env, { PATH }));
    process.env.PATH = `${repo.home}/node_modules/.bin:${PATH}`;
    withVariables({
      INIT_CWD: repo.home,
      npm_package_name: 'outer',
      npm_config_local_prefix: repo.home,
      NODE_PATH: `/elsewhere:${repo.home}/lib`,
      NODE_OPTIONS: `--require ${repo.home}/.pnp.cjs`,
      NEIGHBOUR: `${repo.home}-data`,
    });
    const home = await built(
      repo.home,
      `. ./.env; cat ${repo.home}/a.txt link "$DATA" > out; node show.cjs > env`,
    );
    expect(textIn(home, 'out')).toBe('committed'.repeat(3));
    const { ROUTEPROOF_TREES: _, NEIGHBOUR, ...env } = JSON.parse(textIn(home, 'env'));
    expect(JSON.stringify(env)).not.toContain(repo.home);
    expect([NEIGHBOUR, env.NODE_PATH, env.INIT_CWD, env.npm_package_name]).toEqual([
      `${repo.home}-data`,
      `/elsewhere:${home}/lib`,
      undefined,
      undefined,
    ]);
  });

  test.each([
    ['reads', (file) => `try { require('fs').readFileSync('${file}') } catch {}`],
    ['imports', (file) => `import('${file}')`],
    ['writes', (file) => `require('fs').writeFileSync('${file}', 'written')`],
  ])('whose own code %s a file of the working tree is an error', async (_, code) => {
    const repo = repository({ 'a.mjs': '' });
    repo.commit({ 'build.cjs': code(`${repo.home}/a.mjs`) });
    await expect(built(repo.home, 'node build.cjs')).rejects.toThrow(/uses .*a\.mjs of the working tree/);
    expect(textIn(repo.home, 'a.mjs')).toBe('');
  });

  test('whose build uses a running server in place of its own is an error', async () => {
    const { url, port } = await serve({ '/': 'Today' });
    const { home } = repository({
      'api.cjs': `require('http').createServer().listen(${port}, '127.0.0.1')`,
      'build.cjs': `fetch('${url}').then((reply) => reply.text()).then(console.log)`,
    });
    await expect(built(home, 'node api.cjs; node build.cjs')).rejects.toThrow(
      `could not start its server on port ${port}`,
    );
    expect(textIn(await built(home, 'node build.cjs > out'), 'out')).toBe('Today\n');
  });

  test("has its submodules at the base's commit", async () => {
    const theme = repository({ 'style.css': 'old' });
    const repo = repository({});
    repo.git(`submodule -q add ${theme.home} theme`);
    repo.commit();
    repository(undefined, `${repo.home}/theme`).commit({ 'style.css': 'new' });
    expect(textIn(await built(repo.home), 'theme/style.css')).toBe('old');
  });

  test('names a submodule that has moved and is empty, and is made anew once that is filled', async () => {
    const theme = repository({ 'style.css': 'old' });
    const repo = repository({});
    repo.git(`submodule -q add ${theme.home} theme`);
    const main = repo.commit();
    repo.git('checkout -q -b topic');
    repository(undefined, `${repo.home}/theme`).commit({ 'style.css': 'new' });
    const clone = repo.checkOutInCi(repo.commit());
    expect(fs.readdirSync(`${await built(clone.home)}/theme`)).toEqual([]);
    expect(await absentChangeWarning(clone.home, main)).toContain('not checked: the submodule theme.');

    theme.git(`fetch -q ${repo.home}/theme main:new`);
    clone.git('submodule -q update --init');
    expect(textIn(await built(clone.home), 'theme/style.css')).toBe('old');
    expect(await absentChangeWarning(clone.home, main)).toBeUndefined();
  });

  test("has the tags and the remotes, without a remote's token, and is built anew for a new tag", async () => {
    const repo = repository({});
    repo.git('tag -a v1 -m first');
    repo.git('remote add origin https://job:token@127.0.0.1/shop.git');
    repo.commit({ a: '1' });
    const ask = 'git describe --abbrev=0 > out && git remote get-url origin >> out';
    expect(textIn(await built(repo.home, ask), 'out')).toBe('v1\nhttps://127.0.0.1/shop.git\n');
    repo.git('tag -a v2 -m second');
    expect(textIn(await built(repo.home, ask), 'out')).toMatch(/^v2/);
  });

  test("runs the commit's build script if nothing else makes the served folder", async () => {
    const scripts = { build: `node -e "fs.mkdirSync('dist')"` };
    const { home } = repository({ 'package.json': JSON.stringify({ scripts }), 'public/index.html': '' });
    const isBuiltFor = async (output) =>
      fs.existsSync(
        `${(await buildCommit(await baseCommit(home, 'main'), home, { output, pin })).home}/dist`,
      );
    expect([await isBuiltFor('dist'), await isBuiltFor('public')]).toEqual([true, false]);
  });

  describe('where git has no LFS filter', () => {
    const pointerTo = (text) =>
      `version https://git-lfs.github.com/spec/v1\noid sha256:${sha256(text)}\nsize ${text.length}\n`;
    function withLogo(text) {
      withVariables({ GIT_CONFIG_NOSYSTEM: '1', GIT_CONFIG_GLOBAL: path.join(folderWith(), 'none') });
      const repo = repository({ '.gitattributes': '*.svg filter=lfs', 'a/logo.svg': pointerTo('old') });
      writeFiles(repo.home, { 'a/logo.svg': text });
      return repo;
    }

    test('gets an unchanged file from the working tree', async () => {
      expect(textIn(await built(withLogo('old').home), 'a/logo.svg')).toBe('old');
    });

    test('is an error if a changed file cannot be fetched', async () => {
      await expect(built(withLogo('new').home)).rejects.toThrow(
        /a\/logo.svg is kept in Git LFS[^]*Install git-lfs/,
      );
    });

    test('keeps a pointer that the working tree has too, and names it if it has changed', async () => {
      const repo = withLogo(pointerTo('new'));
      repo.git('add -A');
      expect(textIn(await built(repo.home), 'a/logo.svg')).toBe(pointerTo('old'));
      expect(await absentChangeWarning(repo.home, 'main')).toContain('the LFS file a/logo.svg');
    });
  });
});
