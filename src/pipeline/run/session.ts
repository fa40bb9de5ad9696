import type { Side } from '../../base/plan-base.js';
import { Browsers } from '../../capture/browsers/browsers.js';
import { Capture, type SideOptions } from '../../capture/capture.js';
import { ImageWorkers } from '../../compare/image-workers.js';
import { loadConfig } from '../../config/load.js';
import { resolveConfig } from '../../config/resolve.js';
import type { Config, PluginContext, PluginTools, ResolvedConfig } from '../../config/types.js';
import { registerBuiltIns } from '../../content/built-ins.js';
import { urlOfRoute } from '../../content/prepare-route.js';
import { SiteCopy } from '../../content/site-copy.js';
import { ROUTE_LIST, routeListJson } from '../../content/static-output.js';
import { withCurrentRun, type CurrentRun } from '../../extension/current-run.js';
import { Lifecycle } from '../../extension/lifecycle.js';
import { allowRegisteringAgain } from '../../extension/registry.js';
import { RouteproofError } from '../../messages/errors.js';
import { logger } from '../../messages/logger.js';
import { addSecret } from '../../messages/secrets.js';
import type { Answer } from '../../model/http.js';
import type { Mocks } from '../../site/mocks.js';
import { Site } from '../../site/site.js';
import { cleanUpOnInterrupt } from '../../system/interrupts.js';
import { BaseServer } from '../../references/base/base-server.js';

export interface SessionOptions {
  homeFolder: string;
  inline?: Config;
  command: PluginContext['command'];
  /** In place of the folder's config, and of its `against`. */
  sides?: { site: ResolvedConfig; base: Side };
}

/** What lasts from the plugins' setup to their teardown: the site, the browsers and the workers. It can hold many runs. */
export class Session {
  readonly lifecycle = new Lifecycle();
  readonly site = new Site();
  readonly baseServer = new BaseServer(this.site);
  /** The servers of accepted versions, which last for one run. */
  readonly versionServers = new Set<BaseServer>();
  readonly images = new ImageWorkers();
  readonly context: PluginContext;
  readonly current: CurrentRun;
  /** Set by the run that is going on. */
  tools?: PluginTools;
  /** The ids of the checks that the last run could not reuse. In watch mode, the next edit most likely shows there. */
  lastCaptured?: Set<string>;
  /** `outDir`, as the run that is going on found it. */
  siteCopy?: SiteCopy;
  #browsers?: Browsers;
  #mocks?: Mocks;
  #closing?: Promise<void>;
  readonly #release = cleanUpOnInterrupt(() => this.close());

  private constructor(
    /** As the user wrote it. Every run starts from this. */
    readonly loaded: ResolvedConfig,
    command: PluginContext['command'],
    /** The folder that holds the output and the acceptances. */
    readonly project: string,
    readonly givenBase?: Side,
  ) {
    this.current = { config: loaded, routes: [] };
    const tools = (): PluginTools => {
      if (this.tools) return this.tools;
      throw new RouteproofError(
        'The site and the report are there for plugins from afterRender on, not yet.',
      );
    };
    this.context = {
      config: loaded,
      logger,
      metadata: new Map(),
      command,
      addSecret,
      urlOf: (route) => urlOfRoute(typeof route === 'string' ? { path: route } : route, this.config),
      picture: (...args) => tools().picture(...args),
      compareImages: (...args) => tools().compareImages(...args),
      withPage: (...args) => tools().withPage(...args),
      addTrend: (...args) => tools().addTrend(...args),
    };
  }

  static async open({ homeFolder, inline, command, sides }: SessionOptions): Promise<Session> {
    registerBuiltIns();
    const session = new Session(
      sides?.site ?? (await loadConfig(homeFolder, inline)),
      command,
      homeFolder,
      sides?.base,
    );
    try {
      await session.adopt(session.loaded);
      await session.within(() => session.lifecycle.setup(session.loaded.plugins, session.context));
      return session;
    } catch (error) {
      await session.lifecycle.suppresses(error, 'init');
      await session.close();
      throw error;
    }
  }

  get config(): ResolvedConfig {
    return this.current.config;
  }

  /** Validates a config, which may come from a plugin, and makes it the one in force. */
  async adopt(given: unknown): Promise<ResolvedConfig> {
    const input = (typeof given === 'object' ? { ...given } : given) as Config;
    // A served folder's address was filled in by us. Any other one is a plugin's wish to test elsewhere.
    if (input.serve && input.baseUrl)
      delete input[input.baseUrl === this.config.baseUrl ? 'baseUrl' : 'serve'];
    const config = await this.site.locate(resolveConfig(input, this.loaded.homeFolder));
    this.context.config = this.current.config = config;
    if (config.mocks?.length)
      this.#mocks ??= await (
        await import('../../site/mocks.js')
      ).startMocks(
        () => this.config,
        () => [this.baseServer, ...this.versionServers].flatMap(({ baseUrl }) => baseUrl ?? []),
      );
    return config;
  }

  /** Runs work in which registered plugins see this session's config and routes. */
  within<T>(work: () => T): T {
    return withCurrentRun(this.current, work);
  }

  async openSiteCopy(): Promise<SiteCopy | undefined> {
    const { outDir } = this.config;
    if (this.siteCopy?.folder !== outDir)
      this.siteCopy = outDir === undefined ? undefined : await SiteCopy.open(outDir, this.config);
    return this.siteCopy;
  }

  /** For the site, or for the base whose config and routes `side` holds. */
  async openCapture(pairing?: SideOptions, side = this.current): Promise<Capture> {
    if (this.#closing) throw new RouteproofError('The run has ended.');
    if (!this.#browsers?.suit(this.config)) {
      await this.#browsers?.close();
      this.#browsers = new Browsers(this.config);
    }
    return Capture.open(this.#browsers, side.config, this.#answer(side), pairing);
  }

  close(): Promise<void> {
    return (this.#closing ??= (async () => {
      try {
        await this.within(() => this.lifecycle.teardown());
      } finally {
        await Promise.allSettled([
          this.#browsers?.close(),
          this.site.close(),
          ...[this.baseServer, ...this.versionServers].map((server) => server.close()),
          this.images.close(),
        ]);
        this.#mocks?.close();
        allowRegisteringAgain();
        this.#release();
      }
    })());
  }

  /** What answers a page in place of the network: the mocks, and for pre-rendered apps the list of routes. */
  #answer(side: CurrentRun): Answer | undefined {
    const [{ outDir, routes = [] }, { baseUrl }] = [this.config, side.config];
    const mocked = this.#mocks?.answer;
    if (!baseUrl || (!outDir && Array.isArray(routes))) return mocked;
    const json = new WeakMap<object, Buffer>();
    return async (request) => {
      const { origin, pathname } = new URL(request.url);
      if (origin !== new URL(baseUrl).origin || !pathname.endsWith(`/${ROUTE_LIST}`))
        return mocked?.(request);
      const { routes: handled } = side;
      if (!json.has(handled)) json.set(handled, Buffer.from(routeListJson(handled)));
      return {
        status: 200,
        headers: { 'content-type': 'application/json' },
        body: json.get(handled) as Buffer,
      };
    };
  }
}
