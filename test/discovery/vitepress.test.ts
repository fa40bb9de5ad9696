import { expect, test } from 'vitest';
import { rewriter } from '../../src/discovery/app-source/frameworks/vitepress-rewrites.js';
import { empty, outcomeOf, routesOf, using } from './apps.js';

const site = (config, names) => ({
  ...empty('README.md'),
  ...empty(names.replace(/\S+/g, 'docs/$&')),
  'docs/.vitepress/config.mts': `const shared = { cleanUrls: true }; export default defineConfig(${config})`,
});

test.for([
  ['{}', 'index.md a.md g/index.md 404.md c#.md dist/x.md', '/ /a.html /c%23.html /g/'],
  ['{ cleanUrls: true }', 'index.md a.md g/index.md', '/ /a /g/'],
  ['{ extends: shared }', 'a.md', '/a'],
  [
    "{ ...shared, srcDir: 'src', srcExclude: ['**/TODO.md', 'parts/**'] }",
    'a.md src/b.md src/g/TODO.md src/parts/c.md',
    '/b',
  ],
  ["{ base: '/manual/' }", 'index.md a.md', '/manual/ /manual/a.html'],
  ["{ rewrites: { 'en/:rest*': ':rest*' } }", 'en/index.md en/g/a.md de/a.md', '/ /de/a.html /g/a.html'],
])('the config %s makes of %s the routes %s', async ([config, names, expected]) => {
  expect(await outcomeOf(site(config, names))).toBe(expected);
  expect(await outcomeOf(site(config, names), 'docs')).toBe(expected);
});

test.for([
  ['a/b.md', 'c.md', 'a/b.md', 'c.md'],
  ['packages/:pkg/src/:slug*', ':pkg/:slug*', 'packages/ui/src/g/a.md', 'ui/g/a.md'],
  ['packages/:pkg/src/(.*)', ':pkg/index.md', 'packages/ui/src/a.md', 'ui/index.md'],
  ['posts/:day(\\d+)-:name.md', 'blog/:day/:name.md', 'posts/12-a.md', 'blog/12/a.md'],
  ['posts/:day-:name.md', 'blog/:day/:name.md', 'posts/12-a-b.md', 'blog/12-a/b.md'],
  ['posts/:day(\\d+)-:name.md', ':name.md', 'posts/12-a-b.md', 'posts/12-a-b.md'],
  [':dir/:sub?/README.md', ':dir/:sub?/index.md', 'a/README.md', 'a/index.md'],
  ['^src/(.*)$', ':0', 'src/a/b.md', 'a/b.md'],
  ['en/:page', ':page', 'en/g/a.md', 'en/g/a.md'],
])('the rewrite of %s to %s makes %s into %s', ([from, to, file, expected]) =>
  expect(rewriter({ [from]: to })(file)).toBe(expected),
);

test('a rewrite that is a function is a warning, and a broken one an error', async () => {
  expect(await outcomeOf(site('{ rewrites(id) { return id } }', 'a.md'))).toMatch(
    /"rewrites" at .*config\.mts:1 is computed/,
  );
  expect(() => rewriter({ '^(': 'a' })).toThrow('Cannot read "^("');
});

test.for([
  ["{ paths() { return [{ params: { id: 'a' }, content: read() }, { params: { id: 2 } }] } }", '/ /p/2 /p/a'],
  ["defineRoutes({ paths: [{ params: { id: 'a' } }] })", '/ /p/a'],
  ['{ async paths() { return (await load()).map((id) => ({ params: { id } })) } }', '/ /p/:id'],
  [
    '{ paths() { const all = []; for (const id of ids) all.push({ params: { id } }); return all } }',
    '/ /p/:id',
  ],
])('a dynamic page with the paths %s gives %s', async ([paths, expected]) => {
  const files = {
    ...site('shared', 'index.md p/[id].md q/[id].md'),
    'docs/p/[id].paths.js': `export default ${paths}`,
  };
  expect(await outcomeOf(files)).toBe(expected);
});

test("an app's docs are read only where they are what is served", async () => {
  const files = {
    ...site('{}', 'a.md'),
    ...using('vitepress', { dev: 'vite', docs: 'vitepress dev --port 1 docs' }),
    'src/router.js': "createRouter({ routes: [{ path: '/app', component: App }] })",
  };
  const served = (command) => routesOf(files, '.', { webServer: { command } });
  expect([await served('npm run dev'), await served('npm run docs -- --port 2')]).toEqual([
    '/app',
    '/a.html',
  ]);
});

test('a site with no config is found by its script', async () =>
  expect(
    await routesOf({ ...using('vitepress', { dev: 'vitepress dev www' }), ...empty('README.md www/a.md') }),
  ).toBe('/a.html'));

test('of several sites, one must be named', () =>
  expect(routesOf(empty('a/.vitepress/config.js b/.vitepress/config.js'))).rejects.toThrow(
    'several VitePress sites',
  ));
