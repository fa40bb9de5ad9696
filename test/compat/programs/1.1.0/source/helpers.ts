// The exports that need no run.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import {
  accessPluginDirectly,
  AlternateExtensionsForFilePlugin,
  configValidator,
  createFolderFor,
  deepGet,
  enableSPS,
  fetchPlugins,
  findPlugin,
  getConfig,
  getMyConfig,
  getPluginConfig,
  green,
  hasPlugin,
  httpGetJson,
  log,
  logError,
  logOk,
  logWarn,
  orange,
  plugins,
  printProgress,
  prod,
  red,
  registerPlugin,
  renderTemplate,
  replaceFirstRouteParamWithVal,
  routePluginConfig,
  routeSplit,
  setConfig,
  setMyConfig,
  setPluginConfig,
  setPluginPriority,
  slugify,
  white,
  yellow,
  type PluginType,
} from 'routeproof';
import environment from 'routeproof/environment';
import globalSetup from 'routeproof/global-setup';
import preset from 'routeproof/jest-preset';
import { httpGetJson as getJsonAlone } from 'routeproof/utils/httpGetJson';
import {
  green as greenAlone,
  log as logAlone,
  logError as logErrorAlone,
  logOk as logOkAlone,
  logWarn as logWarnAlone,
  orange as orangeAlone,
  printProgress as printProgressAlone,
  red as redAlone,
  white as whiteAlone,
  yellow as yellowAlone,
} from 'routeproof/utils/log';

const type: PluginType = 'enterprise';
const double = (value: number): number => value * 2;
registerPlugin(type, 'double', () => 0);
registerPlugin(type, 'double', double, undefined, { replaceExistingPlugin: true });
assert.equal(await findPlugin('double', type)(2), 4);
assert.equal(findPlugin('double')[accessPluginDirectly], double);
assert.equal(findPlugin('none', false), undefined);
assert.deepEqual([hasPlugin('double'), hasPlugin('none'), fetchPlugins('double').length], [true, false, 1]);

const validator = (): string[] => [];
registerPlugin(
  'router',
  'checked',
  Object.assign(() => [], { [configValidator]: validator }),
);
assert.equal(findPlugin('checked')[configValidator], validator);
registerPlugin('beforeAll', 'early', () => undefined);
setPluginPriority('early', 1, 'beforeAll');

setPluginConfig('double', { a: 1 });
setPluginConfig('double', type, { b: 2 });
setConfig(double, { c: 3 });
setMyConfig(double, { d: 4 });
routePluginConfig('/elsewhere', 'double', { a: 0 });
for (const config of [getPluginConfig('double'), getConfig(double), getMyConfig(double)])
  assert.deepEqual(config, { a: 1, b: 2, c: 3, d: 4 });

assert.equal(routeSplit('/user/:id').createPath(7), '/user/7');
assert.equal(renderTemplate('/user/${id}', { id: 7 }), '/user/7');
for (const get of [httpGetJson, getJsonAlone])
  assert.deepEqual(await get(`${process.env.STAND_IN}/users`, { headers: { accept: 'application/json' } }), [
    { id: 7 },
  ]);

registerPlugin('fileHandler', 'quiet', { handler: (text) => text.toLowerCase() }, ['whisper']);
assert.deepEqual(plugins.fileHandler.quiet[AlternateExtensionsForFilePlugin], ['whisper']);
assert.equal(deepGet<number>('user.id', { user: { id: 7 } }), 7);
assert.equal(replaceFirstRouteParamWithVal('/:team/:id', 'web'), '/web/:id');
assert.equal(slugify('First post'), 'First_post');
assert.equal(prod, false);
createFolderFor('made/for/file.txt');
assert.ok(existsSync('made/for'));
enableSPS();

assert.deepEqual([environment.name, typeof globalSetup, typeof preset], ['routeproof', 'function', 'object']);

for (const paint of [
  green,
  orange,
  red,
  white,
  yellow,
  greenAlone,
  orangeAlone,
  redAlone,
  whiteAlone,
  yellowAlone,
])
  assert.match(paint('word'), /word/);
for (const print of [printProgress, printProgressAlone]) print(1, 'Left:');
for (const print of [log, logAlone]) print('plain');
for (const print of [logOk, logOkAlone]) print('fine');
for (const print of [logWarn, logWarnAlone]) print('careful');
for (const print of [logError, logErrorAlone]) print('wrong');
log('The helpers work');
