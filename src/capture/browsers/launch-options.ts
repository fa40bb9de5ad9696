import { accessSync, constants, statfsSync } from 'node:fs';
import type { LaunchOptions } from 'playwright';
import type { BrowserName } from '../../model/viewport.js';
import { defaultArgsOf } from './playwright-args.js';
import { browserType } from './playwright.js';

const FLAGS = [
  // These make the same page give the same bytes.
  '--disable-gpu',
  '--disable-partial-raster',
  '--disable-checker-imaging',
  '--disable-lcd-text',
  '--font-render-hinting=none',
  '--disable-smooth-scrolling',
  // Otherwise the compositor now and then still draws an animation that the page has finished.
  '--disable-threaded-animation',
];

/** Chromium reads only the last of each list flag, so Playwright's items, these and the user's are joined. */
const LISTS = {
  '--blink-settings': [
    // A mouse, whatever the machine has.
    ...['primaryHoverType=2', 'availableHoverTypes=2', 'primaryPointerType=4', 'availablePointerTypes=4'],
    // Paints what lies beyond the viewport, so that a screenshot of it needs no resize.
    'mainFrameClipsContent=false',
    // Animated images stay at their first frame.
    'imageAnimationPolicy=2',
  ],
  '--enable-features': [],
  '--disable-features': [
    // Pages must load the same way under every version of Playwright, and each lists only some of these.
    ...['AvoidUnnecessaryBeforeUnloadCheckSync', 'DestroyProfileOnBrowserClose', 'HttpsUpgrades'],
    ...['HttpsFirstBalancedModeAutoEnable', 'LensOverlay', 'MediaRouter', 'PaintHolding', 'Translate'],
    ...['ThirdPartyStoragePartitioning', 'AvoidCorsURLLoaderRestartOnRedirect', 'OptimizationHints'],
    ...['NetworkTimeServiceQuerying', 'AimEnabled', 'PreconnectToSearch'],
    // Keeps a tab's frame and compositor from one page to the next.
    'RenderDocument',
    // The full browser draws parts of its window as web pages, and would start their renderers for each context.
    ...['WebUIOmniboxPopup', 'WebUIOmniboxAimPopup', 'WebUIOmniboxFullPopup', 'WebUIReloadButton'],
    ...['InitialWebUI', 'PreloadTopChromeWebUI'],
  ],
};

/** Room for the tiles and the bitmap of several screenshots of the largest size. */
const ENOUGH_SHARED_MEMORY = 6 * 2 ** 30;

/** The user's launch options on top of ours. */
export async function launchOptionsFor(name: BrowserName, user: LaunchOptions = {}): Promise<LaunchOptions> {
  // The session closes browsers itself, after the plugins' teardown.
  const options = {
    ...user,
    executablePath: undefined,
    channel: undefined,
    handleSIGINT: false,
    handleSIGTERM: false,
    handleSIGHUP: false,
  };
  if (name === 'firefox')
    return { ...options, firefoxUserPrefs: { 'image.animation_mode': 'none', ...user.firefoxUserPrefs } };
  if (name !== 'chromium') return options;
  const { args = [], ignoreDefaultArgs: ignored = false } = user;
  const defaults = ignored === true ? [] : await defaultArgsOf(browserType(name));
  const kept = defaults.filter((arg) => !(Array.isArray(ignored) && ignored.includes(arg)));
  const lists = Object.entries(LISTS).flatMap(([flag, ours]) => {
    const added = [...ours, ...itemsOf(flag, args)];
    return added.length > 0
      ? `${flag}=${[...itemsOf(flag, kept).filter((item) => !added.includes(item)), ...added].join(',')}`
      : [];
  });
  return {
    ...options,
    args: [...FLAGS, ...args, ...lists],
    ignoreDefaultArgs:
      ignored !== true && hasSharedMemory() ? [...(ignored || []), '--disable-dev-shm-usage'] : ignored,
  };
}

function itemsOf(flag: string, args: string[]): string[] {
  return args
    .filter((arg) => arg.startsWith(`${flag}=`))
    .flatMap((arg) => arg.slice(flag.length + 1).split(','));
}

/** Playwright has Chromium keep its bitmaps in files on disk, since a container's `/dev/shm` is often tiny. Memory is quicker. */
function hasSharedMemory(): boolean {
  try {
    accessSync('/dev/shm', constants.W_OK);
    const { bavail, bsize } = statfsSync('/dev/shm');
    return bavail * bsize >= ENOUGH_SHARED_MEMORY;
  } catch {
    return false;
  }
}
