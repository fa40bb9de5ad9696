import fs from 'node:fs';
import { expect, test } from 'vitest';
import { filesIn, folderWith } from '../support/folders.js';
import { configOf, project, RECOLOURED } from '../support/project.js';
import { page, serve } from '../support/server.js';

test.skipIf(process.platform !== 'linux')(
  'a browser starts only when a page needs one, and leaves no temporary folder',
  async () => {
    const temporary = folderWith();
    const options = { env: { TMPDIR: temporary } };
    const site = project({
      'routeproof.config.ts': configOf(
        "plugins: [{ name: 'spy', teardown: () => console.log(fs.readdirSync(process.env.TMPDIR)) }]",
        "import fs from 'node:fs';",
      ),
    });
    expect((await site.passes('vitest run', options)).output).toContain('playwright_');
    expect((await site.passes('vitest run', options)).output).not.toContain('playwright_');
    expect(site.results().summary).toMatchObject({ reused: 2 });

    site.write(RECOLOURED);
    expect((await site.passes(['vitest', 'run', '-t', '^/ '], options)).output).not.toContain('playwright_');
    await site.fails('vitest run', options);
    expect(site.results().summary).toMatchObject({ reused: 1, regressions: 1 });
    expect(fs.readdirSync(temporary).filter((name) => name.startsWith('playwright'))).toEqual([]);
  },
);

test('a cache file that misleads the guess is only a slower run', async () => {
  const site = project();
  await site.passes('vitest run');
  const entries = filesIn(`${site.home}/.routeproof/cache`).filter(
    (name) => !/^(renderer|sources)/.test(name),
  );
  const damage = ['x\n{"dependencies":[null]}', 'x\n{"dependencies":[]}'];
  site.write(Object.fromEntries(entries.map((name, index) => [`.routeproof/cache/${name}`, damage[index]])));
  await site.passes('vitest run');
  expect(site.results().summary).toMatchObject({ passed: 2, reused: 0 });
});

test('a running server is asked for a page once a run, reused or not', async () => {
  let visits = 0;
  const server = await serve({ '/counted': () => (visits++, page('Counted')) });
  const site = project({
    'routeproof.config.ts': `export default { baseUrl: '${server.url}', routes: ['/counted'], viewports: [400] }`,
  });
  await site.passes('vitest run');
  for (const reused of [1, 0]) {
    visits = 0;
    await site.passes('vitest run', { env: { ROUTEPROOF_CACHE: String(reused) } });
    expect([site.results().summary.reused, visits]).toEqual([reused, 1]);
  }
});
