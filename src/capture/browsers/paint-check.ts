// Chromium paints below the first screen because of a setting that it does not promise to keep. Without the setting,
// a screenshot has its full size and is blank down there, and two blank parts are always equal.
import type { Browser, CDPSession } from 'playwright';
import { RouteproofError } from '../../messages/errors.js';
import { ROUTEPROOF } from '../../messages/own-command.js';
import { unlessCrashed, unlessLost } from './crashes.js';

const VIEWPORT = { width: 40, height: 40 };
/** Chromium prepares 4,000 px around the viewport in any case. */
const HEIGHT = 5000;
const PAGE =
  `<!doctype html><body style="margin:0;height:${HEIGHT}px">` +
  `<div style="position:absolute;top:${HEIGHT - 20}px;width:20px;height:20px;background:#0f0"></div>`;

const checks = new WeakMap<Browser, Promise<boolean>>();

/**
 * Whether a Chromium paints below the first screen with no resize. If it does not, `captureBeyondViewport` is known
 * to work, since otherwise this throws. Each browser is checked once. Only a tuned one has had our flags.
 */
export function paintsWithoutResize(browser: Browser, isTuned: boolean): Promise<boolean> {
  let checking = checks.get(browser);
  if (!checking) {
    checking = unlessLost(browser, check(browser, isTuned));
    checks.set(browser, checking);
    checking.catch((error: unknown) => {
      // After a crash, the next tab checks again.
      if (!(error instanceof RouteproofError)) checks.delete(browser);
    });
  }
  return checking;
}

async function check(browser: Browser, isTuned: boolean): Promise<boolean> {
  const page = await browser.newPage({ viewport: VIEWPORT });
  const tryBothWays = async (): Promise<boolean> => {
    const [session] = await Promise.all([
      page.context().newCDPSession(page),
      page.goto(`data:text/html,${encodeURIComponent(PAGE)}`),
    ]);
    if (isTuned && (await showsBottom(session, false))) return true;
    if (await showsBottom(session, true)) return false;
    throw new RouteproofError(
      `This Chromium (${browser.version()}) paints nothing below the first screen, so its screenshots would be blank there.`,
      {
        remedy: `Remove launchOptions.args, or use another build, such as that of "${ROUTEPROOF} install".`,
      },
    );
  };
  try {
    return await unlessCrashed(page, tryBothWays());
  } finally {
    page.close().catch(() => undefined);
  }
}

async function showsBottom(session: CDPSession, captureBeyondViewport: boolean): Promise<boolean> {
  const clip = { x: 0, y: 0, width: VIEWPORT.width, height: HEIGHT, scale: 1 };
  const [{ PNG }, screenshot] = await Promise.all([
    import('pngjs'),
    session.send('Page.captureScreenshot', { clip, optimizeForSpeed: true, captureBeyondViewport }),
  ]);
  const { data, width, height } = PNG.sync.read(Buffer.from(screenshot.data, 'base64'));
  // The middle of the green square. A colour profile may shift its colour a little.
  const [red = 0, green = 0] = data.subarray(((height - 10) * width + 10) * 4);
  return height >= HEIGHT && green - red > 100;
}
