import fs from 'node:fs';
import { expect, test } from 'vitest';
import { startBrowserServer } from '../support/browser-server.js';
import { configOf, project, RECOLOURED } from '../support/project.js';
import { page } from '../support/server.js';

test('--shard runs every test once, evenly, and the shards merge', async () => {
  const site = project({
    ...Object.fromEntries(['a', 'b', 'c', 'd'].map((name) => [`site/${name}.html`, page(name)])),
    'own.test.ts':
      "import { expect, test } from 'vitest'; test('own', () => expect('/').toMatchBaseline('own'));",
  });
  const routes = [];
  for (const index of [1, 2, 3]) {
    await site.fails(`vitest run --shard=${index}/3 --reporter=blob`, { env: { CI: 'true' } });
    routes.push(
      site
        .results()
        .diffs.filter(({ name }) => !name)
        .map(({ route }) => route.path),
    );
    fs.cpSync(`${site.home}/.routeproof`, `${site.home}/shards/${index}`, { recursive: true });
    fs.cpSync(`${site.home}/.vitest-reports`, `${site.home}/blobs`, { recursive: true });
  }
  expect(routes).toEqual([
    ['/', '/b.html'],
    ['/a.html', '/c.html'],
    ['/about.html', '/d.html'],
  ]);
  expect(
    (await site.fails('vitest run --merge-reports=blobs', { env: { ROUTEPROOF_BROWSER: '/none' } })).output,
  ).toMatch(/Tests +7 failed \(7\)/);

  expect((await site.fails('routeproof merge shards/1 shards/3')).output).toContain('shard 2/3 is missing');
  expect((await site.fails('routeproof merge shards shards/1')).output).toContain('is shard 1, and so is');
  await site.passes('routeproof merge shards/1 shards/2 .routeproof');
  expect(site.results().summary).toMatchObject({ total: 7, newPages: 7 });
  await site.passes('routeproof approve');
  await site.passes('vitest run', { env: { CI: 'true' } });
});

test.skipIf(process.platform !== 'linux' || process.arch !== 'x64')(
  'connect captures a local site on a real playwright run-server',
  async () => {
    const site = project({
      'site/mocked.html': page(
        `Mocked<script>fetch('/api').then((r) => r.text()).then((text) => document.body.append(text))</script>`,
      ),
      'site/tall.html': page(
        `<div style="height:3000px">Tall</div>End<script>onresize = () => document.body.append(Math.random())</script>`,
      ),
      'own.test.ts': `import { expect, test } from 'vitest'; import { visit } from 'routeproof/test';
      test('own', async () => { const page = await visit('/mocked'); await expect(page).toRenderRoute({ text: 'by msw' }); await expect(page).toMatchBaseline() });`,
    });
    const remote = await startBrowserServer();
    try {
      site.write({
        'routeproof.config.ts': configOf(
          `connect: '${remote.url}', cache: false, thirdParty: 'block', mocks: [http.get('/api', () => new Response(' by msw'))]`,
          "import { http } from 'msw';",
        ),
      });
      const noLocalBrowser = { env: { ROUTEPROOF_BROWSER: '/none' } };
      await site.passes('vitest run', noLocalBrowser);
      site.write(RECOLOURED);
      await site.fails('vitest run', noLocalBrowser);
      expect(site.results().summary).toMatchObject({ total: 5, passed: 4, regressions: 1 });
    } finally {
      await remote.close();
    }
    expect((await site.fails('vitest run')).output).toContain('Could not connect to chromium');
  },
);
