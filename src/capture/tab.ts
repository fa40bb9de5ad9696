import pLimit from 'p-limit';
import type { Browser, BrowserContext, CDPSession, Page } from 'playwright';
import type { FullViewport } from '../config/viewport.js';
import { tryFor } from '../deadline.js';
import { RouteproofError } from '../errors.js';
import { chromiumCamera, portableCamera, type Camera } from './camera.js';
import { unlessCrashed, unlessLost } from './crashes.js';
import { evaluateOver } from './evaluate.js';
import { interceptOverCdp } from './intercept-cdp.js';
import { intercept, type Answer } from './intercept.js';
import { PageLog } from './page-log.js';
import { runtimeScript } from './runtime-calls.js';
import type { CaptureSettings } from './settings.js';
import type { SvgWatch } from './svg-watch.js';
import { Traffic } from './traffic.js';

const CLOSE_MS = 5000;
const LOOPBACK_HOSTS = ['localhost', '*.localhost', '127.0.0.0/8', '[::1]', '0.0.0.0'];

/** Firefox can fail when two windows open at once. */
const oneAtATime = pLimit(1);

export interface TabOptions {
  viewport: FullViewport;
  /** `picture` is for our use alone, `spec` for a user's clicks, and `plain` has no runtime and no pins. */
  use: 'picture' | 'spec' | 'plain';
  baseUrl?: string;
  globals?: Record<string, unknown>;
  answer?: Answer;
  /** In Chromium, SVG images are then only watched, and not held still. */
  svgWatch?: SvgWatch;
}

/** A page with what watches it. */
export class Tab {
  readonly traffic: Traffic;
  readonly log: PageLog;
  readonly camera: Camera;
  /** What the work on the page is at, for the message of a timeout. */
  doing = '';
  /** Goes up at each timeout, which tells the work that was under way to stop. */
  timeouts = 0;

  constructor(
    readonly page: Page,
    readonly settings: CaptureSettings,
    readonly session?: CDPSession,
  ) {
    // Half the time, so that a request that never answers is named before the whole picture times out.
    this.traffic = new Traffic(page, settings.timeout / 2);
    this.log = new PageLog(page);
    this.camera = session ? chromiumCamera(page, session, settings.isTuned) : portableCamera(page);
  }

  /** While input is ignored, the browser's own pointer cannot hover over the page's corner. */
  async ignoreInput(ignore: boolean): Promise<void> {
    await Promise.all([
      // The tab remembers where it was last seen, from one page to the next.
      ignore && this.session?.send('Input.dispatchMouseEvent', { type: 'mouseMoved', x: -1, y: -1 }),
      this.session?.send('Input.setIgnoreInputEvents', { ignore }),
    ]);
  }

  close(): Promise<void> {
    return tryFor(CLOSE_MS, this.page.context().close());
  }
}

/** Opens a page in a context of its own. */
export async function openTab(
  browser: Browser,
  settings: CaptureSettings,
  options: TabOptions,
): Promise<Tab> {
  const { pin, allowedHosts, refusingProxy } = settings;
  const { width, height, ...display } = options.viewport;
  const isChromium = browser.browserType().name() === 'chromium';
  const isLean = isChromium && options.use === 'picture';
  const proxy = isChromium && allowedHosts && refusingProxy;
  const context = await browser.newContext({
    ...display,
    viewport: { width, height },
    baseURL: options.baseUrl,
    timezoneId: pin.timezone || undefined,
    locale: pin.locale || undefined,
    storageState: settings.storageState,
    serviceWorkers: 'block',
    acceptDownloads: options.use === 'spec',
    proxy: proxy ? { server: proxy, bypass: [...LOOPBACK_HOSTS, ...allowedHosts].join() } : undefined,
  });
  try {
    const hasHeaders = Object.keys(settings.headers ?? {}).length > 0 && settings.origin !== undefined;
    await Promise.all([
      options.use !== 'plain' && !isLean && installRuntime(context, settings, options, !isChromium),
      intercept(context, settings, {
        answer: options.answer,
        block: Boolean(allowedHosts && !proxy),
        addHeaders: hasHeaders && !isChromium,
        holdsSvg: options.use !== 'plain' && !isChromium,
      }),
    ]);
    const newPage = (): Promise<Page> => unlessLost(browser, context.newPage());
    const page = await (isChromium ? newPage() : oneAtATime(newPage));
    const equip = async (): Promise<Tab> => {
      if (display.colorScheme === 'dark') await requireDarkMode(page, browser);
      const session = isChromium ? await context.newCDPSession(page) : undefined;
      if (options.use === 'picture') page.on('popup', (popup) => void tryFor(CLOSE_MS, popup.close()));
      const tab = new Tab(page, settings, session);
      if (session && isLean) evaluateOver(page, session);
      if (session) options.svgWatch?.watch(page);
      const holdsSvg = options.use !== 'plain' && !options.svgWatch;
      await Promise.all([
        // Added to the context, it would also run on the blank page that a tab starts with.
        isLean && installRuntime(page, settings, options, false),
        session && interceptOverCdp(session, hasHeaders ? settings : {}, holdsSvg),
        options.use !== 'plain' && tab.ignoreInput(true),
      ]);
      return tab;
    };
    return await unlessLost(browser, unlessCrashed(page, equip()));
  } catch (error) {
    await tryFor(CLOSE_MS, context.close());
    throw error;
  }
}

async function requireDarkMode(page: Page, browser: Browser): Promise<void> {
  if (await page.evaluate(() => matchMedia('(prefers-color-scheme: dark)').matches)) return;
  throw new RouteproofError(
    `This ${browser.browserType().name()} cannot show a page in dark mode. Use Playwright's own build of it, or remove colorScheme.`,
  );
}

function installRuntime(
  target: BrowserContext | Page,
  { pin }: CaptureSettings,
  options: TabOptions,
  hideScrollbars: boolean,
): Promise<unknown> {
  return target.addInitScript(
    runtimeScript({
      time: !pin.timers ? 'real' : options.use === 'spec' ? 'live' : 'frozen',
      epoch: pin.clock === false ? undefined : Date.parse(pin.clock),
      seed: pin.random === false ? undefined : pin.random,
      hideScrollbars,
      globals: { ScullyIO: 'running', ...options.globals },
    }),
  );
}
