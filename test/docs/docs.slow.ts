// Every example in the docs that starts with a file name is run here.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { filesIn, ROOT } from '../support/folders.js';
import { repository, useOwnBases } from '../support/git.js';
import { project } from '../support/project.js';
import { page } from '../support/server.js';

useOwnBases();

const PAGES = [
  'README.md',
  ...filesIn(`${ROOT}/docs`)
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const textOf = (name) => fs.readFileSync(path.join(ROOT, name), 'utf8');
const examplesIn = (name) =>
  Object.fromEntries(
    [...textOf(name).matchAll(/```[jt]s\n\/\/ (\S+)\n([^]*?)```/g)].map(([, file, code]) => [file, code]),
  );

const SITE = {
  'package.json': JSON.stringify({ type: 'module', scripts: { build: 'node -v' } }),
  'dist/index.html': page('<h1>Home</h1><scully-content></scully-content>'),
  'dist/about.html': page('<h1>About</h1><button class="buy">Buy</button>'),
  'dist/cart.html': page('<h1>Your cart</h1><button>Pay now</button>'),
  'blog/hello.md': '# Hello',
  'routeproof.config.ts': "export default { serve: { dir: 'dist' }, viewports: [400] };",
};

/** How each page's examples are run. Those that name outside services are only loaded, and their routes listed. */
const COMMANDS = {
  'README.md': ['vitest run -t checkout|375px'],
  'docs/config.md': ['vitest run'],
  'docs/matchers.md': ['vitest run checkout', 'jest routes.js', 'node check.mjs'],
  'docs/discovery.md': ['vitest run -t 375px'],
  'docs/against.md': ['routeproof routes'],
  'docs/states.md': ['vitest run -t paper'],
  'docs/plugins/inspectors.md': ['vitest run -t 375px'],
  'docs/ci.md': ['routeproof routes'],
  'docs/plugins/writing.md': ['vitest run console-errors'],
  'docs/plugins/figma.md': ['routeproof routes'],
  'docs/plugins/monitor.md': ['routeproof routes'],
  'docs/plugins/perf-budgets.md': ['routeproof routes'],
  'docs/plugins/slack.md': ['routeproof routes'],
};

test.for(PAGES.filter((name) => /```[jt]s\n/.test(textOf(name))))('the examples in %s work', async (name) => {
  expect(Object.keys(examplesIn(name))).toHaveLength(textOf(name).match(/```[jt]s\n/g).length);
  const site = project({ ...SITE, ...examplesIn(name) });
  for (const command of COMMANDS[name]) await site.passes(command);
});

test('the commands of the walk-through work, in their order', async () => {
  const site = project(
    {
      'package.json': JSON.stringify({
        type: 'module',
        scripts: { dev: 'vite', build: 'vite build' },
        devDependencies: { vite: '*', vitest: '*' },
      }),
      'index.html': page('<button class="buy">Buy</button>', '<link rel="stylesheet" href="/style.css">'),
      'style.css': '.buy { background: #1f6f54 }',
    },
    { base: {} },
  );
  fs.mkdirSync(`${site.home}/node_modules/.bin`);
  for (const [name, file] of [
    ['vite', 'vite/bin/vite.js'],
    ['vitest', 'vitest/vitest.mjs'],
    ['routeproof', 'routeproof/dist/cli.js'],
  ])
    fs.symlinkSync(`../${file}`, `${site.home}/node_modules/.bin/${name}`);
  const { git } = repository({}, site.home);
  git('config user.name Test');
  git('config user.email test@example.com');
  const shell = (line) =>
    site.start([
      'node',
      '-e',
      `process.exit(child_process.spawnSync(${JSON.stringify(line)}, { shell: true, stdio: 'inherit' }).status)`,
    ]).ended;
  const [install, setUp, [check, explain], accept] = [
    ...textOf('docs/walk-through.md').matchAll(/```sh\n([^]*?)\n```/g),
  ].map(([, lines]) => lines.split('\n'));
  const passes = async (lines) => {
    for (const line of lines) expect(await shell(line), line).toMatchObject({ code: 0 });
  };

  expect(install[0]).toContain(`routeproof-${JSON.parse(textOf('package.json')).version}.tgz`);
  await passes(setUp);
  site.write({ 'style.css': '.buy { background: #2a7d8c }' });
  expect((await shell(check)).code).toBe(1);
  expect((await shell(explain)).output).toMatch(/#1f6f54 → #2a7d8c[^]*style\.css:1/);
  await passes(accept);
  expect(git('show --name-only')).toContain('__accepted__/');
});

test('each promise of a green run names a test that exists', () => {
  const rows = textOf('docs/green-run.md').match(/^\| (?!-|Promise|Case).*/gm);
  const files = rows.map((row) => /`(\S+\.(?:test|slow)\.ts)` *\|$/.exec(row)?.[1]);
  expect(files.filter((file) => !fs.existsSync(`${ROOT}/test/${file}`))).toEqual([]);
});

test('the workflow is valid YAML with a shard for each of its matrix', () => {
  const { jobs } = parse(/```yaml\n([^]*?)```/.exec(textOf('docs/ci.md'))[1]);
  expect(jobs.test.steps[2].run).toContain(`/${jobs.test.strategy.matrix.shard.length}`);
});

test.for(PAGES)('the links in %s lead somewhere', (name) => {
  const anchorsOf = (text) =>
    [...text.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...textOf(name).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].filter(
    ([, file, anchor]) => {
      const target = file ? path.join(path.dirname(name), file) : name;
      return (
        !fs.existsSync(path.join(ROOT, target)) || (anchor && !anchorsOf(textOf(target)).includes(anchor))
      );
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});
