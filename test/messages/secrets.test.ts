import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:https';
import { expect, onTestFinished, test } from 'vitest';
import { RouteTestFiles } from '../../src/plan/route-test-files.js';
import { startRun } from '../../src/pipeline/pipeline.js';
import { filesIn, folderWith } from '../support/folders.js';
import { openSite, statusesOf } from '../support/pipeline.js';
import { page, serve } from '../support/server.js';

const TOKEN = 'made0up0value0for0a0test';

test('a secret inside a JSON storage value stays out of names, titles and the cache, and an older baseline is still found', async () => {
  const server = await serve({ '/': page('Draft') });
  const config = { baseUrl: server.url, routes: [`/?preview=${TOKEN}`], cache: true };
  const unaware = await openSite(config);
  await unaware.run();
  const { home } = unaware;
  fs.rmSync(`${home}/.routeproof`, { recursive: true });
  expect(filesIn(home).join()).toContain(TOKEN);

  const localStorage = [{ name: 'user', value: JSON.stringify({ theme: 'dark', session: { id: TOKEN } }) }];
  const site = await openSite(
    { ...config, auth: { storageState: { origins: [{ origin: server.url, localStorage }] } } },
    home,
  );
  expect(await site.run()).toMatchObject({
    summary: { passed: 1 },
    obsolete: [],
    notices: [expect.stringContaining('hold a secret')],
  });
  await site.run('all');
  expect(await site.run()).toMatchObject({ summary: { passed: 1 }, obsolete: [], notices: [] });
  const run = await startRun(site.session, { mode: 'none' });
  new RouteTestFiles(home, 'vitest').write(run.shards);
  await run.discard();
  expect(fs.readFileSync(`${home}/.routeproof/tests/routes.mjs`, 'utf8')).toContain(
    'describe("/?preview=[secret]"',
  );
  expect(
    filesIn(home).filter((name) => (name + fs.readFileSync(`${home}/${name}`, 'latin1')).includes(TOKEN)),
  ).toEqual([]);
});

test('ignoreHTTPSErrors covers the browser, discovery and reuse, and the errors name it', async () => {
  const folder = folderWith();
  execFileSync(
    'openssl',
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key -out cert -subj /CN=localhost'.split(
      ' ',
    ),
    { cwd: folder, stdio: 'ignore' },
  );
  const keys = { key: fs.readFileSync(`${folder}/key`), cert: fs.readFileSync(`${folder}/cert`) };
  const server = createServer(keys, ({ url }, response) =>
    response
      .setHeader('content-type', 'text/html')
      .end(url === '/sitemap.xml' ? '<urlset><url><loc>/a</loc></url></urlset>' : page('Local')),
  );
  onTestFinished(() => server.close().closeAllConnections());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const config = {
    baseUrl: `https://127.0.0.1:${server.address().port}`,
    routes: ['/'],
    discover: { sitemap: true },
    cache: true,
  };

  const { diffs } = await (await openSite(config)).run();
  expect(diffs.map(({ error }) => error)).toEqual(
    Array(2).fill(expect.stringContaining('ignoreHTTPSErrors: true')),
  );
  const site = await openSite({ ...config, ignoreHTTPSErrors: true });
  expect(statusesOf(await site.run())).toEqual({ '/': 'new', '/a': 'new' });
  expect((await site.run()).summary).toMatchObject({ passed: 2, reused: 2 });
});
