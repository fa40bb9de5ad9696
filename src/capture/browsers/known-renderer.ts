// Remembers a browser's fingerprint while nothing that goes into it has changed, so that a run in which
// every pass is reused starts no browser. Only on Linux is it known where all of that lies.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir, hostname, release } from 'node:os';
import path from 'node:path';
import { createOutputFolder, outputFolder } from '../../config/output-folder.js';
import type { ResolvedConfig } from '../../config/types.js';
import type { BrowserName } from '../../model/viewport.js';
import { writeAtomically } from '../../system/files.js';
import { sha256 } from '../../system/hash.js';
import { version } from '../../system/own-package.js';
import type { Renderer } from './fingerprint.js';

/** A smaller file is a script that starts the browser, and stays the same when that is upgraded. */
const SMALLEST_BROWSER = 20_000_000;
const SYSTEM_FONTS = ['/etc/fonts', '/usr/share/fonts', '/usr/local/share/fonts'];
const USER_FONTS = ['.fonts', '.fonts.conf', '.local/share/fonts', '.config/fontconfig'];

interface KnownRenderer {
  renderer: Renderer;
  /** Missing for Playwright's own, which its version decides. A channel's name is no file, and is not remembered. */
  executablePath?: string;
  key?: string;
}

export function recallRenderer(name: BrowserName, config: ResolvedConfig): Renderer | undefined {
  try {
    const { key, ...known } = JSON.parse(readFileSync(fileOf(name, config), 'utf8')) as KnownRenderer;
    return key !== undefined && key === keyOf(known, config) ? known.renderer : undefined;
  } catch {
    return undefined;
  }
}

export async function rememberRenderer(
  name: BrowserName,
  config: ResolvedConfig,
  known: KnownRenderer,
): Promise<void> {
  try {
    const key = keyOf(known, config);
    if (!key) return;
    createOutputFolder(config.homeFolder);
    await writeAtomically(fileOf(name, config), JSON.stringify({ ...known, key }));
  } catch {
    // The next run takes the fingerprint again.
  }
}

function fileOf(name: BrowserName, { homeFolder }: ResolvedConfig): string {
  return path.join(outputFolder(homeFolder), 'cache', `renderer-${name}.json`);
}

/** Gives nothing where a change could go unseen. */
function keyOf(known: KnownRenderer, { cache, connect, launchOptions }: ResolvedConfig): string | undefined {
  const {
    FONTCONFIG_FILE,
    FONTCONFIG_PATH = '/etc/fonts',
    PLAYWRIGHT_BROWSERS_PATH,
    XDG_CACHE_HOME,
  } = process.env;
  const hasOwnFonts = FONTCONFIG_FILE || FONTCONFIG_PATH !== '/etc/fonts' || launchOptions?.env;
  if (!cache || connect || process.platform !== 'linux' || hasOwnFonts) return undefined;
  if (known.executablePath && statSync(known.executablePath).size < SMALLEST_BROWSER) return undefined;
  const installs =
    PLAYWRIGHT_BROWSERS_PATH ?? path.join(XDG_CACHE_HOME || path.join(homedir(), '.cache'), 'ms-playwright');
  const files = [
    known.executablePath,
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
  return sha256(
    JSON.stringify([known, version, hostname(), release(), launchOptions, changed, variables.sort()]),
  );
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
