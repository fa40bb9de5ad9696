import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { localInstallWarning } from '../../src/cli/init/local-install.js';
import { packageManagerOf } from '../../src/config/package-manager.js';
import { ensureScript } from '../../src/cli/init/package-script.js';
import { chooseSite } from '../../src/cli/init/site-config.js';
import { folderWith } from '../support/folders.js';

const manifest = (fields) => ({ 'package.json': JSON.stringify(fields) });

describe('a package of a workspace', () => {
  const inWorkspace = (files) =>
    path.join(folderWith({ '.git/HEAD': '', 'apps/web/package.json': '{}', ...files }), 'apps/web');

  test('takes no lock file from above its repository, nor a stray one where there is none', () => {
    expect(
      packageManagerOf(path.join(folderWith({ 'yarn.lock': '', 'app/package.json': '{}' }), 'app')).name,
    ).toBe('npm');
    const outer = folderWith({ 'yarn.lock': '', 'repo/.git/HEAD': '', 'repo/package.json': '{}' });
    expect(packageManagerOf(path.join(outer, 'repo')).install).toBe('npm ci');
  });

  test.for([
    ['git+file:///home/routeproof', true],
    ['file:../../../routeproof-1.0.0.tgz', true],
    ['link:../../../routeproof', true],
    ['file:../../vendor/routeproof-1.0.0.tgz', false],
    ['git+https://example.com/routeproof.git', false],
    ['^1.0.0', false],
  ])('installed from %s is warned of: %s', async ([routeproof, isWarned]) => {
    const home = inWorkspace({
      'apps/web/package.json': JSON.stringify({ devDependencies: { routeproof } }),
    });
    expect((await localInstallWarning(home, packageManagerOf(home))) !== undefined).toBe(isWarned);
  });
});

describe('the package script', () => {
  const after = (text) => {
    const home = folderWith({ 'package.json': text });
    return [ensureScript(home, 'vitest run'), fs.readFileSync(path.join(home, 'package.json'), 'utf8')];
  };

  test('is added in the style of the file', () => {
    expect(after('\ufeff{\r\n\t"name": "$&"\r\n}\r\n')).toEqual([
      { name: 'test:visual', isNew: true },
      '\ufeff{\r\n\t"name": "$&",\r\n\t"scripts": {\r\n\t\t"test:visual": "vitest run"\r\n\t}\r\n}\r\n',
    ]);
  });

  test("leaves another tool's script alone, and is added once", () => {
    const [script, text] = after('{ "scripts": { "test:visual": "backstop test" } }');
    expect([script.name, JSON.parse(text).scripts['test:visual']]).toEqual([
      'test:routeproof',
      'backstop test',
    ]);
    expect(after(text)).toEqual([{ name: 'test:routeproof', isNew: false }, text]);
  });
});

describe('the site', () => {
  const chosen = (dependency, scripts, wish, files) =>
    chooseSite(folderWith({ ...manifest({ dependencies: { [dependency]: '*' }, scripts }), ...files }), wish)
      .config;

  test.for([
    ['vitepress', { 'docs:build': 'vitepress build docs' }, 'docs/.vitepress/dist'],
    ['astro', { build: 'astro build' }, 'dist'],
    ['storybook', { 'build-storybook': 'storybook build -o stories' }, 'stories'],
  ])('of %s is served from where its build is going to be', ([dependency, scripts, dir]) => {
    expect(chosen(dependency, scripts, 'build').serve.dir).toBe(dir);
  });

  test('of Angular is where angular.json says', () => {
    const build = { builder: '@angular/build:application' };
    const projects = { shop: { projectType: 'application', architect: { build } } };
    const files = { 'angular.json': JSON.stringify({ projects }) };
    expect(chosen('@angular/core', { build: 'ng build' }, 'build', files).serve.dir).toBe(
      'dist/shop/browser',
    );
  });

  test("is started away from the developer's own port", () => {
    expect(chosen('next', { dev: 'next dev -p 3001' }, 'dev').webServer).toMatchObject({
      command: 'next dev -p 24818',
      url: 'http://localhost:24818',
    });
    expect(chosen('express', { start: 'node server.js' }, 'dev').webServer.env).toEqual({ PORT: '24818' });
  });
});
