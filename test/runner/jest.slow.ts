import { expect, test } from 'vitest';
import { ROOT } from '../support/folders.js';
import { configOf, project, RECOLOURED } from '../support/project.js';

const SPEC = `
  test.each(routes)('$path renders', (route) => expect(route).toRenderRoute());
  describe('shop', () => {
    test('page', async () => expect(await visit('/about')).toMatchBaseline());
    test.concurrent.each(['/', '/about'])('beside %s', async (path) => expect(await (await visit(path)).locator('h1').screenshot()).toMatchBaseline());
  });`;
/** A linked package is outside node_modules, where Babel would transform all of it. */
const AS_IF_INSTALLED = ['/node_modules/', `${ROOT}/dist/`.replace(/[^\w/]/g, '\\$&')];
const PLUGIN =
  "plugins: [{ name: 'log', setup: () => console.log('SETUP'), afterRun: ({ summary }) => console.log('RUN', summary.total), teardown: () => console.log('TEARDOWN') }]";

test('from CommonJS: --ci, recording, -t, a failure, -u, and baselines shared with Vitest', async () => {
  const site = project({
    'package.json': JSON.stringify({
      jest: { preset: 'routeproof', transformIgnorePatterns: AS_IF_INSTALLED },
    }),
    'routeproof.config.ts': configOf(PLUGIN),
    'own.test.js': `const { routes, visit } = require('routeproof/test'); ${SPEC}
      test('the plugin API loads in the sandbox', () => expect(require('routeproof/plugins').slackPlugin().name + require('routeproof').hasPlugin('md')).toBe('slacktrue'));`,
  });
  await site.fails('jest --ci');
  expect(site.baselines()).toEqual([]);
  await site.passes('jest -t about.html.400px');
  expect(site.baselines()).toHaveLength(1);
  const { output, stdout } = await site.passes('jest');
  expect(output).toMatch(/Tests: +8 passed/);
  expect(stdout).toMatch(/SETUP[^]*RUN 5[^]*TEARDOWN/);
  await site.passes('vitest run routes.mjs', { env: { CI: 'true' } });

  site.write(RECOLOURED);
  expect((await site.fails('jest')).output).toMatch(
    /#4e73df → #3b82f6[^]*run "jest -u"[^]*2 failed, 6 passed/,
  );
  await site.passes('jest -u');
  await site.passes('jest --ci -i');
  expect(site.results().obsolete).toEqual([]);
});

test('from ESM, with --shard, and a suppressed error as a skipped test', async () => {
  const site = project({
    'jest.config.js': "export default { preset: 'routeproof', transform: {} };",
    'routeproof.config.ts': configOf(
      "extraRoutes: ['/missing'], plugins: [{ name: 'quiet', onError: () => true }]",
    ),
    'own.test.js': `import { routes as all, visit } from 'routeproof/test'; const routes = all.filter(({ path }) => path !== '/missing'); ${SPEC}`,
  });
  const tests = [];
  for (const shard of ['1/2', '2/2']) {
    const { stdout } = await site.passes(`jest --json --shard ${shard}`, {
      env: { NODE_OPTIONS: '--experimental-vm-modules' },
    });
    tests.push(
      JSON.parse(stdout).testResults.flatMap(({ assertionResults }) =>
        assertionResults.map(({ fullName, status }) => `${fullName} ${status}`),
      ),
    );
  }
  expect(tests.map((own) => own.filter((name) => name.includes('400px')))).toEqual([
    ['/ 400px chromium passed', '/missing 400px chromium pending'],
    ['/about.html 400px chromium passed'],
  ]);
  expect(tests.flat()).toHaveLength(8);
});

test('a config that hides the route tests is an error', async () => {
  const site = project({
    'jest.config.cjs':
      "module.exports = { preset: 'routeproof', transform: {}, testMatch: ['**/*.spec.js'] };",
    'a.spec.js': "test('a', () => {})",
  });
  expect((await site.fails('jest')).output).toContain(
    "Add '**/.routeproof/jest/__tests__/*.js' to testMatch",
  );
});

test.for([
  [
    'mjs',
    "import { expect } from 'expect'; import matchers from 'routeproof/matchers'; import { visit } from 'routeproof/test';",
  ],
  [
    'cjs',
    "const { expect } = require('expect'); const { matchers } = require('routeproof/matchers'); const { visit } = require('routeproof/test');",
  ],
])(
  'the standalone expect, from .%s, after which the process ends by itself',
  async ([extension, imports]) => {
    const site = project({
      [`check.${extension}`]: `${imports} expect.extend(matchers); (async () => {
      await expect('/').toRenderRoute({ text: 'Home' });
      const page = await visit('/about');
      await expect(page).toMatchBaseline('about').finally(() => page.close());
    })();`,
    });
    await site.passes(`node check.${extension}`);
    expect(site.results().summary.newPages).toBe(1);
    site.write(RECOLOURED);
    expect((await site.fails(`node check.${extension}`)).output).toContain('differs from its baseline');
  },
);
