import { createServer } from 'node:net';
import type { Browser, BrowserServer, LaunchOptions } from 'playwright';
import type { ResolvedConfig } from '../../config/types.js';
import { RouteproofError } from '../../messages/errors.js';
import { logger } from '../../messages/logger.js';
import { modesOf, type BrowserName, type Screen } from '../../model/viewport.js';
import { listen } from '../../site/listen.js';
import { tryFor } from '../../system/deadline.js';
import type { Candidate } from './candidates.js';
import { despiteCrashes, unlessLost } from './crashes.js';
import { fallbackFonts } from './fallback-fonts.js';
import { startFirstBrowser } from './find-browser.js';
import { fingerprint, type Renderer } from './fingerprint.js';
import { recallRenderer, rememberRenderer } from './known-renderer.js';
import { launchOptionsFor } from './launch-options.js';
import { browserType, connectTo, type Endpoint } from './playwright.js';
import { sandboxWarning } from './sandbox.js';

const CLOSE_MS = 3000;

/** Starts browsers on first use, and again when one has crashed. */
export class Browsers {
  readonly #config: ResolvedConfig;
  readonly #running = new Map<BrowserName, Promise<Browser>>();
  readonly #servers = new Map<BrowserName, Promise<BrowserServer>>();
  readonly #renderers = new Map<BrowserName, Promise<Renderer>>();
  readonly #candidates = new Map<BrowserName, Candidate>();
  readonly #refuser = createServer((socket) => socket.destroy()).unref();
  #refuserUrl?: Promise<string>;
  #fonts?: Promise<Record<string, string> | undefined>;
  #dense?: Browsers;
  #withoutSandbox?: string;
  #hasWarned = false;
  #closed = false;

  constructor(config: ResolvedConfig) {
    this.#config = config;
  }

  /** Whether these are the browsers that a config asks for. */
  suit(config: ResolvedConfig): boolean {
    const key = ({ launchOptions, connect }: ResolvedConfig): string =>
      JSON.stringify([launchOptions, connect]);
    return key(config) === key(this.#config);
  }

  /**
   * The browsers for a screen. On a dense one, Chromium hints the text of form controls now one way, now another,
   * unless a flag stops it. That changes their text, so the viewports that were released without it stay without it.
   */
  for({ browser, viewport }: Screen): Browsers {
    const isNewForm = modesOf(viewport).length > 0 || viewport.name !== undefined;
    if (browser !== 'chromium' || viewport.deviceScaleFactor <= 1 || !isNewForm || this.#closed) return this;
    const { launchOptions } = this.#config;
    const args = [...(launchOptions?.args ?? []), '--disable-font-subpixel-positioning'];
    return (this.#dense ??= new Browsers({ ...this.#config, launchOptions: { ...launchOptions, args } }));
  }

  get(name: BrowserName): Promise<Browser> {
    return once(this.#running, name, async () => {
      const remote = await this.#remote(name);
      const browser = await (remote
        ? connectTo(name, remote)
        : this.#start(name, (options) => browserType(name).launch(options)));
      return browser.on('disconnected', () => this.#running.delete(name));
    });
  }

  renderer(name: BrowserName): Promise<Renderer> {
    return once(this.#renderers, name, async () => {
      const { browser, renderer } = await despiteCrashes(async () => {
        const started = await this.get(name);
        return {
          browser: started,
          renderer: await unlessLost(started, fingerprint(started, Boolean(this.#config.connect))),
        };
      });
      await rememberRenderer(name, this.#config, {
        renderer,
        browser,
        candidate: this.#candidates.get(name),
      });
      return renderer;
    });
  }

  /** Makes sure that there is a browser. One that is known from an earlier run is started only when it is needed. */
  async ensure(name: BrowserName): Promise<void> {
    if (this.#renderers.has(name)) return;
    const known = recallRenderer(name, this.#config);
    if (known) return void this.#renderers.set(name, Promise.resolve(known));
    await this.get(name);
    // The cache's key needs this. It goes on while the runner starts its workers, and the checks see its errors.
    if (this.#config.cache) this.renderer(name).catch(() => undefined);
  }

  /** Where a test worker finds a browser for the pages of its specs. */
  async endpoint(name: BrowserName): Promise<Endpoint> {
    const launchServer = async (): Promise<BrowserServer> => {
      const server = await this.#start(name, (options) =>
        browserType(name).launchServer({ ...options, host: '127.0.0.1' }),
      );
      return server.on('close', () => this.#servers.delete(name));
    };
    return (
      (await this.#remote(name)) ?? {
        wsEndpoint: (await once(this.#servers, name, launchServer)).wsEndpoint(),
      }
    );
  }

  /** For a browser that has started, and is about to open a URL. Warns once if that is not safe. */
  warnOfSandbox(name: BrowserName, url: string): void {
    if (name !== 'chromium' || !this.#withoutSandbox || this.#hasWarned) return;
    const warning = sandboxWarning(url, this.#withoutSandbox);
    if (warning) logger.warn(warning);
    this.#hasWarned = warning !== undefined;
  }

  /** A proxy that refuses everything. Blocking through it keeps the cache that interception would turn off. */
  refusingProxy(): Promise<string> {
    return (this.#refuserUrl ??= listen(this.#refuser));
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#refuser.close();
    await this.#dense?.close();
    const all = [...this.#running.values(), ...this.#servers.values()];
    await Promise.all(
      all.map((started) =>
        tryFor(
          CLOSE_MS,
          started.then((browser) => browser.close()),
        ),
      ),
    );
  }

  async #remote(name: BrowserName): Promise<Endpoint | undefined> {
    const { connect, launchOptions } = this.#config;
    if (!connect) return undefined;
    const given = typeof connect === 'string' ? { wsEndpoint: connect } : connect;
    // A server that was started with --unsafe takes our flags. Another one ignores them.
    const headers = {
      'x-playwright-launch-options': JSON.stringify({
        ...launchOptions,
        args: (await launchOptionsFor(name, launchOptions)).args,
      }),
      ...given.headers,
    };
    // The remote browser reaches this machine's localhost through the connection.
    return { exposeNetwork: '<loopback>', ...given, headers };
  }

  async #start<Started>(
    name: BrowserName,
    start: (options: LaunchOptions) => Promise<Started>,
  ): Promise<Started> {
    if (this.#closed) throw new RouteproofError('The run has ended.');
    const options = await launchOptionsFor(name, this.#config.launchOptions);
    const fonts = options.env ? undefined : await (this.#fonts ??= fallbackFonts(this.#config.homeFolder));
    const first = await startFirstBrowser(name, this.#config, (candidate) =>
      start({
        ...options,
        ...candidate,
        env: options.env ?? (fonts ? { ...process.env, ...candidate.env, ...fonts } : candidate.env),
      }),
    );
    this.#candidates.set(name, first.candidate);
    this.#withoutSandbox ??= first.withoutSandbox;
    return first.started;
  }
}

/** A failed start is not kept, so that a rerun in watch mode tries again. */
function once<Key, Value>(
  started: Map<Key, Promise<Value>>,
  key: Key,
  start: () => Promise<Value>,
): Promise<Value> {
  let value = started.get(key);
  if (!value) {
    started.set(key, (value = start()));
    value.catch(() => started.delete(key));
  }
  return value;
}
