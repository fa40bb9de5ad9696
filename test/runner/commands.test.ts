import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { COMMANDS } from '../../src/cli/commands.js';
import { configOf, project, TWO_PAGES } from '../support/project.js';
import { page } from '../support/server.js';

test('every command has --help, and wrong usage exits with 2', async () => {
  const site = project();
  for (const name of Object.keys(COMMANDS))
    expect((await site.passes(`routeproof ${name} --help`)).stdout).toContain(`Usage: routeproof ${name}`);
  expect(await site.fails('routeproof aprove')).toMatchObject({
    code: 2,
    output: expect.stringContaining('Did you mean "approve"?'),
  });
  for (const line of ['prune --force', 'routes extra', 'merge', 'report --port x'])
    expect((await site.fails(`routeproof ${line}`)).code).toBe(2);
  for (const line of ['approve', 'build', 'monitor'])
    expect((await site.fails(`routeproof ${line}`)).code).toBe(1);
});

test('routes lists the routes and their sources with no browser, and refreshes the generated tests', async () => {
  const site = project({ 'routeproof.config.ts': configOf("extraRoutes: ['/about.html']") });
  const noBrowser = { env: { ROUTEPROOF_BROWSER: '/none' } };
  expect((await site.passes('routeproof routes', noBrowser)).stdout).toBe(
    '/about.html  extraRoutes, filesystem\n/            filesystem\n\n2 routes\n',
  );
  expect(JSON.parse((await site.passes('routeproof routes --json', noBrowser)).stdout)[1]).toEqual({
    path: '/',
    discoveredVia: 'filesystem',
    sources: ['filesystem'],
  });
  expect(site.read('.routeproof/tests/routes.mjs')).toContain('describe("/about.html"');
});

test('doctor gives the remedy for each problem', async () => {
  const site = project();
  expect((await site.passes('routeproof doctor')).stdout).toMatch(
    /✓ runner[^]*✓ config[^]*✓ browser +chromium \d[^]*✓ site +2 routes[^]*! baselines/,
  );
  site.remove('site');
  site.write({ '__baselines__/linux/a-0123456789/image.png': 'version https://git-lfs.github.com/spec/v1' });
  const { stdout } = await site.fails('routeproof doctor', { env: { ROUTEPROOF_BROWSER: '/none' } });
  expect(stdout).toMatch(
    /✗ browser[^]*routeproof install[^]*✗ site.*Build the site first[^]*✗ baselines.*git lfs pull/,
  );
  expect((await site.fails('routeproof doctor', { env: { ROUTEPROOF_AGAINST: './old' } })).stdout).toMatch(
    /✗ base +The base old is not a folder/,
  );
  site.write({ 'routeproof.config.ts': configOf('cach: false') });
  expect((await site.fails('routeproof doctor')).stdout).toMatch(/✗ config[^]*Did you mean "cache"/);
});

describe('init', () => {
  const withPackage = (manifest, files = {}) =>
    project({ 'package.json': JSON.stringify({ type: 'module', ...manifest }), ...files }, { base: {} });
  const written = (site) => site.read('routeproof.config.ts').replace(/\s+/g, ' ');

  test('writes configs that work with no editing, and a workflow; a second call overwrites nothing', async () => {
    const site = withPackage({ devDependencies: { vitest: '*' } }, TWO_PAGES);
    await site.passes('routeproof init --ci');
    await site.passes('vitest run -t 375px');
    expect(site.baselines()).toHaveLength(2);
    expect(site.read('.github/workflows/routeproof.yml')).toMatch(
      /run: npm run test:visual[^]*upload-artifact[^]*include-hidden-files: true/,
    );
    site.write({ 'routeproof.config.ts': 'mine' });
    expect((await site.passes('routeproof init --ci')).stdout).not.toContain('Wrote');
    expect(site.read('routeproof.config.ts')).toBe('mine');
  });

  test.for([
    [
      'Vite with no build',
      '',
      { vite: '*' },
      {},
      "command: 'npm run dev -- --port 24818', url: 'http://localhost:24818'",
    ],
    [
      'Vite with a build',
      '',
      { vite: '*' },
      { 'dist/index.html': page('A') },
      "serve: { dir: 'dist', spa: true, build: 'npm run build' }",
    ],
    [
      'Next.js under pnpm',
      '',
      { next: '*' },
      { 'pnpm-lock.yaml': '' },
      "command: 'pnpm run dev --port 24818'",
    ],
    [
      'the build of Next.js',
      ' --build',
      { next: '*' },
      {},
      "command: 'npm run build && npm run start -- --port 24818'",
    ],
    [
      'Angular',
      '',
      { '@angular/core': '*', '@angular/router': '*' },
      { 'dist/app/browser/index.html': '' },
      "dir: 'dist/app/browser', spa: true, build: 'npm run build' }, discover: { startUrl: '/', files: true }",
    ],
  ])('recognises %s', async ([, flag, dependencies, files, expected]) => {
    const site = withPackage({ dependencies, scripts: { dev: 'x', build: 'x', start: 'x' } }, files);
    await site.passes(`routeproof init${flag}`);
    expect(written(site)).toContain(expected);
  });

  test("leaves a runner's own config alone, and writes a second one that works", async () => {
    const site = withPackage(
      { devDependencies: { jest: '*' }, jest: {} },
      { ...TWO_PAGES, 'unit.test.js': 'throw 1' },
    );
    expect((await site.passes('routeproof init')).stdout).toContain('npm run test:visual');
    expect(JSON.parse(site.read('package.json')).scripts).toEqual({
      'test:visual': 'jest -c jest.routeproof.config.cjs',
    });
    await site.passes('jest -c jest.routeproof.config.cjs -t 375px');
    expect(site.baselines()).toHaveLength(2);
  });

  test('writes nothing when it finds no site', async () => {
    const site = withPackage({});
    expect((await site.fails('routeproof init')).output).toContain('Found neither a built site nor a script');
    expect(fs.readdirSync(site.home)).toEqual(['node_modules', 'package.json']);
  });
});
