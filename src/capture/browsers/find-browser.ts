import { existsSync } from 'node:fs';
import path from 'node:path';
import type { LaunchOptions } from 'playwright';
import { outputFolder } from '../../config/output-folder.js';
import type { ResolvedConfig } from '../../config/types.js';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import type { BrowserName } from '../../model/viewport.js';
import { unpackEmbeddedChromium } from './embedded-chromium.js';
import { browserType } from './playwright.js';

type Candidate = Pick<LaunchOptions, 'executablePath' | 'channel' | 'env'>;

const SYSTEM_NAMES = ['chromium', 'chromium-browser', 'google-chrome-stable', 'google-chrome'];

/** Starts the first browser that works: the named one, Playwright's own, the embedded one, the system's. */
export async function startFirstBrowser<Started>(
  name: BrowserName,
  config: ResolvedConfig,
  startOnce: (candidate: Candidate) => Promise<Started>,
): Promise<Started> {
  // Now and then, Chromium crashes as it starts.
  const start = (candidate: Candidate): Promise<Started> =>
    startOnce(candidate).catch((error: unknown) =>
      /has been closed/.test(reasonOf(error)) ? startOnce(candidate) : Promise.reject(error as Error),
    );
  const named = namedBrowser(name, config);
  if (named) {
    return start(named.candidate).catch((error: unknown) => {
      throw new RouteproofError(
        `Could not start the ${name} browser that ${named.by} names (${named.candidate.executablePath ?? named.candidate.channel}): ` +
          `${reasonOf(error)}\nCorrect it, or remove it and run: npx playwright install ${name}`,
      );
    });
  }
  const problems: string[] = [];
  for await (const candidate of candidates(name, config)) {
    try {
      return await start(candidate);
    } catch (error) {
      if (!/doesn't exist|is not found/.test(messageOf(error)))
        problems.push(`\n${candidate.executablePath ?? name}: ${reasonOf(error)}`);
    }
  }
  throw new RouteproofError(
    `No working ${name} browser was found. Install one with: npx playwright install --with-deps ${name}${problems.join('')}`,
  );
}

function namedBrowser(
  name: BrowserName,
  { launchOptions, browsers }: ResolvedConfig,
): { by: string; candidate: Candidate } | undefined {
  const { executablePath, channel } = launchOptions ?? {};
  const channelIsFor = channel?.includes('firefox') ? 'firefox' : 'chromium';
  if (name === (channel ? channelIsFor : browsers[0]) && (executablePath || channel)) {
    return { by: 'launchOptions', candidate: { executablePath, channel } };
  }
  const fromEnvironment = name === 'chromium' && process.env.ROUTEPROOF_BROWSER;
  return fromEnvironment
    ? { by: 'ROUTEPROOF_BROWSER', candidate: { executablePath: fromEnvironment } }
    : undefined;
}

async function* candidates(name: BrowserName, { homeFolder }: ResolvedConfig): AsyncGenerator<Candidate> {
  // A start of Playwright's own that fails for want of a browser leaves two temporary folders behind.
  const isOwnFirst = name !== 'chromium' || seemsInstalled();
  if (isOwnFirst) yield {};
  if (name !== 'chromium') return;
  const embedded = await unpackEmbeddedChromium(outputFolder(homeFolder));
  if (embedded) {
    const executablePath = path.join(embedded, 'chromium');
    // This build looks for fonts in a folder of its own unless it is told of the system's.
    const env = { FONTCONFIG_PATH: '/etc/fonts', ...process.env };
    yield { executablePath, env };
    yield { executablePath, env: { ...env, LD_LIBRARY_PATH: path.join(embedded, 'lib') } };
  }
  const folders = (process.env.PATH ?? '').split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  const onPath = SYSTEM_NAMES.flatMap((file) => folders.map((folder) => path.join(folder, file))).find(
    (file) => existsSync(file),
  );
  if (onPath) yield { executablePath: onPath };
  yield { channel: 'chrome' };
  yield { channel: 'msedge' };
  if (!isOwnFirst) yield {};
}

/** Whether Playwright has its Chromium, or the headless shell that it may install alone. */
function seemsInstalled(): boolean {
  const [, installs, revision] =
    /^(.*)chromium-(\d+)[/\\]/.exec(browserType('chromium').executablePath()) ?? [];
  return (
    installs === undefined ||
    ['chromium', 'chromium_headless_shell'].some((kind) => existsSync(`${installs}${kind}-${revision}`))
  );
}

/** The line that matters out of the screenful that a failed launch gives. */
function reasonOf(error: unknown): string {
  const message = String((error as Error).message);
  return (
    /error while loading shared libraries.*/.exec(message)?.[0] ??
    messageOf(error).replace(/^\S+: |\n[^]*/g, '')
  );
}
