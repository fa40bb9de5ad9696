import { beforeEach, expect, test } from 'vitest';
import { findConfigFile } from '../../src/config/find.js';
import { loadConfig } from '../../src/config/load.js';
import { resolveConfig } from '../../src/config/resolve.js';
import { folderWith } from '../support/folders.js';
import { openSite, takeOutput } from '../support/pipeline.js';

beforeEach(() => void takeOutput());

const scullyConfig = (keys, head = '') =>
  `import type { ScullyConfig } from 'routeproof'; ${head} export const config: Promise<ScullyConfig> = Promise.resolve({ ${keys} });`;
const workspace = (project) => ({
  'angular.json': `// Comments are allowed.\n${JSON.stringify({ projects: { other: { projectType: 'application' }, blog: project } })}`,
});
const build = (builder) => ({ build: { builder, options: { outputPath: 'dist/blog' } } });

test("Scully's own file gives the site and its routes, with one notice for the keys that have no effect", async () => {
  const home = folderWith({
    ...workspace({ architect: build('angular:browser') }),
    'dist/blog/index.html': '',
    'src/app/app.routes.ts':
      "import { Routes } from '@angular/router'; export const routes: Routes = [{ path: '', component: A }, { path: 'about', component: A }, { path: 'blog/:id', component: A }];",
    'blog/first.md': 'Text',
    'scully.blog.config.js': 'throw new Error("Left by Scully"); // routeproof',
    'scully.blog.config.ts': scullyConfig(
      `projectRoot: './src', projectName: 'blog', maxRenderThreads: 128, thumbnails: true, proxyConfig: 'proxy.js', ofPlugin: 1,
       puppeteerLaunchOptions: { args: ['--a'], defaultViewport: null, ignoreHTTPSErrors: true },
       extraRoutes: Promise.resolve(['/extra']), routes: { '/blog/:slug': { type: 'contentFolder', slug: { folder: './blog' } } }`,
      "import '@scullyio/scully-plugin-puppeteer';",
    ),
  });
  const site = await openSite({}, home);
  expect((await site.discover()).map(({ path, error }) => error ?? path).sort()).toEqual([
    '/',
    '/about',
    '/blog/first',
    '/extra',
  ]);
  expect(site.session.config).toMatchObject({
    compat: 'scully',
    serve: { dir: `${home}/dist/blog`, spa: true },
    outDir: `${home}/dist/static`,
    distFolder: 'dist/blog',
    concurrency: 64,
    launchOptions: { args: ['--a'] },
    ignoreHTTPSErrors: true,
  });
  expect(takeOutput().match(/have no effect here.*/g)).toEqual([
    'have no effect here: proxyConfig (see mocks or webServer), thumbnails, ofPlugin, puppeteerLaunchOptions.defaultViewport (see viewports).',
  ]);
});

test.for([
  [{ distFolder: 'a', hostFolder: 'b', appPort: 1864 }, { serve: { dir: /\/b$/, port: 1864 } }],
  [{ distFolder: 'a', hostUrl: 'http://localhost:1' }, { baseUrl: 'http://localhost:1' }],
  [{ projectName: 'blog' }, { serve: { dir: /dist\/blog\/browser$/ }, discover: { files: 'apps/blog' } }],
  [
    { projectName: 'blog', serve: { dir: 'own' }, discover: { files: false }, compat: false },
    { serve: { dir: /own$/ }, discover: { files: false }, compat: false },
  ],
])('%j is understood in any config', async ([given, { serve, ...rest }]) => {
  const home = folderWith({
    ...workspace('apps/blog'),
    'apps/blog/project.json': JSON.stringify({
      sourceRoot: 'apps/blog',
      targets: build('angular:application'),
    }),
  });
  const config = await loadConfig(home, given);
  expect(config).toMatchObject(rest);
  expect(config.serve).toEqual(
    serve && expect.objectContaining({ ...serve, dir: expect.stringMatching(serve.dir) }),
  );
  expect(resolveConfig(config, home)).toEqual(config);
});

test.for([
  [{ projectName: 'absent' }, /has the project "absent".*Set distFolder/],
  [{ distFolder: 7 }, /distFolder: expected string/],
  [{ distFolder: 'a', viewport: [400] }, /unknown key "viewport"\. Did you mean "viewports"/],
  [{ compat: 'Scully' }, /Did you mean "scully"/],
])('%j is refused', ([given, message]) => expect(loadConfig(folderWith(), given)).rejects.toThrow(message));

test('a source folder that is not there is named in the notice', async () => {
  expect(
    (await loadConfig(folderWith(), { projectRoot: 'src', distFolder: 'site' })).discover,
  ).toBeUndefined();
  expect(takeOutput()).toContain('projectRoot (no such folder)');
});

test("a Scully config counts only once it uses Routeproof, and never before Routeproof's own", () => {
  const ours = scullyConfig('');
  const found = (files) => findConfigFile(folderWith(files))?.replace(/.*\//, '');
  const scullys = { 'scully.a.config.ts': "import '@scullyio/scully';" };
  expect(found(scullys)).toBeUndefined();
  expect(found({ ...scullys, 'node_modules/@scullyio/scully/package.json': '{"name":"routeproof"}' })).toBe(
    'scully.a.config.ts',
  );
  expect(found({ 'scully.a.config.ts': ours, 'routeproof.config.js': '' })).toBe('routeproof.config.js');
  expect(() => found({ 'scully.a.config.ts': ours, 'scully.b.config.ts': ours })).toThrow(
    "export { config } from './scully.a.config.ts'",
  );
});
