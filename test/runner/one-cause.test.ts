import { expect, test } from 'vitest';
import { project, RECOLOURED, TWO_PAGES, VITEST_CONFIG } from '../support/project.js';

test('one cause on 50 routes fits a screen, each test keeps its whole message, and explain tells it', async () => {
  const pages = Array.from({ length: 50 }, (_, index) => [
    `site/p${index}.html`,
    TWO_PAGES['site/about.html'],
  ]);
  const site = project(
    {
      ...Object.fromEntries(pages),
      ...RECOLOURED,
      'site/old/style.css': TWO_PAGES['site/style.css'],
      ...Object.fromEntries(pages.map(([name, html]) => [name.replace('/', '/old/'), html])),
      'vitest.config.ts': VITEST_CONFIG,
      'routeproof.config.ts': `export default { serve: { dir: 'site' }, against: { dir: 'site/old' }, viewports: [{ width: 200, height: 120 }], discover: { exclude: ['/old/**'] } };`,
    },
    { base: {} },
  );
  const { output } = await site.fails(
    'vitest run --reporter=default --reporter=json --outputFile=tests.json',
  );
  expect(
    output.split('\n').filter((line) => !line.endsWith('screenshots taken')).length,
    output,
  ).toBeLessThanOrEqual(105);
  expect(output).toMatch(/× \/p49\.html > 200px chromium/);
  expect(output).toMatch(
    /● .*#4e73df → #3b82f6 \(50 routes\)\n +in +site\/style\.css:1 \(\.buy\)\n +crop .*-after\.png\n.*Report: .*\n*$/,
  );
  const tests = JSON.parse(site.read('tests.json')).testResults[0].assertionResults;
  expect(tests.filter(({ failureMessages: [text] }) => /style\.css:1[^]*-diff\.png/.test(text))).toHaveLength(
    50,
  );

  const { causes } = JSON.parse((await site.passes('routeproof explain --json')).stdout);
  expect(causes).toMatchObject([{ source: { file: 'site/style.css', line: 1 }, routeCount: 50 }]);
  expect(site.read(causes[0].crop.after)).toContain('PNG');
  expect((await site.passes('routeproof explain /p7.html')).stdout).toMatch(
    /in site\/style\.css:1 \(\.buy\)\n +on 1 route: \/p7\.html\n +crops: /,
  );
  expect((await site.fails('routeproof explain /none')).output).toContain('matches no route');
});
