import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import * as api from '../../src/index.js';

const { registerPlugin, findPlugin, hasPlugin, getConfig } = api;

test('a plugin is found by name, by name and type in either order, and under the older type name', async () => {
  const [name, fn] = [Symbol('shout'), (html) => html.toUpperCase()];
  registerPlugin('render', name, fn);
  for (const found of [
    findPlugin(name),
    findPlugin(name, 'postProcessByHtml'),
    findPlugin('render', name),
    ...api.fetchPlugins(name),
  ]) {
    expect([await found('a'), found[api.accessPluginDirectly]]).toEqual(['A', fn]);
  }
  expect([
    hasPlugin(name, 'router'),
    findPlugin('nothing', false),
    findPlugin(name, 'router', false),
  ]).toEqual([false, undefined, undefined]);
  expect(() => findPlugin('router', 'jsno')).toThrow(
    'No router plugin named "jsno" is registered. Did you mean "json"?',
  );
});

test('a taken name or an unknown type throws', async () => {
  registerPlugin('enterprise', 'taken', () => 1);
  expect(() => registerPlugin('enterprise', 'taken', () => 2)).toThrow('already registered');
  registerPlugin('enterprise', 'taken', () => 3, undefined, { replaceExistingPlugin: true });
  expect(await findPlugin('taken')()).toBe(3);
  expect(() => registerPlugin('routr', 'a', () => [])).toThrow('Did you mean "router"?');
});

test('there is one registry, however the package was loaded', () => {
  createRequire(import.meta.url)('routeproof').registerPlugin('scullySystem', 'required', () => 1);
  expect(hasPlugin('required')).toBe(true);
});

test("a route's config stays right while routes run side by side, and errors name plugin and route", async () => {
  const plugin = async (wait, { route }) => {
    await sleep(wait);
    if (route === '/bad') throw new Error('Boom');
    return getConfig(plugin);
  };
  registerPlugin('postProcessByHtml', 'configured', plugin);
  api.setPluginConfig('configured', { a: 1 });
  api.setMyConfig(plugin, { b: 1 });
  api.routePluginConfig('/slow', 'configured', 'postProcessByHtml', { b: 2 });
  const call = findPlugin('configured');
  expect(await Promise.all([call(30, { route: '/slow' }), call(0, { route: '/quick' })])).toEqual([
    { a: 1, b: 2 },
    { a: 1, b: 1 },
  ]);
  expect(api.getPluginConfig('configured')).toEqual({ a: 1, b: 1 });
  await expect(call(0, { route: '/bad' })).rejects.toThrow(
    'The postProcessByHtml plugin "configured" failed on /bad: Boom',
  );
});

test('routeSplit and renderTemplate', () => {
  const { params, createPath } = api.routeSplit('/user/:id/post/:postId');
  expect(params).toEqual([
    { part: 'id', position: 2, isParam: true },
    { part: 'postId', position: 4, isParam: true },
  ]);
  expect([createPath(0, 'b'), createPath('a')]).toEqual(['/user/0/post/b', '/user/a/post/:postId']);
  expect(api.renderTemplate('/${a}/${ b }', { a: '${b}', b: '$&' })).toBe('/${b}/$&');
  expect(() => api.renderTemplate('${process.exit()}', {})).toThrow('no value');
});

test('the file handlers', async () => {
  const code = '# Title\n\n```js\nconst a = "<b>";\n```';
  expect(await findPlugin('md')(code)).toMatch(/<h1>Title<\/h1>[^]*const a = &quot;&lt;b&gt;/);
  api.setPluginConfig('md', { enableSyntaxHighlighting: true });
  expect(await findPlugin('md')(code)).toContain('<span class="hljs-keyword">const</span>');
  expect(await findPlugin('adoc')('= Title\n\n*Bold*')).toMatch(/<h1>Title<\/h1>[^]*<strong>Bold/);
});
