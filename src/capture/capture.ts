import type { Page } from 'playwright';
import { allowsReuse } from '../config/resolve.js';
import { allowsShortCuts } from '../config/short-cuts.js';
import type { ResolvedConfig } from '../config/types.js';
import { RouteproofError } from '../messages/errors.js';
import type { Answer } from '../model/http.js';
import type { PagePlan } from '../model/route.js';
import { viewportKey, type Screen } from '../model/viewport.js';
import { loadStorageState } from '../site/storage-state.js';
import type { Browsers } from './browsers/browsers.js';
import { despiteCrashes } from './browsers/crashes.js';
import type { SeenAnswers } from './network/seen-answers.js';
import { wasAnsweredElsewhere } from './network/intercept.js';
import { SvgWatch } from './network/svg-watch.js';
import type { CaptureSettings } from './settings.js';
import { inTime } from './tabs/in-time.js';
import { openTab, type TabOptions } from './tabs/open-tab.js';
import { TabPool } from './tabs/tab-pool.js';
import type { Tab } from './tabs/tab.js';
import { StepError } from './attempt/enter-state.js';
import { captureRedirect } from './attempt/redirect-page.js';
import type { PageScreenshot } from './attempt/screenshot.js';
import { captureRoute, type RouteLoad, type Attempt, type AttemptOptions } from './attempt/capture-route.js';

/** For a site that is compared with a base, and for that base. */
export interface SideOptions extends Pick<CaptureSettings, 'addresses'> {
  /** The origin whose login is this side's too. */
  movedFrom?: string;
  fence?: Fence;
}

/** Keeps the pages of a base away from the site's servers. */
export interface Fence {
  movedPorts(): TabOptions['movedPorts'];
  /** Whether a URL leads to the site's servers, unless it is diverted. */
  isOfSite(url: string): boolean;
  /** Throws if a page that has asked the network for these URLs may show something of the site's. */
  require(urls: string[]): Promise<void>;
}

/** The capture stage of one run: it lends tabs that are set up for the config, and captures routes in them. */
export class Capture {
  /** Set in watch mode, and then gets the answers to every page. */
  seen?: SeenAnswers;
  readonly #pool: TabPool;
  readonly #openEnded = new Set<string>();
  readonly #svgs = new SvgWatch();

  private constructor(
    readonly browsers: Browsers,
    readonly settings: CaptureSettings,
    readonly answer: Answer | undefined,
    size: number,
    readonly fence?: Fence,
  ) {
    this.#pool = new TabPool(size);
  }

  static async open(
    browsers: Browsers,
    config: ResolvedConfig,
    answer?: Answer,
    { addresses, movedFrom, fence }: SideOptions = {},
  ): Promise<Capture> {
    const { baseUrl, headers, pin, timeout, connect, launchOptions } = config;
    const site = baseUrl ? new URL(baseUrl) : undefined;
    const blocks = config.thirdParty === 'block';
    const settings: CaptureSettings = {
      origin: site?.origin,
      addresses,
      headers,
      storageState: await loadStorageState(config, movedFrom),
      allowedHosts: blocks ? (site ? [site.hostname] : []) : undefined,
      // A remote browser, or one with a proxy of the user's, cannot take ours.
      refusingProxy: blocks && !connect && !launchOptions?.proxy ? await browsers.refusingProxy() : undefined,
      serviceWorkers: config.serviceWorkers,
      ignoreHTTPSErrors: config.ignoreHTTPSErrors,
      pin,
      timeout,
      watchesCoverage: allowsReuse(config),
      isTuned: !connect,
    };
    return new Capture(browsers, settings, answer, config.concurrency, fence);
  }

  /** The settings for a URL. A route that is on another host is no third party to itself. */
  settingsFor(url: string): CaptureSettings {
    const { allowedHosts } = this.settings;
    const { hostname } = new URL(url);
    return allowedHosts && !allowedHosts.includes(hostname)
      ? { ...this.settings, allowedHosts: [...allowedHosts, hostname] }
      : this.settings;
  }

