import type { Browser, Page } from 'playwright';
import { connectTo } from '../capture/browsers/playwright.js';
import type { CaptureSettings } from '../capture/settings.js';
import { openTab } from '../capture/tabs/open-tab.js';
import { Tab } from '../capture/tabs/tab.js';
import { LivePage } from '../capture/attempt/live-page.js';
import type { Answer } from '../model/http.js';
import { fullViewport, type BrowserName, type Screen } from '../model/viewport.js';
import type { VisitPlan } from '../owner/service.js';
import { tryFor } from '../system/deadline.js';
import { possibleTests, tests, type RunningTest } from './tests.js';

interface KnownPage {
  live: LivePage;
  /** Missing for a page that the spec opened itself. */
  screen?: Screen;
  /** The page is closed when these have ended. One opened outside any test lasts as long as the file. */
  tests: RunningTest[];
}

/** The pages that a spec file holds. */
export class SpecPages {
  readonly #browsers = new Map<string, Promise<Browser>>();
  readonly #pages = new Map<Page, KnownPage>();

  constructor(readonly answer: Answer) {}

  get hasOwnPages(): boolean {
    return [...this.#pages.values()].some(({ screen }) => screen);
  }

  async open({ endpoint, settings, screen, baseUrl, plan, isAnswered }: VisitPlan): Promise<LivePage> {
    const owners = possibleTests();
    if (!this.#browsers.has(endpoint.wsEndpoint + screen.browser))
      this.#browsers.set(endpoint.wsEndpoint + screen.browser, connectTo(screen.browser, endpoint));
    const browser = await (this.#browsers.get(endpoint.wsEndpoint + screen.browser) as Promise<Browser>);
    const options = {
      viewport: screen.viewport,
      use: 'spec' as const,
      baseUrl,
      globals: plan.globals,
      answer: isAnswered ? this.answer : undefined,
    };
    const tab = await openTab(browser, settings, options);
    // A context outlives its page.
    tab.page.on('close', () => void tab.close());
    return this.#keep({ live: new LivePage(tab), screen, tests: owners });
  }

  liveOf(page: Page, settings: CaptureSettings): LivePage {
    return (
      this.#pages.get(page)?.live ?? this.#keep({ live: new LivePage(new Tab(page, settings)), tests: [] })
    );
  }

  /** As the page is now, since a spec may have resized it or changed its colour scheme. */
  async screenOf(page: Page): Promise<Screen> {
    const shown = await page.evaluate(() => ({
      width: innerWidth,
      height: innerHeight,
      deviceScaleFactor: Math.round(devicePixelRatio * 1000) / 1000,
      colorScheme: matchMedia('(prefers-color-scheme: dark)').matches
        ? ('dark' as const)
        : ('light' as const),
    }));
    const { screen } = this.#pages.get(page) ?? {};
    const browser = screen?.browser ?? page.context().browser()?.browserType().name() ?? 'chromium';
    return {
      viewport: fullViewport({ ...screen?.viewport, ...shown, ...page.viewportSize() }),
      browser: browser as BrowserName,
    };
  }

  async closeFinished(): Promise<void> {
    const isFinished = ({ screen, tests: owners }: KnownPage): boolean =>
      Boolean(screen) && owners.length > 0 && !owners.some((test) => tests().running.has(test));
    await Promise.all([...this.#pages.values()].filter(isFinished).map(({ live }) => live.tab.close()));
  }

  /** Disconnecting closes every context that was opened through the connection. */
  async close(): Promise<void> {
    const browsers = [...this.#browsers.values()];
    this.#browsers.clear();
    await Promise.all(
      browsers.map((connecting) =>
        tryFor(
          5000,
          connecting.then((browser) => browser.close()),
        ),
      ),
    );
  }

  #keep(known: KnownPage): LivePage {
    const { page } = known.live;
    this.#pages.set(
      page.on('close', () => this.#pages.delete(page)),
      known,
    );
    return known.live;
  }
}
