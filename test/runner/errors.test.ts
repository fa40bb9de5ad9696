import { describe, expect, test, vi } from 'vitest';
import { processesWith } from '../support/processes.js';
import { configOf, project } from '../support/project.js';
import { page, serve } from '../support/server.js';

async function freePort() {
  const { port, server } = await serve();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

describe('one clear error', () => {
  const failsOnce = async (site, message, options) => {
    const { output } = await site.fails('vitest run', options);
    expect(output.split(message)).toHaveLength(2);
    expect(output).not.toMatch(/\n\s+(at|❯) .*\.js:\d|No test files/);
  };

  test('for a dead server', async () => {
    const baseUrl = `http://127.0.0.1:${await freePort()}`;
    await failsOnce(
      project({ 'routeproof.config.ts': `export default { baseUrl: '${baseUrl}' }` }),
      `The site at ${baseUrl} does not answer`,
    );
  });

  test('for a missing browser', () =>
    failsOnce(project(), 'routeproof install', {
      env: { ROUTEPROOF_BROWSER: '/no/such/browser' },
    }));

  test('for a misspelt key', () =>
    failsOnce(
      project({ 'routeproof.config.ts': configOf('treshold: 0.1') }),
      'unknown key "treshold". Did you mean "threshold"?',
    ));

  test('for zero routes', () =>
    failsOnce(
      project({ 'routeproof.config.ts': "export default { serve: { dir: 'empty' } }", 'empty/a.txt': '' }),
      'none were found in the HTML files in empty',
    ));

  test('for a command that dies, with its output', async () => {
    const webServer = { command: 'node dies.cjs', url: `http://127.0.0.1:${await freePort()}` };
    const files = {
      'routeproof.config.ts': `export default ${JSON.stringify({ webServer })}`,
      'dies.cjs': 'console.error("No database"); process.exit(3)',
    };
    await failsOnce(project(files), 'ended with exit code 3. Its output:\nNo database');
  });
});

describe.skipIf(process.platform !== 'linux')('nothing is left running', () => {
  async function withCommand(slow) {
    const port = await freePort();
    const html = page(slow ? 'Slow<script src="/never.js"></script>' : 'Quick');
    return project({
      'routeproof.config.ts': `import fs from 'node:fs'; export default { viewports: [400], routes: ['/'], webServer: { command: 'node parent.cjs', url: 'http://127.0.0.1:${port}' },
        plugins: [{ name: 'slow', teardown: async () => { await new Promise((resolve) => setTimeout(resolve, 300)); fs.writeFileSync('torn-down', 'yes') } }] }`,
      'parent.cjs': `require('child_process').spawn(process.execPath, ['server.cjs'], { detached: ${!slow} }); setInterval(() => {}, 1000)`,
      'server.cjs': `process.on('SIGTERM', () => {}); require('http').createServer((request, response) => request.url === '/' ? response.end(${JSON.stringify(html)}) : require('fs').writeFileSync('loading', '')).listen(${port})`,
    });
  }
  const allGone = (site) =>
    vi.waitFor(() => expect(processesWith(site.home)).toEqual([]), { timeout: 10_000 });

  test('after a run, not even a grandchild that ignores SIGTERM', async () => {
    const site = await withCommand(false);
    await site.passes('vitest run');
    await allGone(site);
  });

  test.for(['SIGINT', 'SIGKILL'])('after %s', async (signal) => {
    const site = await withCommand(true);
    const running = site.start('vitest run');
    await vi.waitFor(() => site.read('loading'), { timeout: 60_000 });
    expect(processesWith(site.home).some(({ command }) => /chrom/.test(command))).toBe(true);
    const { code } = await running.interrupt(signal);
    await allGone(site);
    if (signal === 'SIGINT') expect([code, site.read('torn-down')]).toEqual([130, 'yes']);
  });
});
