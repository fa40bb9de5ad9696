import path from 'node:path';
import { expect, test } from 'vitest';
import { loadConfig } from '../../src/config/load.js';
import { resolveConfig } from '../../src/config/resolve.js';
import { redact } from '../../src/messages/secrets.js';
import { folderWith } from '../support/folders.js';

test('defaults are filled in, paths are relative to the config, and a second pass changes nothing', () => {
  const config = resolveConfig({ serve: { dir: 'dist' }, threshold: undefined }, '/home');
  expect(config).toMatchObject({
    serve: { dir: path.resolve('/home/dist') },
    viewports: [375, 768, 1440],
    browsers: ['chromium'],
    threshold: 0,
    thirdParty: 'allow',
    cache: true,
  });
  expect(resolveConfig(config, '/home')).toEqual(config);
});

test.for([
  [{ baseURL: 'http://a' }, 'unknown key "baseURL". Did you mean "baseUrl"?'],
  [{ serve: { dir: 'a', sap: true } }, 'serve: unknown key "sap". Did you mean "spa"?'],
  [
    { routes: ['/', { path: '/a', treshold: 1 }] },
    'routes[1]: unknown key "treshold". Did you mean "threshold"?',
  ],
  [{ viewports: [{ width: 5, colourScheme: 'dark' }] }, 'Did you mean "colorScheme"?'],
  [{ viewports: ['375'] }, "viewports[0]: expected number, received string (got '375')"],
  [{ browsers: ['chrome'] }, 'Did you mean "chromium"?'],
  [{ threshold: 5 }, 'threshold: expected a share from 0 to 1, such as 0.01 for 1% (got 5)'],
  [{ baseUrl: 'localhost:3000' }, 'baseUrl: expected a URL that starts with http'],
  [{ ignore: [{}] }, 'ignore[0]: expected either {selector} or {rect}'],
  [{ pin: { timezone: 'Mars' } }, 'pin.timezone: expected a zone'],
  [{ plugins: [{ name: 'a', afterrun() {} }] }, 'Did you mean "afterRun"?'],
  [{ serve: { dir: 'a' }, baseUrl: 'http://a' }, 'Keep one of them'],
])('%j is refused', ([config, message]) => expect(() => resolveConfig(config, '/home')).toThrow(message));

test('secrets are not quoted, and are taken out of any later text', () => {
  expect(() => resolveConfig({ headers: { 'x-key': 'first-line\nsecond' } }, '/home')).toThrow(
    /one line of Latin-1 text$/,
  );
  const config = resolveConfig(
    { baseUrl: 'http://me:hunter22@site/', headers: { 'x-key': 'Bearer abcdefgh1' } },
    '/home',
  );
  expect([config.baseUrl, config.headers.authorization]).toEqual([
    'http://site/',
    `Basic ${btoa('me:hunter22')}`,
  ]);
  expect(redact('Bad token abcdefgh1')).toBe('Bad token [secret]');
});

test.for([
  ['routeproof.config.ts', 'const width: number = 9; export default { viewports: [width] };'],
  ['routeproof.config.mjs', '\uFEFFexport const config = { viewports: [await 9] };\r\n'],
  ['routeproof.config.cjs', 'module.exports = { viewports: [9] };'],
  ['routeproof.config.js', 'exports.config = { viewports: [9] };'],
])('%s loads', async ([name, text]) =>
  expect((await loadConfig(folderWith({ [name]: text }))).viewports).toEqual([9]),
);

test.for([
  ['export const other = 1;', 'exports no config object'],
  ['export default {', 'Could not load'],
])('%s is an error', ([text, message]) =>
  expect(loadConfig(folderWith({ 'routeproof.config.ts': text }))).rejects.toThrow(message),
);
