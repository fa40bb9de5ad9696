// One folder in which Routeproof and Playwright Test check the same pages with the same browser binary.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { findBrowser } from '../../scripts/find-browser.mjs';
import { ROOT } from './sites.mjs';

const browser = await findBrowser();
if (!browser) throw new Error('The benchmarks need Chromium. Run "npx playwright install chromium".');
export const browserPath = () => browser;

const VITEST = 'node_modules/vitest/vitest.mjs';
const routeproofEnv = (cache) => ({
  // `ROUTEPROOF_CACHE=0` would turn the other short cuts off too.
  BENCH_CACHE: cache ? 'on' : 'off',
  ROUTEPROOF_CACHE: '1',
  ROUTEPROOF_BROWSER: browser,
});

const VITEST_CONFIG = `import { routeproof } from 'routeproof/vitest';
export default { plugins: [process.env.BENCH_CACHE === 'off' ? routeproof({ cache: false }) : routeproof()] };`;

const PLAYWRIGHT_SPEC = `
import { expect, test } from '@playwright/test';
import cases from './cases.json' with { type: 'json' };
for (const { path, width } of cases) {
  test(path + ' ' + width, async ({ page }) => {
    await page.setViewportSize({ width, height: 720 });
    await page.goto(path);
    await expect(page).toHaveScreenshot({ fullPage: true });
  });
}`;

export class BenchProject {
  home = fs.mkdtempSync(path.join(tmpdir(), 'routeproof-bench-'));
  site = path.join(this.home, 'site');

  constructor() {
    process.on('exit', () => fs.rmSync(this.home, { recursive: true, force: true }));
    fs.mkdirSync(path.join(this.home, 'node_modules'));
    fs.symlinkSync(ROOT, path.join(this.home, 'node_modules/routeproof'));
    for (const name of ['vitest', 'vite', 'preact', '@playwright'])
      fs.symlinkSync(path.join(ROOT, 'node_modules', name), path.join(this.home, 'node_modules', name));
    this.write('package.json', '{ "type": "module" }');
    this.write('vitest.config.ts', VITEST_CONFIG);
    this.write('playwright/pages.pw.js', PLAYWRIGHT_SPEC);
  }

  write(name, text) {
    fs.mkdirSync(path.dirname(path.join(this.home, name)), { recursive: true });
    fs.writeFileSync(path.join(this.home, name), text);
  }

  read(name) {
    return fs.readFileSync(path.join(this.home, name), 'utf8');
  }

  /** `routes` are `{path, viewport: [widths]}`. */
  setRoutes(routes, extra = '', site = "serve: { dir: 'site' }") {
    this.write(
      'routeproof.config.ts',
      `export default { ${site}, thirdParty: 'block', routes: ${JSON.stringify(routes)}, ${extra} };`,
    );
    this.write(
      'playwright/cases.json',
      JSON.stringify(routes.flatMap((route) => route.viewport.map((width) => ({ path: route.path, width })))),
    );
  }

  /** Removes the screenshots that both tools have recorded. */
  forget() {
    for (const name of ['__baselines__', '.routeproof', 'playwright/pages.pw.js-snapshots'])
      fs.rmSync(path.join(this.home, name), { recursive: true, force: true });
  }

  start(args, env = {}) {
    const child = spawn(process.execPath, args, {
      cwd: this.home,
      env: { ...process.env, CI: '', ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const running = { child, output: '' };
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (running.output += text));
    return running;
  }

  /** The whole process, from start to exit. */
  async time(args, env) {
    const start = performance.now();
    const running = this.start(args, env);
    const [code] = await once(running.child, 'close');
    return { seconds: (performance.now() - start) / 1000, code, output: running.output };
  }

  /** Starts Vitest's watch mode. `nextRun` gives the results when it has printed a run's verdicts. */
  watch() {
    const running = this.start([VITEST, 'watch'], routeproofEnv(true));
    const nextRun = async () => {
      while (!/(Waiting|Watching) for file changes/.test(running.output)) {
        if (running.child.exitCode !== null) throw new Error(running.output);
        await sleep(10);
      }
      running.output = '';
      return JSON.parse(this.read('.routeproof/results.json'));
    };
    return { nextRun, stop: () => (running.child.kill('SIGINT'), once(running.child, 'close')) };
  }

  async routeproof({ cache = false, args = [], env } = {}) {
    fs.rmSync(path.join(this.home, '.routeproof/results.json'), { force: true });
    const run = await this.time([VITEST, 'run', ...args], { ...routeproofEnv(cache), ...env });
    if (!fs.existsSync(path.join(this.home, '.routeproof/results.json'))) throw new Error(run.output);
    return { ...run, ...JSON.parse(this.read('.routeproof/results.json')) };
  }

  /** With its default comparison. The server is already up and third parties fail at once, both to its advantage. */
  async playwright(baseURL, { workers, args = [] }) {
    const launchOptions = {
      executablePath: browserPath(),
      args: ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1', '--no-proxy-server'],
    };
    const config = {
      testDir: 'playwright',
      testMatch: '*.pw.js',
      fullyParallel: true,
      workers,
      reporter: [
        ['json', { outputFile: 'playwright.json' }],
        ['html', { open: 'never' }],
      ],
      use: { baseURL, launchOptions },
    };
    this.write('playwright.config.js', `export default ${JSON.stringify(config)};`);
    const run = await this.time(['node_modules/@playwright/test/cli.js', 'test', ...args]);
    const specs = JSON.parse(this.read('playwright.json')).suites.flatMap((suite) => suite.specs);
    if (specs.length === 0) throw new Error(run.output);
    return { ...run, failed: specs.filter(({ ok }) => !ok).map(({ title }) => title) };
  }
}
