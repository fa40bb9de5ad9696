import type { LaunchOptions } from 'playwright';
import type { FailOn } from '../model/results.js';
import type { Mask, OwnRouterConfig, PluginName, Route, RouterConfig } from '../model/route.js';
import type { States } from '../model/states.js';
import type { BrowserName, GivenViewport } from '../model/viewport.js';

export interface DiscoverOptions {
  /** Crawl from this path. */
  startUrl?: string;
  /** How many links deep to crawl (10). */
  maxDepth?: number;
  /** The most routes that discovery may give (500 for a crawl, otherwise 100,000). */
  maxRoutes?: number;
  /** Routes to leave out: paths, globs or regular expressions. */
  exclude?: (string | RegExp)[];
  /** `true` for `/sitemap.xml`, or paths on the site, URLs or local files. */
  sitemap?: boolean | string | string[];
  /** Read the routes from the app's source: `true` for the config's folder, or folders or files. */
  files?: boolean | string | string[];
  /** `true` if the site is a Storybook, or the path or URL of one. */
  storybook?: boolean | string;
}

/** What is held constant so that a page looks the same every time. `false` turns a pin off. */
export interface Pins {
  /** The date at which every page starts. */
  clock: string | false;
  /** Run timers and animation frames in virtual time. */
  timers: boolean;
  timezone: string | false;
  locale: string | false;
  /** The seed of `Math.random` and `crypto`. */
  random: number | false;
  /** Give `webServer.command` and `serve.build` the same clock, time zone and locale. */
  server?: boolean;
}

export interface StorageState {
  cookies?: {
    name: string;
    value: string;
    domain: string;
    path?: string;
    expires?: number;
    httpOnly?: boolean;
    secure?: boolean;
    sameSite?: 'Strict' | 'Lax' | 'None';
  }[];
  origins?: { origin: string; localStorage: { name: string; value: string }[] }[];
}

export interface WebServerOptions {
  command: string;
  /** Polled until it answers. It is also the site's address, unless `baseUrl` is set. */
  url: string;
  cwd?: string;
  env?: Record<string, string>;
  /** Milliseconds to wait for the first answer (60,000). */
  timeout?: number;
  /** Test a server that already answers at `url`, instead of refusing to start. */
  reuseExistingServer?: boolean;
}

export interface ServeOptions {
  dir: string;
  /** Answer unknown pages with `index.html`. */
  spa?: boolean;
  /** The path that the site was built for, such as `/docs/`. */
  base?: string;
  port?: number;
  /** A command that makes the folder. It is run before the tests. */
  build?: string;
}

export interface AgainstFolder {
  dir: string;
  /** As in `serve`, whose value is the default. */
  spa?: boolean;
}

export interface AgainstUrl {
  url: string;
  /** The config's own `auth` and secret `headers` never go to this site. */
  headers?: Record<string, string>;
  auth?: { storageState: string | StorageState };
}

export interface AgainstRef {
  /** Its merge base with HEAD is the base. In a pull request, that of the request replaces a branch. */
  ref: string;
  /** The command that builds it (`serve.build`). */
  build?: string;
  /** The command that installs it (the one that its lock file asks for). */
  install?: string;
}

export type Against = AgainstFolder | AgainstUrl | AgainstRef;

/** Every key but `plugins`. */
export interface ConfigKeys {
  /** A site that is already running. Plugins always find the site's address here. */
  baseUrl?: string;
  /** A folder to serve. */
  serve?: ServeOptions;
  /** A command to start, wait for and stop. */
  webServer?: WebServerOptions;
  /** Another version of the site to compare with, in place of stored baselines. */
  against?: Against;
  /** A list of routes, or a map of pattern to router config. */
  routes?: (string | Route)[] | Record<string, RouterConfig | OwnRouterConfig>;
  extraRoutes?: string | string[] | Promise<string | string[]>;
  discover?: DiscoverOptions;
  /** `false` generates no route tests, which leaves your own specs. */
  routeTests?: boolean;
  /** `breakpoints` takes one width in each range of the site's own media queries. */
  viewports?: GivenViewport[] | 'breakpoints';
  /** Each state of each route is a test. A route that lacks the first step's element is skipped. */
  states?: States;
  browsers?: BrowserName[];
  launchOptions?: LaunchOptions;
  /** The `ws://` address of a Playwright server to capture on. */
  connect?: string | { wsEndpoint: string; headers?: Record<string, string>; exposeNetwork?: string };
  /** The share of pixels, 0 to 1, that may differ with only a warning. */
  threshold?: number;
  ignore?: Mask[];
  /** The warnings that fail a test. `errors` are uncaught errors and lost assets that the baseline did not have. */
  failOn?: FailOn[];
  pin?: Partial<Pins>;
  /** Milliseconds that one attempt may take. */
  timeout?: number;
  /** How many pages load side by side. */
  concurrency?: number;
  auth?: { storageState: string | StorageState };
  /** Sent to the site's own origin only. */
  headers?: Record<string, string>;
  /** Accept any certificate, in the browser and in Routeproof's own requests. */
  ignoreHTTPSErrors?: boolean;
  thirdParty?: 'allow' | 'block';
  /** Unset, they are blocked with a warning. */
  serviceWorkers?: 'allow' | 'block';
  /** msw request handlers. */
  mocks?: readonly object[];
  defaultPostRenderers?: PluginName[];
  /** Content and routers give what Scully gives, also where that changes screenshots. */
  compat?: 'scully' | false;
  outDir?: string;
  baselineDir?: string;
  cache?: boolean;
}
