// Where the browser comes from on a machine that has none. Each download is from a host that the test starts.
import fs from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { findBrowser } from '../../scripts/find-browser.mjs';
import { playwrightHost, registryWith } from '../support/download-hosts.js';
import { folderWith } from '../support/folders.js';
import { configOf, project, RECOLOURED } from '../support/project.js';
import { page } from '../support/server.js';
import { shellIn } from './installed.js';

const OLD = ['@sparticuz/chromium', '143.0.4'];
// Playwright finds these two whatever PATH is.
const canBeBare =
  process.platform === 'linux' &&
  process.arch === 'x64' &&
  !['/opt/google/chrome', '/opt/microsoft/msedge'].some(fs.existsSync);

/** The variables of a machine with no browser and empty caches. */
const bareMachine = (downloads, registry) => ({
  PATH: folderWith(),
  XDG_CACHE_HOME: folderWith(),
  ROUTEPROOF_BROWSER: '',
  PLAYWRIGHT_BROWSERS_PATH: folderWith(),
  PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD: '',
  PLAYWRIGHT_DOWNLOAD_HOST: downloads.url,
  npm_config_registry: registry.url,
  npm_config_cache: folderWith(),
});
const oneRoute = () => project({ 'routeproof.config.ts': configOf("routes: ['/about.html']") });

describe.runIf(canBeBare)('on a machine with no browser', () => {
  let registry;
  beforeAll(async () => {
    const folder = folderWith();
    await shellIn(folder)(`npm pack --prefer-offline ${OLD.join('@')}`);
    registry = await registryWith(...OLD, fs.readFileSync(path.join(folder, fs.readdirSync(folder)[0])));
  });

  test("a run downloads Playwright's once, and so does routeproof install", async () => {
    const downloads = await playwrightHost(await findBrowser());
    const [site, env] = [oneRoute(), bareMachine(downloads, registry)];
    const { output, stdout } = await site.passes('vitest run', { env });
    expect(output).toMatch(/Playwright's is downloaded[^]*100%/);
    expect(stdout).not.toContain('100%');
    const asked = downloads.requests.length;
    site.write(RECOLOURED);
    expect((await site.fails('vitest run', { env })).output).toContain('#4e73df → #3b82f6');
    expect(downloads.requests).toHaveLength(asked);

    const other = bareMachine(downloads, registry);
    expect((await site.passes('routeproof install', { env: other })).stdout).toContain('is installed');
    expect(fs.readdirSync(other.PLAYWRIGHT_BROWSERS_PATH).join()).toContain('chromium_headless_shell');
    expect((await site.fails('routeproof install chrome', { env })).output).toContain(
      '"chrome" is no browser',
    );
  });

  test('Chromium 143 is the last resort, and its baselines then pass where there is a current browser', async () => {
    const [site, env] = [oneRoute(), bareMachine(await playwrightHost(), registry)];
    expect((await site.passes('vitest run', { env })).output).toContain('No current browser could be had');

    const withBrowser = { ...bareMachine(await playwrightHost(), registry), PATH: process.env.PATH };
    const { output } = await site.passes('vitest run', { env: withBrowser });
    expect(output.split('To move on to a current browser, delete __baselines__/linux')).toHaveLength(2);
    expect((await site.passes('routeproof doctor', { env: withBrowser })).stdout).toContain('chromium 143.');

    site.remove('__baselines__/linux');
    expect((await site.passes('vitest run', { env: withBrowser })).output).not.toContain('Chromium 143');
    expect((await site.passes('routeproof doctor', { env: withBrowser })).stdout).not.toContain(
      'chromium 143.',
    );
  });

  test('other bytes than the published ones are refused', async () => {
    const folder = folderWith({ 'package.json': JSON.stringify({ name: OLD[0], version: OLD[1] }) });
    const { stdout } = await shellIn(folder)('npm pack --silent');
    const forged = await registryWith(...OLD, fs.readFileSync(path.join(folder, stdout.trim())));
    const env = bareMachine(await playwrightHost(), forged);
    const { output } = await oneRoute().fails('vitest run', { env });
    expect(output).toMatch(/No working chromium browser[^]*could not download[^]*other bytes/);
    expect(fs.readdirSync(env.XDG_CACHE_HOME)).not.toContain('routeproof');
  });

  test('with no fonts either, text is drawn in Open Sans, or the browser is refused', async () => {
    const site = project({
      'empty/fonts.conf': '<?xml version="1.0"?><fontconfig></fontconfig>',
      'routeproof.config.ts': configOf("routes: ['/']"),
    });
    const env = {
      ...bareMachine(await playwrightHost(await findBrowser()), registry),
      FONTCONFIG_PATH: `${site.home}/empty`,
    };
    expect((await site.passes('vitest run', { env })).output).toContain('This machine has no fonts');
    site.write({ 'site/index.html': page('<h1>Away</h1>') });
    await site.fails('vitest run', { env });
    expect(site.results().diffs[0].diffPercentage).toBeGreaterThan(0);

    site.write({ 'routeproof.config.ts': configOf('launchOptions: { env: process.env }') });
    expect((await site.fails('routeproof doctor', { env })).stdout).toMatch(/✗ browser.*no fonts.*Install/);
  });
});
