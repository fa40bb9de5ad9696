import fs from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { configOf, project, RECOLOURED } from '../support/project.js';
import { page } from '../support/server.js';

// In two parts, or Vitest would take it as this file's own environment.
const ODD = "it's <a> `${b}` @vitest-" + 'environment jsdom';

test('records, passes, fails the right test after a CSS edit, and passes again after -u', async () => {
  const site = project({ 'routeproof.config.ts': configOf('viewports: [400, 800]') });
  const recorded = await site.passes('vitest run --reporter=verbose');
  expect(recorded.output).toContain('/about.html > 800px chromium');
  expect(site.baselines()).toHaveLength(4);
  expect(site.read('.routeproof/.gitignore')).toBe('*\n');

  const times = () =>
    site.baselines().map((file) => fs.statSync(path.join(site.home, '__baselines__', file)).mtimeMs);
  const before = times();
  await site.passes('vitest run -u', { env: { ROUTEPROOF_CACHE: '0' } });
  expect(times()).toEqual(before);
  expect(site.results()).toMatchObject({
    version: 1,
    summary: { total: 4, passed: 4, reused: 0 },
    timing: { ai: 0 },
  });

  site.write(RECOLOURED);
  const { output } = await site.fails(
    'vitest run --reporter=default --reporter=junit --outputFile=junit.xml',
  );
  expect(output).toMatch(/Tests +2 failed \| 2 passed/);
  expect(output).toMatch(
    /\/about\.html at 400px chromium differs from its baseline: \d\.\d\d% of its pixels/,
  );
  expect(output).toContain('button.buy "Pay now": background-color #4e73df → #3b82f6');
  expect(output).toContain('To accept it, run "vitest -u"');
  for (const role of ['baseline', 'current', 'diff']) {
    expect(fs.existsSync(path.join(site.home, new RegExp(`${role} +(\\S+png)`).exec(output)[1]))).toBe(true);
    expect(site.read('junit.xml')).toContain(`value="${role}"`);
  }
  const { diff, baseline, current } = site.results().diffs.at(-1).images;
  const attachments = [diff, baseline, current].map((file) => `[[ATTACHMENT|.routeproof/${file}]]`);
  expect(site.read('junit.xml').replace(/^ +/gm, '')).toContain(
    ['<system-out>', ...attachments, '</system-out>'].join('\n'),
  );
  expect(output).not.toContain('ATTACHMENT');
  expect(site.results().diffs.at(-1)).toMatchObject({
    route: { path: '/about.html' },
    viewport: 800,
    browser: 'chromium',
    status: 'regression',
    reused: false,
  });

  await site.passes('vitest run -u');
  const reused = await site.passes('vitest run', { env: { DEBUG: 'pw:browser' } });
  expect(site.results().summary).toMatchObject({ passed: 4, reused: 4 });
  expect(reused.output.includes('<launching>')).toBe(process.platform !== 'linux');
  await site.fails('vitest run', { env: { ROUTEPROOF_BROWSER: '/none' } });
});

test('in CI a missing baseline fails, its candidate is kept, and nothing is written among the baselines', async () => {
  const site = project();
  const { output } = await site.fails('vitest run', { env: { CI: 'true' } });
  expect(output).toContain('There is no baseline');
  expect(fs.existsSync(path.join(site.home, '__baselines__'))).toBe(false);
  expect(site.read(`.routeproof/${site.results().diffs[0].images.current}`)).toContain('PNG');
});

test('-t captures only what it selects, and list captures nothing', async () => {
  const site = project({ [`site/${ODD}.html`]: page('Odd') });
  const { stdout } = await site.passes('vitest list');
  expect(
    stdout
      .trim()
      .split('\n')
      .map((line) => line.replace(/^\S+ > /, '')),
  ).toEqual(['/ > 400px chromium', '/about.html > 400px chromium', `/${ODD}.html > 400px chromium`]);
  expect(site.baselines()).toEqual([]);
  await site.passes('vitest run -t jsdom --pool=threads');
  expect(site.baselines()).toEqual([expect.stringMatching(/it-s-a-b/)]);
  expect(site.results().obsolete).toBeUndefined();
});

test('watch mode reruns when the folder changes, finds new routes, and updates on the u key', async () => {
  const site = project({
    'routeproof.config.ts': configOf(
      "plugins: [{ name: 'log', afterRun: ({ summary }) => console.log('RUN', JSON.stringify(summary)) }]",
    ),
    // Vitest reads keys only from a terminal.
    'terminal.mjs':
      "Object.assign(process.stdin, { isTTY: true, setRawMode() {} }); process.argv.splice(2, 0, 'watch'); await import('./node_modules/vitest/vitest.mjs');",
  });
  const watching = site.start('node terminal.mjs');
  try {
    await watching.sees(/RUN .*"newPages":2/);
    site.write({ ...RECOLOURED, 'site/new.html': page('New') });
    await watching.sees(/RUN .*"total":3,"passed":1,"regressions":1[^]*Watching for file changes/);
    watching.output = '';
    watching.child.stdin.write('u');
    await watching.sees(/RUN .*"total":3,"passed":2,"regressions":0,"warnings":0,"newPages":1/);

    // A change in the middle of a run gets a run of its own after it.
    watching.output = '';
    site.write({ 'site/new.html': page(`Slow<script>new Worker('data:text/javascript,')</script>`) });
    await watching.sees(/RERUN/);
    await setTimeout(1000);
    site.write({ 'site/last.html': page('Last') });
    await watching.sees(/RUN .*"total":4,"passed":2,"regressions":1/);
  } finally {
    await watching.interrupt();
  }
});

test('config can be inline, CommonJS or a named export', async () => {
  const inline =
    "import { routeproof } from 'routeproof/vitest'; export default { plugins: [routeproof({ routes: ['/about'] })] };";
  const site = project({ 'vitest.config.ts': inline });
  site.remove('routeproof.config.ts');
  site.write({ 'routeproof.config.cjs': "module.exports = { serve: { dir: 'site' }, viewports: [300] };" });
  expect((await site.passes('vitest list')).stdout).toMatch(/^\S+ > \/about > 300px chromium\n$/);
  site.write({
    'routeproof.config.js': "export const config = { serve: { dir: 'site' }, viewports: [500] };",
  });
  expect((await site.passes('vitest list')).stdout).toContain('/about > 500px chromium');
});

test('a cancelled run stops taking screenshots, and counts none of them as passed', async () => {
  const stuck = page('Stuck<script>for (;;);</script>');
  const site = project({
    'routeproof.config.ts': configOf('timeout: 600000'),
    'site/about.html': stuck,
    'cancel.mjs': `import { createVitest } from 'vitest/node';
      const vitest = await createVitest('test', { watch: false, reporters: [{ onTestCaseResult: () => void vitest.cancelCurrentRun('keyboard-input') }] });
      await vitest.start();
      await vitest.close();`,
  });
  await site.start('node cancel.mjs').ended;
  expect(site.results()).toMatchObject({ summary: { total: 1, newPages: 1 } });
});
