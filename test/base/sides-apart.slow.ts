import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { baseCommit } from '../../src/base/base-commit.js';
import { buildCommit } from '../../src/base/build-commit.js';
import { commitSide } from '../../src/base/plan-base.js';
import { BaseServer } from '../../src/references/base/base-server.js';
import { writeFiles } from '../support/folders.js';
import { repository, useOwnBases } from '../support/git.js';
import { openSite, statusesOf } from '../support/pipeline.js';
import { page, serve } from '../support/server.js';

useOwnBases();

async function freePorts(count) {
  const servers = await Promise.all(Array.from({ length: count }, () => serve()));
  await Promise.all(servers.map(({ server }) => new Promise((resolve) => server.close(resolve))));
  return servers.map(({ port }) => port);
}

function changed(before, after) {
  const repo = repository(before);
  repo.git('checkout -q -b topic');
  repo.commit(after);
  return repo;
}

const server = (port, answer) =>
  `require('http').createServer(async (request, response) => response.setHeader('content-type', 'text/html').end(${answer})).listen(${port}, '127.0.0.1')`;
const relayed = (port) =>
  `await fetch('http://127.0.0.1:${port}/').then((reply) => reply.text(), () => 'No answer')`;
const open = (repo, command, port, routes = ['/'], more = {}) =>
  openSite(
    {
      webServer: { command, url: `http://127.0.0.1:${port}`, ...more },
      routes,
      against: { ref: 'main' },
      timeout: 10_000,
    },
    repo.home,
  );
const changesOf = ({ diffs }) =>
  Object.fromEntries(
    diffs.map(({ route, changes, error, status }) => [
      route.path,
      changes?.[0]?.description ?? error ?? status,
    ]),
  );
const CHANGE = expect.stringContaining('"Before" → "After"');

