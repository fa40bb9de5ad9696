// The browsers that a run may start, in the order in which they are tried. docs/config.md lists that order.
import { existsSync } from 'node:fs';
import path from 'node:path';
import type { LaunchOptions } from 'playwright';
import type { ResolvedConfig } from '../../config/types.js';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import { logger } from '../../messages/logger.js';
import { ROUTEPROOF } from '../../messages/own-command.js';
import type { BrowserName } from '../../model/viewport.js';
import { shownPath } from '../../system/files.js';
import { canRunChromium143, chromium143Folder } from './chromium-143.js';
import { downloadBrowsers } from './download-browser.js';
import { needsChromium143 } from './old-baselines.js';
import { browserType } from './playwright.js';

/** With neither a path nor a channel, it is Playwright's own. */
export type Candidate = Pick<LaunchOptions, 'executablePath' | 'channel' | 'env'>;

/** The headless shell comes first: it is the quickest, and is what Playwright's own install runs. */
const ON_PATH = [
  'chromium-headless-shell',
  'chrome-headless-shell',
  'chromium',
  'chromium-browser',
  'google-chrome-stable',
  'google-chrome',
  'microsoft-edge-stable',
  'microsoft-edge',
];
const CHROMIUM_ON_MACOS = '/Applications/Chromium.app/Contents/MacOS/Chromium';

/** The browser that the user has named. No other is tried in its place. */
export function namedBrowser(
  name: BrowserName,
  { launchOptions, browsers }: ResolvedConfig,
): { by: string; candidate: Candidate } | undefined {
  const { executablePath, channel } = launchOptions ?? {};
  const channelIsFor = channel?.includes('firefox') ? 'firefox' : 'chromium';
  if (name === (channel ? channelIsFor : browsers[0]) && (executablePath || channel))
    return { by: 'launchOptions', candidate: { executablePath, channel } };
  const fromEnvironment = name === 'chromium' && process.env.ROUTEPROOF_BROWSER;
  return fromEnvironment
    ? { by: 'ROUTEPROOF_BROWSER', candidate: { executablePath: fromEnvironment } }
    : undefined;
}

/** A later one is fetched only once all before it have failed. `onProblem` hears why one could not be fetched. */
export async function* candidatesFor(
  name: BrowserName,
  config: ResolvedConfig,
  onProblem: (problem: string) => void,
): AsyncGenerator<Candidate> {
  if (name === 'chromium' && needsChromium143(config)) return yield* forOldBaselines(config);
  // A start of Playwright's own that fails for want of a browser leaves two temporary folders behind.
  const isInstalled = isInstalledByPlaywright(name);
  if (isInstalled) yield {};
  if (name === 'chromium') yield* onThisMachine();
  try {
    if (!isInstalled) yield* downloaded(name);
  } catch (error) {
    onProblem(messageOf(error));
  }
  try {
    if (name === 'chromium' && canRunChromium143()) yield* lastResort(config);
  } catch (error) {
    onProblem(messageOf(error));
  }
}

/** The files of the Chromium-based browsers that the machine has. */
export function browserFiles(): string[] {
  const folders = (process.env.PATH ?? '').split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  const onPath = ON_PATH.map((file) =>
    folders.map((folder) => path.join(folder, file)).find((one) => existsSync(one)),
  );
  return [...onPath, CHROMIUM_ON_MACOS].filter(
    (file): file is string => file !== undefined && existsSync(file),
  );
}

function onThisMachine(): Candidate[] {
  return [
    ...browserFiles().map((executablePath) => ({ executablePath })),
    { channel: 'chrome' },
    { channel: 'msedge' },
  ];
}

async function* downloaded(name: BrowserName): AsyncGenerator<Candidate> {
  if (!/^(|0|false)$/.test(process.env.PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD ?? '')) return;
  logger.info(`No working ${name} was found on this machine, so Playwright's is downloaded, once.`);
  await downloadBrowsers([name]);
  yield {};
}

async function* forOldBaselines(config: ResolvedConfig): AsyncGenerator<Candidate> {
  const moveOn = `To move on to a current browser, delete ${shownPath(path.join(config.baselineDir, 'linux'))} while the site is as it should be, and record the baselines anew.`;
  const candidates = await chromium143(config).catch((error: unknown) => {
    throw new RouteproofError(
      `The baselines were made with the Chromium 143 that came with Routeproof 1.1 and earlier. ${messageOf(error)}`,
      { remedy: moveOn },
    );
  });
  sayOnce(
    config,
    `This run uses the Chromium 143 that came with Routeproof 1.1 and earlier, since the baselines were made with it. That browser is old, and some sites no longer work in it. ${moveOn}`,
  );
  yield* candidates;
}

async function* lastResort(config: ResolvedConfig): AsyncGenerator<Candidate> {
  const candidates = await chromium143(config);
  sayOnce(
    config,
    `No current browser could be had, so this run uses a third party's build of Chromium 143. That browser is old, and some sites no longer work in it. Install Chrome or Chromium, or run "${ROUTEPROOF} install --with-deps".`,
  );
  yield* candidates;
}

async function chromium143({ homeFolder }: ResolvedConfig): Promise<Candidate[]> {
  const folder = await chromium143Folder(homeFolder);
  const executablePath = path.join(folder, 'chromium');
  // This build looks for fonts in a folder of its own unless it is told of the system's.
  const env = { FONTCONFIG_PATH: '/etc/fonts', ...process.env };
  return [
    { executablePath, env },
    { executablePath, env: { ...env, LD_LIBRARY_PATH: path.join(folder, 'lib') } },
  ];
}

const told = new Set<string>();

/** A run may start several browsers. */
function sayOnce({ homeFolder }: ResolvedConfig, message: string): void {
  if (!told.has(homeFolder)) logger.warn(message);
  told.add(homeFolder);
}

/** For Chromium, Playwright may have installed the headless shell alone. */
function isInstalledByPlaywright(name: BrowserName): boolean {
  const file = browserType(name).executablePath();
  const [, installs, revision] = /^(.*)chromium-(\d+)[/\\]/.exec(file) ?? [];
  return (
    existsSync(file) ||
    (installs !== undefined && existsSync(`${installs}chromium_headless_shell-${revision}`))
  );
}
