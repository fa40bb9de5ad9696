import pLimit from 'p-limit';
import type { Browser, BrowserContext, Page } from 'playwright';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import type { Answer } from '../../model/http.js';
import { devices } from '../../model/devices.js';
import type { FullViewport } from '../../model/viewport.js';
import { tryFor } from '../../system/deadline.js';
import { unlessCrashed, unlessLost } from '../browsers/crashes.js';
import { paintsWithoutResize } from '../browsers/paint-check.js';
import { divertSockets, type MovedPorts } from '../network/divert.js';
import { interceptOverCdp } from '../network/intercept-cdp.js';
import { intercept } from '../network/intercept.js';
import { MediaGate } from '../network/media-gate.js';
import { watchWire } from '../network/sent-headers.js';
import type { SvgWatch } from '../network/svg-watch.js';
import type { CaptureSettings } from '../settings.js';
import { evaluateOver } from './evaluate.js';
import { runtimeScript } from './runtime-calls.js';
import { CLOSE_MS, Tab } from './tab.js';

const LOOPBACK_HOSTS = ['localhost', '*.localhost', '127.0.0.0/8', '[::1]', '0.0.0.0'];

/** Firefox can fail when two windows open at once. */
const oneAtATime = pLimit(1);

export interface TabOptions {
  viewport: FullViewport;
  /** `capture` is for our use alone, `spec` for a user's clicks, and `plain` has no runtime and no pins. */
  use: 'capture' | 'spec' | 'plain';
  baseUrl?: string;
  globals?: Record<string, unknown>;
  answer?: Answer;
  /** For a base: where the page's requests and its WebSockets go in place of the ports that they name. */
  movedPorts?: { requests: MovedPorts; sockets: MovedPorts };
  /** In Chromium, the tab gets a gate for fonts and images. */
  holdsMedia?: boolean;
  /** In Chromium, SVG images are then only watched, and not held still. */
  svgWatch?: SvgWatch;
}

/** Opens a page in a context of its own. */
export async function openTab(
  browser: Browser,
  settings: CaptureSettings,
  options: TabOptions,
): Promise<Tab> {
  const { pin, allowedHosts, refusingProxy } = settings;
  const {
    width,
    height,
    device,
    locale,
    reducedMotion,
    forcedColors,
    media,
    name: _,
    ...display
  } = options.viewport;
  if (display.isMobile && browser.browserType().name() === 'firefox')
    throw new RouteproofError('Firefox cannot act as a phone or a tablet.', {
      remedy: 'Give the viewport "isMobile: false", or test it in Chromium.',
    });
  const isChromium = browser.browserType().name() === 'chromium';
  const isLean = isChromium && options.use === 'capture';
  const proxy = isChromium && allowedHosts && refusingProxy;
  const painting = isChromium ? paintsWithoutResize(browser, settings.isTuned) : Promise.resolve(false);
  const opening = browser
    .newContext({
      ...display,
      viewport: { width, height },
      userAgent: device && devices().get(device)?.userAgent,
      reducedMotion: reducedMotion ? 'reduce' : undefined,
      forcedColors: forcedColors ? 'active' : undefined,
      baseURL: options.baseUrl,
      timezoneId: pin.timezone || undefined,
      locale: locale ?? (pin.locale || undefined),
      storageState: settings.storageState,
      serviceWorkers: settings.serviceWorkers ?? 'block',
      ignoreHTTPSErrors: settings.ignoreHTTPSErrors,
      acceptDownloads: options.use === 'spec',
      proxy: proxy ? { server: proxy, bypass: [...LOOPBACK_HOSTS, ...allowedHosts].join() } : undefined,
    })
    .catch((error: unknown) => {
      if (!/cookie|storage state/i.test(messageOf(error)) || !browser.isConnected()) throw error;
      throw new RouteproofError(
        `The browser refuses the login state in auth.storageState: ${messageOf(error).replace(/^\S+: /, '')}.`,
        { remedy: 'Save it anew.' },
      );
    });
  const context = await unlessLost(browser, opening);
  try {
    const hasHeaders = Object.keys(settings.headers ?? {}).length > 0 && settings.origin !== undefined;
    const block = Boolean(allowedHosts && !proxy);
    const settingUp = Promise.all([
      options.use !== 'plain' && !isLean && installRuntime(context, settings, options, !isChromium),
      options.movedPorts?.sockets.size && divertSockets(context, options.movedPorts.sockets),
      intercept(context, settings, {
        answer: options.answer,
        movedPorts: options.movedPorts?.requests,
        block,
        addHeaders: hasHeaders && !isChromium,
        holdsSvg: options.use !== 'plain' && !isChromium,
      }),
    ]);
    await unlessLost(browser, settingUp);
    const newPage = (): Promise<Page> => unlessLost(browser, context.newPage());
    const page = await (isChromium ? newPage() : oneAtATime(newPage));
    const equip = async (): Promise<Tab> => {
      if (display.colorScheme === 'dark') await requireDarkMode(page, browser);
      if (media) await page.emulateMedia({ media });
      const session = isChromium ? await context.newCDPSession(page) : undefined;
      if (options.use === 'capture') page.on('popup', (popup) => void tryFor(CLOSE_MS, popup.close()));
      const tab = new Tab(
        page,
        { ...settings, isTuned: await painting },
        session,
        session && options.holdsMedia ? new MediaGate() : undefined,
        display.isMobile,
      );
      if (session && isLean) evaluateOver(page, session);
      if (session) options.svgWatch?.watch(page);
      const holdsSvg = options.use !== 'plain' && !options.svgWatch;
      await Promise.all([
        // Added to the context, it would also run on the blank page that a tab starts with.
        isLean && installRuntime(page, settings, options, false),
        session && interceptOverCdp(session, hasHeaders ? settings : {}, holdsSvg, tab.gate),
        session && options.use === 'capture' && (options.answer ?? block) && watchWire(page, session),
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
  throw new RouteproofError(`This ${browser.browserType().name()} cannot show a page in dark mode.`, {
    remedy: "Use Playwright's own build of it, or remove colorScheme.",
  });
}

function installRuntime(
  target: BrowserContext | Page,
  { pin, addresses, watchesCoverage }: CaptureSettings,
  options: TabOptions,
  hideScrollbars: boolean,
): Promise<unknown> {
  return target.addInitScript(
    runtimeScript({
      time: !pin.timers ? 'real' : options.use === 'spec' ? 'live' : 'frozen',
      epoch: pin.clock === false ? undefined : Date.parse(pin.clock),
      seed: pin.random === false ? undefined : pin.random,
      hideScrollbars,
      watchesCoverage: watchesCoverage && options.use === 'capture',
      // A spec's page is compared with a stored baseline.
      addresses: options.use === 'capture' ? addresses : undefined,
      globals: { ScullyIO: 'running', ...options.globals },
    }),
  );
}
