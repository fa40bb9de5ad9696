import { expect, test } from 'vitest';
import { project, VITEST_CONFIG } from '../support/project.js';
import { freePort } from '../support/server.js';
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