describe("the base's servers", () => {
  test('are its own, for its processes and for its pages, and one that neither side starts is shared', async () => {
    const [web, api] = await freePorts(2);
    const shared = await serve({ '/': 'Shared' });
    const show = '(text) => document.querySelector("p").textContent = text';
    const pages = {
      '/fetched': page(
        `<p></p><script>fetch('http://127.0.0.1:${api}/').then((reply) => reply.text()).then(${show})</script>`,
      ),
      '/script': page(`<p></p><script src="http://localhost:${api}/script"></script>`),
      '/socket': page(
        `<p>Waiting</p><script>new WebSocket('ws://127.0.0.1:${api}').onmessage = ({ data }) => (${show})(data)</script>`,
      ),
      '/own-address': page(`Page<script src="http://127.0.0.1:${web}/version.js"></script>`),
    };
    const apiOf = (text) => `require('http').createServer(({ url }, response) => response
      .setHeader('access-control-allow-origin', 'http://127.0.0.1:${web}')
      .end(url === '/script' ? 'document.querySelector("p").textContent = "${text}"' : '${text}'))
      .on('upgrade', ({ headers }, socket) => {
        const key = require('crypto').createHash('sha1').update(headers['sec-websocket-key'] + '258EAFA5-E914-47DA-95CA-C5AB0DC85B11').digest('base64');
        socket.on('error', () => {}).write('HTTP/1.1 101 OK\\r\\nUpgrade: websocket\\r\\nConnection: Upgrade\\r\\nSec-WebSocket-Accept: ' + key + '\\r\\n\\r\\n');
        socket.write(Buffer.from([0x81, ${text.length}, ...Buffer.from('${text}')]));
      }).listen(${api}, '127.0.0.1', () => require('child_process').fork('web.cjs'))`;
    const repo = changed(
      {
        'api.cjs': apiOf('Before'),
        'web.cjs': server(
          web,
          `request.url === '/version.js' ? 'document.title = "' + ${relayed(api)} + '"' : ${JSON.stringify(pages)}[request.url] ?? '<p>' + (request.url === '/shared' ? ${relayed(shared.port)} : ${relayed(api)})`,
        ),
      },
      { 'api.cjs': apiOf('After') },
    );
    const routes = ['/', '/fetched', '/script', '/socket', '/shared', '/own-address'];
    const site = await open(repo, 'node api.cjs', web, routes);
    expect(changesOf(await site.run())).toEqual({
      '/': CHANGE,
      '/fetched': CHANGE,
      '/script': CHANGE,
      '/socket': CHANGE,
      '/shared': 'pass',
      '/own-address': expect.stringMatching(/loads .*version\.js from the site itself/),
    });

    const { config } = site.session;
    const side = await commitSide(config, await baseCommit(repo.home, 'main'), {});
    const second = new BaseServer(site.session.site);
    onTestFinished(() => second.close());
    await second.open(side);
    expect(await (await fetch(second.baseUrl)).text()).toBe('<p>Before');
  });

  test('are its own if it calls a port before it listens there, and the site was already running', async () => {
    const [web, api] = await freePorts(2);
    const files = (text) => ({
      'all.cjs': `(async () => { const first = ${relayed(api)}; ${server(api, `'${text}'`)};
        const text = first === 'No answer' ? '${text}' : first; ${server(web, "'<p>' + text")} })()`,
    });
    const repo = changed(files('Before'), files('After'));
    await (await open(repo, 'node all.cjs', web)).discover();
    const site = await open(repo, 'node all.cjs', web, ['/'], { reuseExistingServer: true });
    expect(changesOf(await site.run())).toEqual({ '/': CHANGE });
  });

  // Without the preload, a Node process stands for a server in any other language.
  const FOREIGN = 'NODE_OPTIONS= node';
  const twoServers = (web, api) => {
    const files = (text) => ({
      'api.cjs': server(`process.env.API ?? ${api}`, `'${text}'`),
      'web.cjs': server(
        `process.argv[2] ?? ${web}`,
        `'<p>' + ${relayed(`' + (process.env.API ?? ${api}) + '`)}`,
      ),
    });
    return changed(files('Before'), files('After'));
  };

  test.each([
    [
      'the API is not Node',
      (web) => `${FOREIGN} api.cjs & sleep 1; node web.cjs ${web}`,
      /own server for that port did not start/,
    ],
    ['the front is not Node', (web) => `node api.cjs & sleep 1; ${FOREIGN} web.cjs ${web}`, /is not Node/],
    ['neither is Node', (web) => `${FOREIGN} api.cjs & sleep 1; ${FOREIGN} web.cjs ${web}`, /is not Node/],
  ])('are an error if %s', async (_, command, reason) => {
    const [web, api] = await freePorts(2);
    const { diffs } = await (await open(twoServers(web, api), command(web), web)).run();
    expect(diffs).toMatchObject([{ status: 'error', error: expect.stringMatching(reason) }]);
    expect(diffs[0].error).toContain(`port ${api}`);
  });

  test('that are not Node are its own if webServer names their ports', async () => {
    const [web, api] = await freePorts(2);
    const command = `${FOREIGN} api.cjs & sleep 1; ${FOREIGN} web.cjs ${web}`;
    const site = await open(twoServers(web, api), command, web, ['/'], { env: { API: String(api) } });
    expect(changesOf(await site.run())).toEqual({ '/': CHANGE });
  });
});

describe("the base's files", () => {
  test('are its own though the config names a content folder by its absolute path', async () => {
    const repo = changed(
      { 'site/index.html': page('Blog<scully-content></scully-content>'), 'blog/tea.md': 'Before' },
      { 'blog/tea.md': 'After' },
    );
    const routes = { '/blog/:slug': { type: 'contentFolder', slug: { folder: `${repo.home}/blog` } } };
    const site = await openSite(
      { serve: { dir: 'site', spa: true }, routes, against: { ref: 'main' } },
      repo.home,
    );
    expect(changesOf(await site.run())).toEqual({ '/blog/tea': CHANGE });
  });

  test('are its own though the command and its variables have absolute paths, and a path in its code is an error', async () => {
    const [web] = await freePorts(1);
    const repo = repository({});
    const read = (file) => `require('fs').promises.readFile(${file}).catch(() => 'Lost')`;
    const files = (text) => ({
      'text.html': `<p>${text}`,
      'web.cjs': server(
        web,
        `request.url === '/' ? '<p>${text}' : await ${read(`request.url === '/env' ? process.env.TEXT : '${repo.home}/text.html'`)}`,
      ),
    });
    repo.commit(files('Before'));
    repo.git('checkout -q -b topic');
    repo.commit(files('After'));
    const env = { TEXT: `${repo.home}/text.html` };
    const site = await open(repo, `node ${repo.home}/web.cjs`, web, ['/', '/env', '/code'], { env });
    const isInCode = ({ route }) => route.path === '/code';
    expect(changesOf(await site.run('none', (check) => !isInCode(check)))).toEqual({
      '/': CHANGE,
      '/env': CHANGE,
    });
    expect(changesOf(await site.run('none', isInCode))).toEqual({
      '/code': expect.stringMatching(/uses .*text\.html of the working tree/),
    });
  });
});

