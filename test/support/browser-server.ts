import fs from 'node:fs';
import { findBrowser } from '../../scripts/find-browser.mjs';
import { ROOT } from './folders.js';
import { project } from './project.js';

/** A real `playwright run-server` for `connect`, with this machine's Chromium. Linux x64 only. */
export async function startBrowserServer() {
  const site = project({}, { base: {} });
  // The server looks for its browser where Playwright would have installed it.
  const env = { PLAYWRIGHT_BROWSERS_PATH: `${site.home}/browsers` };
  const { browsers } = JSON.parse(
    fs.readFileSync(`${ROOT}/node_modules/playwright-core/browsers.json`, 'utf8'),
  );
  const { revision } = browsers.find(({ name }) => name === 'chromium-headless-shell');
  const installed = `${env.PLAYWRIGHT_BROWSERS_PATH}/chromium_headless_shell-${revision}/chrome-headless-shell-linux64`;
  fs.mkdirSync(installed, { recursive: true });
  fs.symlinkSync(await findBrowser(), `${installed}/chrome-headless-shell`);
  const server = site.start('node node_modules/playwright/cli.js run-server --host 127.0.0.1 --port 0', {
    env,
  });
  // A signal that it can catch is lost if it comes just as the server lets go of its last browser.
  const close = () => server.interrupt('SIGKILL');
  await server.sees(/ws:\S+\s/).catch(async (error) => {
    await close();
    throw error;
  });
  return { url: /ws:\S+/.exec(server.output)[0], close };
}