  /** Lends a tab for a bounded time: a cleaned one within a `batch`, otherwise a new one. After a crash it tries again. */
  withTab<T>(
    screen: Screen,
    plan: PagePlan,
    batch: object | undefined,
    work: (tab: Tab) => Promise<T>,
    holdsMedia = false,
  ): Promise<T> {
    const settings = this.settingsFor(plan.url);
    const isShared = allowsShortCuts() && batch && !plan.globals && settings === this.settings;
    return despiteCrashes((isRepeat) =>
      this.#pool.use(
        {
          key: isShared && !isRepeat ? this.#keyOf(screen) : undefined,
          batch,
          open: () => this.#open(screen, settings, { use: 'capture', globals: plan.globals, holdsMedia }),
        },
        (tab) => {
          tab.isReplaceable = !isRepeat;
          this.browsers.for(screen).warnOfSandbox(screen.browser, plan.url);
          this.seen?.watch(tab);
          return inTime(tab, work(tab));
        },
      ),
    );
  }

  /** Opens a tab for a batch that is expected. */
  prepareTab(screen: Screen): Promise<void> {
    return this.#pool.prepare({
      key: this.#keyOf(screen),
      open: () => this.#open(screen, this.settings, { use: 'capture' }),
    });
  }

  /** Captures a route. Without a `batch` it is a retry, which relies on nothing that other pages have shown. */
  async attempt(screen: Screen, load: RouteLoad, options: AttemptOptions, batch?: object): Promise<Attempt> {
    let urls: string[] = [];
    const attempt = await this.withTab(
      screen,
      load,
      batch,
      async (tab) => {
        const openEnded = allowsShortCuts() && batch ? [...this.#openEnded] : [];
        const taken = await this.#attemptIn(tab, { ...load, openEnded }, options).finally(() => {
          urls = [...tab.log.requests.keys()].filter((url) => !wasAnsweredElsewhere(tab.page.context(), url));
        });
        return (await this.#svgs.foundIn(tab.page)) ? undefined : taken;
      },
      !batch && options.holdsMedia,
    ).finally(() => this.fence?.require(urls));
    // The tab that it gets this time holds SVG images still.
    return attempt ?? this.attempt(screen, load, options, batch);
  }

  /** Lends a new page with no pins, while no other is loading. */
  withPlainPage<T>(screen: Screen, use: (page: Page) => Promise<T>): Promise<T> {
    return this.#pool.use(
      { alone: true, open: () => this.#open(screen, this.settings, { use: 'plain' }) },
      (tab) => use(tab.page),
    );
  }

  close(): Promise<void> {
    return this.#pool.close();
  }

  async #attemptIn(tab: Tab, load: RouteLoad, options: AttemptOptions): Promise<Attempt> {
    let attempt: Attempt & PageScreenshot;
    try {
      attempt = await captureRoute(tab, load, options);
    } catch (error) {
      const redirect =
        error instanceof RouteproofError &&
        !(error instanceof StepError) &&
        (await captureRedirect(tab, load));
      if (redirect && load.state)
        throw Object.assign(new StepError('The page only redirects.'), { isLacking: true });
      if (redirect) return redirect;
      throw error;
    }
    for (const key of attempt.openEnded) this.#openEnded.add(key);
    return attempt;
  }

  #keyOf({ browser, viewport }: Screen): string {
    return [browser, viewportKey(viewport), this.#svgs.hasFound].join();
  }

  async #open(
    { browser, viewport }: Screen,
    settings: CaptureSettings,
    options: Pick<TabOptions, 'use' | 'globals' | 'holdsMedia'>,
  ): Promise<Tab> {
    return openTab(await this.browsers.for({ browser, viewport }).get(browser), settings, {
      ...options,
      viewport,
      answer: this.answer,
      movedPorts: this.fence?.movedPorts(),
      svgWatch: options.use === 'capture' && !this.#svgs.hasFound ? this.#svgs : undefined,
    });
  }
}
