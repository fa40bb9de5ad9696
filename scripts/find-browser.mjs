// For the tests and benchmarks that start a browser of their own.
import { existsSync } from 'node:fs';
import path from 'node:path';

const NAMES = [
  'chromium-headless-shell',
  'chromium',
  'chromium-browser',
  'google-chrome-stable',
  'google-chrome',
];
const CHROME_ON_MACOS = '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome';

/** The file of a current Chromium on this machine, if there is one. */
export async function findBrowser() {
  const { chromium } = await import('playwright');
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => path.join(folder, name)));
  const files = [process.env.ROUTEPROOF_BROWSER, chromium.executablePath(), ...onPath, CHROME_ON_MACOS];
  return files.find((file) => file && existsSync(file));
}