describe("the base's packages, with no lock file,", () => {
  const pin = { clock: false, timezone: false, locale: false };
  const outputOf = async ({ home }, build) => {
    const checkout = await buildCommit(await baseCommit(home, 'main'), home, { build, pin });
    return fs.readFileSync(path.join(checkout.home, 'out'), 'utf8').trim();
  };
  const BASE = {
    'package.json': '{}',
    'web/package.json': '{}',
    '.npmrc': 'offline=true\naudit=false\nupdate-notifier=false\n',
  };
  const SOURCE = 'if [ -e node_modules/mine ]; then echo copied; else echo installed; fi > out';

  test.each([
    [
      'copied',
      'a script and a test tool',
      {},
      { 'package.json': '{ "scripts": { "test": "x" }, "devDependencies": { "vitest": "*" } }' },
    ],
    ['installed', 'overrides', {}, { 'package.json': '{ "overrides": { "ms": "2.1.3" } }' }],
    ['installed', 'a field that is not known', {}, { 'package.json': '{ "future": 1 }' }],
    [
      'installed',
      "another folder's manifest",
      {},
      { 'web/package.json': '{ "optionalDependencies": { "ms": "2" } }' },
    ],
    ['installed', '.npmrc', {}, { '.npmrc': 'legacy-peer-deps=true' }],
    ['installed', 'a patch', {}, { 'patches/ms+2.1.3.patch': 'diff' }],
    [
      'installed',
      'what an install script reads',
      { 'package.json': '{ "scripts": { "postinstall": "true" } }' },
      { a: '' },
    ],
  ])('are %s after a change to %s', async (source, _, before, after) => {
    const repo = changed({ ...BASE, ...before }, after);
    writeFiles(repo.home, { 'node_modules/mine/index.js': '' });
    expect(await outputOf(repo, SOURCE)).toBe(source);
  });

  test('run their install scripts again, on its own files', async () => {
    const repo = changed({ ...BASE, schema: 'Before' }, { schema: 'After' });
    writeFiles(repo.home, {
      'node_modules/client/package.json': JSON.stringify({
        name: 'client',
        version: '1.0.0',
        scripts: { postinstall: 'cp "$INIT_CWD/schema" made' },
      }),
      'node_modules/client/made': 'After',
    });
    expect(await outputOf(repo, 'cp node_modules/client/made out')).toBe('Before');
    expect(fs.readFileSync(`${repo.home}/node_modules/client/made`, 'utf8')).toBe('After');
  });
});

test('a page that times out on the base, or is empty for want of an answer, is an error', async () => {
  const routes = ['/', '/slow', '/slow-script', '/no-data'];
  const own = await serve(Object.fromEntries(routes.map((route) => [route, page('Page')])));
  const never = () => new Promise(() => undefined);
  const base = await serve({
    '/': page('Page'),
    '/slow': never,
    '/slow-script': page('<script src="/slow"></script>Page'),
    '/no-data': page("<script>fetch('/slow').then(() => document.body.append('Page'))</script>"),
  });
  const site = await openSite({ baseUrl: own.url, routes, against: { url: base.url }, timeout: 4000 });
  const results = await site.run('all');
  expect(statusesOf(results)).toEqual({
    '/': 'pass',
    '/slow': 'error',
    '/slow-script': 'error',
    '/no-data': 'error',
  });
  expect(results.diffs.filter(({ error }) => error?.includes('nothing was compared'))).toHaveLength(3);
});

test('a page that does not hold still on the base is an error, as is a base whose only page is broken', async () => {
  const noise = page('<p></p><script>document.querySelector("p").append(LOADS)</script>');
  const [web] = await freePorts(1);
  const moving = changed(
    { 'web.cjs': `let loads = 0; ${server(web, `${JSON.stringify(noise)}.replace('LOADS', ++loads)`)}` },
    { 'web.cjs': server(web, "'<p>Still'") },
  );
  expect(changesOf(await (await open(moving, 'node web.cjs', web)).run())).toEqual({
    '/': expect.stringContaining('does not hold still on the base'),
  });
  const broken = changed({ 'site/index.html': page('') }, { 'site/index.html': page('Page') });
  const site = await openSite({ serve: { dir: 'site' }, against: { ref: 'main' } }, broken.home);
  expect(changesOf(await site.run())).toEqual({
    '/': expect.stringContaining("shows none of the site's pages"),
  });
});
