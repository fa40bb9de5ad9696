// Remembers a browser's fingerprint while nothing that goes into it has changed, so that a run in which
// every pass is reused starts no browser. Only on Linux is it known where all of that lies.
import { readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir, hostname, release } from 'node:os';
import path from 'node:path';
import type { Browser } from 'playwright';
import { createOutputFolder, outputFolder } from '../../config/output-folder.js';
import type { ResolvedConfig } from '../../config/types.js';
import type { BrowserName } from '../../model/viewport.js';
import { writeAtomically } from '../../system/files.js';
import { sha256 } from '../../system/hash.js';
import { version } from '../../system/own-package.js';
import { browserFiles, type Candidate } from './candidates.js';
import type { Renderer } from './fingerprint.js';
import { needsChromium143 } from './old-baselines.js';

/** A smaller file is a script that starts the browser, and stays the same when that is upgraded. */
const SMALLEST_BROWSER = 20_000_000;
const SYSTEM_FONTS = ['/etc/fonts', '/usr/share/fonts', '/usr/local/share/fonts'];
const USER_FONTS = ['.fonts', '.fonts.conf', '.local/share/fonts', '.config/fontconfig'];

interface KnownRenderer {
  renderer: Renderer;
  /** Missing for Playwright's own, which its version decides. */
  executablePath?: string;
  /** The program that `executablePath` starts, if that is a script. */
  program?: string;
  key?: string;
}

export function recallRenderer(name: BrowserName, config: ResolvedConfig): Renderer | undefined {
  try {
    const { key, ...known } = JSON.parse(readFileSync(fileOf(name, config), 'utf8')) as KnownRenderer;
    return mayRemember(config) && key === keyOf(known, config) ? known.renderer : undefined;
  } catch {
    return undefined;
  }
}

export async function rememberRenderer(
  name: BrowserName,
  config: ResolvedConfig,
  { renderer, browser, candidate }: { renderer: Renderer; browser: Browser; candidate?: Candidate },
): Promise<void> {
  // A channel's name is no file, so nothing would tell of an upgrade.
  if (!candidate || candidate.channel || !mayRemember(config)) return;
  try {
    const { executablePath } = candidate;
    const isScript = executablePath !== undefined && statSync(executablePath).size < SMALLEST_BROWSER;
    const known = { renderer, executablePath, program: isScript ? await programOf(browser) : undefined };
    const key = keyOf(known, config);
    createOutputFolder(config.homeFolder);
    await writeAtomically(fileOf(name, config), JSON.stringify({ ...known, key }));
  } catch {
    // The next run takes the fingerprint again.
  }
}

function fileOf(name: BrowserName, { homeFolder }: ResolvedConfig): string {
  return path.join(outputFolder(homeFolder), 'cache', `renderer-${name}.json`);
}

function mayRemember({ cache, connect, launchOptions }: ResolvedConfig): boolean {
  const { FONTCONFIG_FILE, FONTCONFIG_PATH = '/etc/fonts' } = process.env;
  const hasOwnFonts = FONTCONFIG_FILE || FONTCONFIG_PATH !== '/etc/fonts' || launchOptions?.env;
  return cache && !connect && process.platform === 'linux' && !hasOwnFonts;
}

/** Throws for a program that the system's packages do not upgrade in its place, such as a snap's. */
async function programOf(browser: Browser): Promise<string> {
  const session = await browser.newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo').finally(() => session.detach());
  const program = readlinkSync(`/proc/${processInfo.find(({ type }) => type === 'browser')?.id}/exe`);
  if (/^\/(usr\/lib|opt)/.test(program)) return program;
  throw new Error(`An upgrade may leave ${program} as it is.`);
}

function keyOf(known: KnownRenderer, config: ResolvedConfig): string {
  const { PLAYWRIGHT_BROWSERS_PATH, XDG_CACHE_HOME } = process.env;
  // What decides which browser a run starts.
  const choice = [config.launchOptions, browserFiles(), needsChromium143(config)];
  const installs =
    PLAYWRIGHT_BROWSERS_PATH ?? path.join(XDG_CACHE_HOME || path.join(homedir(), '.cache'), 'ms-playwright');
  const files = [
    known.executablePath,
    known.program,
    installs,
    createRequire(import.meta.url).resolve('playwright'),
    '/etc/ld.so.cache',
  ];
  const fonts = [...SYSTEM_FONTS, ...USER_FONTS.map((place) => path.join(homedir(), place))].flatMap(
    withAllBelow,
  );
  const changed = [...files, ...fonts].map(
    (file) => file && statSync(file, { throwIfNoEntry: false })?.ctimeMs,
  );
  const variables = Object.entries(process.env).filter(([key]) =>
    /^(ROUTEPROOF_BROWSER$|PLAYWRIGHT_|FREETYPE_|FC_|XDG_(DATA|CONFIG)|LD_|LANG|LC_)/.test(key),
  );
  return sha256(JSON.stringify([known, version, hostname(), release(), choice, changed, variables.sort()]));
}

function withAllBelow(place: string): string[] {
  const isFolder = statSync(place, { throwIfNoEntry: false })?.isDirectory();
  return [
    place,
    ...(isFolder
      ? readdirSync(place, { recursive: true, encoding: 'utf8' }).map((name) => path.join(place, name))
      : []),
  ];
}
