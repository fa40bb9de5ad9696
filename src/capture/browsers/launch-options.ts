import { accessSync, constants, statfsSync } from 'node:fs';
import type { LaunchOptions } from 'playwright';
import type { BrowserName } from '../../model/viewport.js';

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

/** Chromium reads only the last of each list flag, so these repeat what Playwright puts in its own. */
const LISTS = {
  '--blink-settings': [
    ...['primaryHoverType=2', 'availableHoverTypes=2', 'primaryPointerType=4', 'availablePointerTypes=4'],
    // Paints what lies beyond the viewport, so that a picture of it needs no resize.
    'mainFrameClipsContent=false',
    // Animated images stay at their first frame.
    'imageAnimationPolicy=2',
  ],
  '--disable-features': [
    ...['AvoidUnnecessaryBeforeUnloadCheckSync', 'DestroyProfileOnBrowserClose', 'HttpsUpgrades'],
    ...['HttpsFirstBalancedModeAutoEnable', 'LensOverlay', 'MediaRouter', 'PaintHolding', 'Translate'],
    ...['ThirdPartyStoragePartitioning', 'AvoidCorsURLLoaderRestartOnRedirect', 'OptimizationHints'],
    ...['NetworkTimeServiceQuerying', 'AimEnabled', 'PreconnectToSearch'],
    // Keeps a tab's frame and compositor from one page to the next.
    'RenderDocument',
  ],
};

/** Room for the tiles and the bitmap of several pictures of the largest size. */
const ENOUGH_SHARED_MEMORY = 6 * 2 ** 30;

/** The user's launch options on top of ours. */
export function launchOptionsFor(name: BrowserName, user: LaunchOptions = {}): LaunchOptions {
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
  const args = user.args ?? [];
  const lists = Object.entries(LISTS).map(([flag, ours]) => {
    const theirs = args.filter((arg) => arg.startsWith(`${flag}=`)).map((arg) => arg.slice(flag.length + 1));
    return `${flag}=${[...ours, ...theirs].join(',')}`;
  });
  const { ignoreDefaultArgs: ignored = false } = user;
  return {
    ...options,
    args: [...FLAGS, ...args, ...lists],
    ignoreDefaultArgs:
      ignored !== true && hasSharedMemory() ? [...(ignored || []), '--disable-dev-shm-usage'] : ignored,
  };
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
