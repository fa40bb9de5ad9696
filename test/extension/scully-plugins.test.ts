import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { resolveConfig } from '../../src/config/resolve.js';
import { startRun } from '../../src/pipeline/pipeline.js';
import * as api from '../../src/index.js';
import { filesIn, folderWith, writeFiles } from '../support/folders.js';
import { openSite, takeOutput } from '../support/pipeline.js';
import { serve } from '../support/server.js';

const { registerPlugin, scullyConfig } = api;

async function routesOf(routes, list = [], keys = {}) {
  const { url } = await serve({ '/list': JSON.stringify(list) });
  return (await openSite({ baseUrl: url, routes, ...keys })).discover();
}
const pathsOf = (routes) => routes.map(({ path, error }) => error ?? path);

describe("the json router's values", () => {
  const fill = async (list, source, keys) =>
    pathsOf(await routesOf({ '/d/:page': { type: 'json', page: { url: '/list', ...source } } }, list, keys));

  test('are not encoded twice', async () =>
    expect(await fill(['caf%C3%A9', 'a%20b', 'a%2Fb', '50% off', 'a?b', '%2e%2e'])).toEqual([
      ...['/d/café', '/d/a b', '/d/a%2Fb', '/d/50% off', '/d/a%3Fb'],
      expect.stringContaining('"%2e%2e", which cannot be part of a path'),
    ]));

  test('keep their slashes if the config says so, and otherwise a warning tells how', async () => {
    takeOutput();
    expect(await fill(['a/b', '/c/d/', 'e/../f'], { keepSlashes: true })).toEqual([
      ...['/d/a/b', '/d/c/d/'],
      expect.stringContaining('cannot be part of a path'),
    ]);
    expect(await fill(['a/b'], {}, { compat: 'scully' })).toEqual(['/d/a/b']);
    expect(await fill(['a/b'], { keepSlashes: false }, { compat: 'scully' })).toEqual(['/d/a%2Fb']);
    expect(takeOutput()).toBe('');
    expect(await fill(['a/b'])).toEqual(['/d/a%2Fb']);
    expect(takeOutput()).toContain('add keepSlashes: true to "page"');
  });
});

describe("names that a route's options have too", () => {
  test.for(['label', 'status', 'ignore', 'threshold', 'viewport', 'data'])(
    'a parameter may be :%s',
    async (name) => {
      const routes = await routesOf({ [`/i/:${name}`]: { type: 'json', [name]: { url: '/list' } } }, ['bug']);
      expect([pathsOf(routes), routes[0][name]]).toEqual([['/i/bug'], undefined]);
    },
  );

  test("a router gets its own options, and the route those that have an option's form", async () => {
    registerPlugin('router', 'own', (_, { status, ignore, label, data }) => [
      { route: `/${status}/${ignore}/${label.en}/${data}`, title: 'Title' },
    ]);
    const config = { status: 'published', ignore: ['drafts'], label: { en: 'a' }, data: [1], threshold: 0.5 };
    const [{ path, status, ignore, label, threshold }] = await routesOf({
      '/:x': { type: 'own', ...config },
    });
    expect([path, status, ignore, label, threshold]).toEqual([
      '/published/drafts/a/1',
      undefined,
      undefined,
      'Title',
      0.5,
    ]);
  });

  test.for([
    [{ status: 'published' }, 'status: expected number'],
    [{ type: 'json', ignore: ['.ad'] }, 'ignore[0]: expected object'],
    [{ type: 'own', threshold: 5 }, 'threshold: expected a share'],
    [{ type: 'own', ignore: [{ selector: 1 }] }, 'selector: expected string'],
  ])('%j is still refused', ([config, message]) =>
    expect(() => resolveConfig({ routes: { '/:x': config } }, '/')).toThrow(message),
  );
});

