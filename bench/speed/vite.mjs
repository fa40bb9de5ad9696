// A Vite app of 30 routes in one bundle, in which one page's component is edited.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { viteApp } from '../../test/support/vite-app.mjs';
import { BenchProject } from '../support/bench-project.mjs';
import { inTurns } from '../support/figures.mjs';
import { serveStatic } from '../support/static-server.mjs';
import { bestPlaywright, compare, RUNS, timed, WIDTHS } from './times.mjs';

const VITE = 'node_modules/vite/bin/vite.js';
const PAGE = 'src/pages/7.jsx';
const { files, routes } = viteApp(30, () => false);
const total = routes.length * WIDTHS.length;
const EXPECTED = { regressions: 3, reused: total - 3 };

function app(site) {
  const project = new BenchProject();
  for (const [name, text] of Object.entries(files)) project.write(name, text);
  project.setRoutes(
    routes.map((path) => ({ path, viewport: WIDTHS })),
    '',
    site,
  );
  const edit = (round) =>
    project.write(PAGE, files[PAGE].replace('is open', `is shut for ${round + 2} days`));
  return { project, edit };
}

export async function build() {
  const { project, edit } = app("serve: { dir: 'site', spa: true }");
  const rebuild = async () => assert.equal((await project.time([VITE, 'build', '--outDir', 'site'])).code, 0);
  await rebuild();
  await timed(project, { cache: true }, { newPages: total });
  const url = await serveStatic(project.site, (reply) =>
    reply.status === 404
      ? { status: 200, headers: { 'content-type': 'text/html' }, body: project.read('site/index.html') }
      : reply,
  );
  const playwright = await bestPlaywright('Vite build', project, url);
  const [ours, theirs] = await inTurns(RUNS, [
    async (round) => (edit(round), await rebuild(), timed(project, { cache: true }, EXPECTED)),
    () => playwright(),
  ]);
  compare(`Vite app, ${total} screenshots, one component edited and rebuilt`, ours, theirs, 6);
}

export async function watch() {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const { project, edit } = app(`baseUrl: '${url}'`);
  const server = project.start([VITE, '--host', '127.0.0.1', '--port', port, '--strictPort']);
  let watcher;
  try {
    while (!(await fetch(url).catch(() => false))) await sleep(100);
    await timed(project, { cache: true }, { newPages: total });
    const playwright = await bestPlaywright('Vite dev server', project, url);
    watcher = project.watch();
    await watcher.nextRun();
    const fromSave = async (round) => {
      await sleep(1000);
      const start = performance.now();
      edit(round);
      const { summary } = await watcher.nextRun();
      assert.deepEqual({ ...summary, ...EXPECTED }, summary);
      return { seconds: (performance.now() - start) / 1000 };
    };
    const [ours, theirs] = await inTurns(RUNS, [fromSave, () => playwright()]);
    compare('The same on its dev server in watch mode, from save to verdict', ours, theirs, 8);
  } finally {
    await watcher?.stop();
    server.child.kill();
  }
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return String(port);
}
