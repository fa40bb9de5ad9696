import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { project, VITEST_CONFIG } from '../support/project.js';
import { freePort, page, serve } from '../support/server.js';
import { viteApp } from '../support/vite-app.mjs';

test("watch mode runs again when a dev server's source is saved, and captures the page that shows it", async () => {
  const { files, routes } = viteApp(3, () => false);
  const port = await freePort();
  const webServer = {
    command: `node node_modules/vite/bin/vite.js --host 127.0.0.1 --port ${port}`,
    url: `http://127.0.0.1:${port}`,
  };
  const log = "{ name: 'log', afterRun: ({ summary }) => console.log('RUN', JSON.stringify(summary)) }";
  const config = `export default { ...${JSON.stringify({ webServer, routes, viewports: [400] })}, plugins: [${log}] };`;
  const site = project(files, {
    base: { 'vitest.config.ts': VITEST_CONFIG, 'routeproof.config.ts': config },
  });
  await site.passes('vitest run');
  const watching = site.start('vitest watch');
  try {
    await watching.sees(/RUN .*"passed":3[^]*Waiting for file changes/);
    site.write({ 'src/pages/2.jsx': files['src/pages/2.jsx'].replace('is open', 'is shut') });
    await watching.sees(/RUN .*"passed":2,"regressions":1[^]*Watching for file changes/);
    expect(site.results().summary.reused).toBe(2);
  } finally {
    await watching.interrupt();
  }
});

test('watch mode runs again when the server has rebuilt, for any page, and then comes to rest', async () => {
  const built = { reused: 'Welcome', posting: 'Welcome', varying: 'Welcome', broken: 'Welcome' };
  let requests = 0;
  const server = await serve({
    '/reused': () => page(built.reused),
    '/posting': (_, response) =>
      response.setHeader('set-cookie', `visit=${++requests}`) &&
      page('<script src="/posting.js"></script>', "<script>fetch('/api', { method: 'POST' })</script>"),
    '/posting.js': () => `document.write('${built.posting}')`,
    '/api': '',
    '/varying': () => page(`<p id="id-${++requests}">${built.varying}</p>`),
    '/broken': (_, response) =>
      built.broken ? page(built.broken) : void response.writeHead(500).end('Error'),
  });
  const routes = Object.keys(built).map((name) => `/${name}`);
  const log = "{ name: 'log', afterRun: ({ summary }) => console.log('RUN', JSON.stringify(summary)) }";
  const config = `export default { ...${JSON.stringify({ baseUrl: server.url, routes, viewports: [400] })}, plugins: [${log}] };`;
  const site = project(
    { 'src/app.js': '1' },
    { base: { 'vitest.config.ts': VITEST_CONFIG, 'routeproof.config.ts': config } },
  );
  const watching = site.start('vitest watch');
  const runAfter = async (change, summary) => {
    watching.output = '';
    change();
    await watching.sees(new RegExp(`RUN .*${summary}[^]*(Waiting|Watching) for file changes`));
  };
  try {
    await runAfter(() => {}, '"newPages":4');
    await runAfter(() => site.write({ 'src/app.js': '2' }), '"passed":4');
    expect(watching.output).toContain('/api cannot be asked for again');
    await setTimeout(3000);
    await runAfter(() => (built.reused = 'Broken'), '"passed":3,"regressions":1');
    await runAfter(() => (built.posting = 'Broken'), '"passed":2,"regressions":2');
    await runAfter(() => (built.varying = 'Broken'), '"passed":1,"regressions":3');
    await runAfter(() => (built.broken = ''), '"passed":0,"regressions":3');
    await runAfter(() => (built.broken = 'Welcome'), '"passed":1,"regressions":3');
    watching.output = '';
    await setTimeout(5000);
    expect(watching.output).not.toContain('RERUN');
  } finally {
    await watching.interrupt();
  }
});