test('a returned route whose type names no plugin fails, and the others stay', async () => {
  registerPlugin('postProcessByHtml', 'minify', (html) => html);
  registerPlugin('router', 'typed', () =>
    [undefined, 'default', 'minify', 'minfy'].map((type) => ({ route: `/${type}`, type })),
  );
  expect(pathsOf(await routesOf({ '/:x': { type: 'typed' } }))).toEqual([
    ...['/undefined', '/default', '/minify'],
    expect.stringContaining('/minfy has the type "minfy", and no plugin has that name'),
  ]);
});

test('the file handlers answer to their other names, also in `plugins`', async () => {
  const { plugins, findPlugin, AlternateExtensionsForFilePlugin } = api;
  expect(await findPlugin('markdown')('*A*')).toBe('<p><em>A</em></p>\n');
  expect(findPlugin('asciidoc', 'fileHandler')).toBe(plugins.fileHandler.adoc);
  expect(Object.keys(plugins.fileHandler)).toEqual(['md', 'adoc', 'html']);
  expect(plugins.fileHandler.adoc[AlternateExtensionsForFilePlugin]).toEqual(['asciidoc', 'asc']);
  expect([Object.hasOwn(plugins.router, api.RouteTypes.json), plugins.router.md]).toEqual([true, undefined]);
  expect(() => (plugins.router.own = () => [])).toThrow('registerPlugin');
  registerPlugin('fileHandler', 'markdown', () => 'Own');
  expect(await plugins.fileHandler.markdown('')).toBe('Own');
});

test('the small helpers', async () => {
  expect([api.deepGet('a.0.b', { a: [{ b: 0 }] }), api.deepGet(['a', 'b'], { a: null })]).toEqual([
    0,
    undefined,
  ]);
  expect(api.slugify(' a b/c? ')).toBe('a_b_c_');
  expect(api.replaceFirstRouteParamWithVal('/a/:b/:c', '$&')).toBe('/a/$&/:c');
  const folder = folderWith();
  api.createFolderFor(`${folder}/a/b/c.txt`);
  expect(fs.readdirSync(`${folder}/a`)).toEqual(['b']);
  const { url } = await serve({ '/page': '<p>A' });
  expect(await api.httpGetJson(`${url}/page`, { headers: { expectedContentType: 'text/html' } })).toBe(
    '<p>A',
  );
});

// Last, since these plugins run for every site from here on.
test('outDir holds the site before routeDiscoveryDone, and what plugins write there stays', async () => {
  const write = (name, text) => fs.writeFileSync(`${scullyConfig.outDir}/${name}`, text);
  let seen;
  registerPlugin('beforeAll', 'robots', () => write('robots.txt', 'From the plugin'));
  registerPlugin('routeDiscoveryDone', 'list', (routes) => {
    seen = filesIn(scullyConfig.outDir);
    write('sitemap.txt', routes.map(({ rawRoute }) => rawRoute).join());
  });
  const names = ['app.css', 'index.html', 'robots.txt', 'sitemap.txt'];
  const home = folderWith(Object.fromEntries(names.map((name) => [`site/${name}`, 'Served'])));
  const site = await openSite({ serve: { dir: 'site' }, outDir: 'out' }, home);
  const output = () => names.map((name) => fs.readFileSync(`${home}/out/${name}`, 'utf8'));
  const ofPlugins = ['From the plugin', `${site.session.config.baseUrl}/`];

  for (const styles of ['First', 'Second run']) {
    const run = await startRun(site.session, { mode: 'none' });
    expect(seen).toEqual([...names, 'assets/scully-routes.json'].sort());
    // As a spec may, between discovery and the screenshots.
    writeFiles(home, { 'site/app.css': styles });
    await run.prepareOutput();
    await run.discard();
    expect(output()).toEqual([styles, 'Served', ...ofPlugins]);
  }
  writeFiles(home, { 'out/index.html': 'Rendered' });
  await site.discover();
  expect(output()[1]).toBe('Rendered');
});
