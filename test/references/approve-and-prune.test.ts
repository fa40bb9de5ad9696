import fs from 'node:fs';
import { expect, test } from 'vitest';
import { filesIn } from '../support/folders.js';
import { configOf, project, RECOLOURED } from '../support/project.js';
import { page } from '../support/server.js';

test('approve takes the chosen candidates with no new capture, and refuses one whose baseline has changed', async () => {
  const inline =
    "import { routeproof } from 'routeproof/vitest'; export default { plugins: [routeproof({ baselineDir: 'pictures' })] };";
  const site = project({ 'vitest.config.ts': inline });
  await site.passes('vitest run');
  site.write({ ...RECOLOURED, 'site/index.html': page('Changed') });
  await site.fails('vitest run');
  const noBrowser = { env: { ROUTEPROOF_BROWSER: '/none' } };
  expect((await site.fails('routeproof approve /typo')).output).toContain('"/typo" matches no route');
  expect((await site.passes('routeproof approve /ab*', noBrowser)).output).toMatch(
    /^Approved \/about\.html at 400px chromium\nApproved 1 screenshot/,
  );

  const [about, index] = filesIn(`${site.home}/pictures`).map((file) => `${site.home}/pictures/${file}`);
  fs.copyFileSync(about, index);
  expect((await site.fails('routeproof approve')).output).toContain('Its baseline has changed since');
  await site.passes('vitest run -t about');
});

test("approve --from takes a CI artifact under that run's platform, and never writes outside the baseline folder", async () => {
  const ci = project();
  await ci.fails('vitest run', { env: { CI: 'true' } });
  const results = ci.results();
  const [first, second] = results.diffs;
  const tampered = (change) => ({ ...second, candidate: { ...second.candidate }, ...change });
  first.candidate.file = first.candidate.file.replace(/^\w+/, 'sunos');
  results.diffs = [
    first,
    tampered({ candidate: { ...second.candidate, file: '../../escaped.png' } }),
    tampered({ images: { current: '../site/../x.png' } }),
    tampered({ images: first.images }),
  ];
  ci.write({ '.routeproof/results.json': JSON.stringify(results) });

  const laptop = project();
  const { output } = await laptop.fails(['routeproof', 'approve', '--from', ci.home]);
  expect(output).toMatch(
    /not the name of a baseline[^]*not in their report\/images folder[^]*not the one that the run took/,
  );
  expect(laptop.baselines()).toEqual([first.candidate.file]);
});

test('prune removes only what a complete run did not use', async () => {
  const spec = (name, modifier = '') =>
    `import { expect, test } from 'vitest'; test${modifier}('own', () => expect('/').toMatchBaseline('${name}'));`;
  const site = project({
    'site/gone.html': page('Gone'),
    'site/back.html': page('Back'),
    'own.test.ts': spec('old'),
  });
  const names = () =>
    site
      .baselines()
      .map((file) => file.replace(/-\w{10}.*/, '').replace(`${process.platform}/`, ''))
      .join(' ');
  await site.passes('vitest run');
  site.write({
    '__baselines__/sunos/other-0123456789/400-chromium.png': 'x',
    [`__baselines__/${process.platform}/notes.txt`]: 'x',
    'own.test.ts': spec('old', '.skip'),
  });
  for (const name of ['gone', 'back']) site.remove(`site/${name}.html`);
  const all = names();

  for (const partial of ['-t about', '--shard 1/2', 'own']) {
    await site.start(`vitest run ${partial}`).ended;
    expect((await site.fails('routeproof prune')).output).toContain('not complete');
  }
  site.write({ 'routeproof.config.ts': configOf('discover: { sitemap: true }') });
  await site.fails('vitest run');
  await site.fails('routeproof prune');

  site.write({ 'routeproof.config.ts': configOf() });
  await site.fails('vitest run');
  expect(site.results()).toMatchObject({ summary: { errors: 2 }, obsolete: [], vanished: [{}, {}] });
  site.write({ 'own.test.ts': spec('new') });
  expect((await site.fails('vitest run')).output).toContain('1 obsolete baseline');
  site.write({ 'site/back.html': page('Back') });
  expect((await site.passes('routeproof prune --dry-run')).output).toContain('Would remove 2');
  expect(names().replace(' new', '')).toBe(all);
  await site.passes('routeproof prune');
  expect(names()).toBe('about-html back-html index new notes.txt sunos/other');
});
