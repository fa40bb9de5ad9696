import { expect, onTestFinished, test, vi } from 'vitest';
import { openSite } from '../support/pipeline.js';
import { project } from '../support/project.js';
import { page, serve } from '../support/server.js';

async function freePort() {
  const { server, port } = await serve();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

test("Vite's dev server runs beside the developer's own, and its client's timers are no warning", async () => {
  const app = project(
    { 'package.json': '{ "devDependencies": { "vite": "*" } }', 'index.html': page('Home') },
    { base: {} },
  );
  const [theirs, ours] = [await freePort(), await freePort()];
  const own = app.start(`vite --host 127.0.0.1 --port ${theirs}`);
  onTestFinished(() => own.interrupt());
  await vi.waitFor(() => fetch(`http://127.0.0.1:${theirs}`), { timeout: 60_000, interval: 100 });
  const command = `node node_modules/vite/bin/vite.js --host 127.0.0.1 --port ${ours}`;
  const site = await openSite(
    { webServer: { command, url: `http://127.0.0.1:${ours}` }, routes: ['/'] },
    app.home,
  );
  expect((await site.run()).diffs.map(({ status, warnings }) => [status, warnings])).toEqual([
    ['new', undefined],
  ]);
});
