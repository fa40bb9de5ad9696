// A config holds plugins, and plugins are handed the config, so the types of both stand together.
import type { Page } from 'playwright';
import type { Logger } from '../messages/logger.js';
import type { PageFinding } from '../model/inspection.js';
import type {
  ChangeGroup,
  DiffResult,
  RunSummary,
  RunTiming,
  ScreenshotResult,
  Trend,
} from '../model/results.js';
import type { Route } from '../model/route.js';
import type { BrowserName, GivenViewport, Viewport } from '../model/viewport.js';
import type { ConfigKeys, Pins } from './keys.js';
import type { ScullyKeys } from './scully-keys.js';

export interface Config extends ConfigKeys {
  plugins?: Plugin[];
}

export interface ScullyConfig extends Config, ScullyKeys {
  /** Has no effect: it is always the config's folder. */
  homeFolder?: string;
}

type Defaulted =
  | 'routeTests'
  | 'browsers'
  | 'threshold'
  | 'ignore'
  | 'timeout'
  | 'concurrency'
  | 'thirdParty'
  | 'plugins'
  | 'baselineDir'
  | 'cache';

/** A config with its defaults filled in and its paths made absolute. */
export interface ResolvedConfig
  extends Omit<Config, Defaulted | 'viewports'>, Required<Pick<Config, Defaulted>> {
  viewports: (number | Viewport)[];
  /** Set until the site's own breakpoints have replaced `viewports`, which is after `beforeRender`. */
  breakpoints?: boolean;
  pin: Pins;
  /** The folder that paths in the config are relative to. */
  homeFolder: string;
}

export const HOOKS = [
  'setup',
  'beforeDiscover',
  'afterDiscover',
  'beforeRender',
  'inspectPage',
  'afterRender',
  'afterCompare',
  'afterRun',
  'onError',
  'teardown',
] as const;

export type Stage = 'init' | 'discover' | 'render' | 'compare' | 'report';

export interface PageOptions {
  viewport?: GivenViewport;
  browser?: BrowserName;
}

/** What a plugin can do with the site and the report, from `afterRender` on. */
export interface PluginTools {
  /** A settled PNG of a route, made as for a test. */
  picture(route: string | Route, options?: PageOptions): Promise<Buffer>;
  /** Compares two PNGs. `colorTolerance` is how far a channel may be off, 0 to 255. */
  compareImages(
    expected: Buffer,
    actual: Buffer,
    options?: { colorTolerance?: number },
  ): Promise<{ diffPercentage: number; diffImage?: Buffer }>;
  /** Lends a blank page with a cold cache and the real clock, while no screenshot is being taken. */
  withPage<T>(options: PageOptions, use: (page: Page) => Promise<T>): Promise<T>;
  addTrend(trend: Trend): void;
}

export interface PluginContext extends PluginTools {
  config: ResolvedConfig;
  logger: Logger;
  /** One map for all plugins. */
  metadata: Map<string, unknown>;
  /** `test` under a test runner, otherwise the `routeproof` command that is running. */
  command: 'test' | 'routes' | 'build' | 'monitor' | 'prune' | 'doctor';
  /** The full URL of a path or a route. */
  urlOf(route: string | Route): string;
  /** Keeps a value out of logs, results and reports. */
  addSecret(value: string): void;
}

/** A settled page, as a visitor has it. */
export interface InspectedPage {
  route: Route;
  viewport: Viewport;
  browser: BrowserName;
  /** The name of its state, unless it is at rest. */
  state?: string;
  url: string;
  /** The page's own, and in a comparison that of the other side. */
  ownOrigins: string[];
  /** The selectors of its masks. */
  ignore: string[];
  /** All that it asked for, also what was blocked. `type` is Playwright's resource type, or `websocket`. */
  requests: { url: string; type: string }[];
  /** Runs a script, or a function from its text, in the top frame with real timers. The argument and the result are JSON. */
  evaluate<Value, Argument = undefined>(
    code: string | ((argument: Argument) => Value),
    argument?: Argument,
  ): Promise<Awaited<Value>>;
}

/**
 * Has the keys of `Keys`. An optional key may be left out of a literal, and is still read with no check for
 * `undefined`: TypeScript adds no `undefined` to a mapped key whose type mentions `void`.
 */
type AlwaysReadable<Keys, Value> = { [Key in keyof Keys]: Value | (Value & void) };

/**
 * A run always gives `groups`, so a plugin may write `result.groups.length`. A plugin's unit test may build a
 * result without `groups`. This must stay an interface, since programs extend it.
 */
export interface RunResult extends AlwaysReadable<{ groups?: unknown }, ChangeGroup[]> {
  summary: RunSummary;
  diffs: DiffResult[];
  timing: RunTiming;
  config: ResolvedConfig;
}

/** A hook that returns nothing changes nothing. */
type MayReturn<T> = T | undefined | void | Promise<T | undefined | void>;

export interface Plugin {
  name: string;
  /** Milliseconds between the runs of `routeproof monitor`, which needs one plugin with this set. */
  repeatEvery?: number;
  setup?(context: PluginContext): unknown;
  beforeDiscover?(config: ResolvedConfig): MayReturn<Config>;
  afterDiscover?(routes: Route[], config: ResolvedConfig): MayReturn<Route[]>;
  beforeRender?(input: {
    routes: Route[];
    config: ResolvedConfig;
  }): MayReturn<{ routes: Route[]; config: Config }>;
  /** Looks at a page that has just been captured. A finding fails the test if the baseline or the base did not have it. */
  inspectPage?(page: InspectedPage, context: PluginContext): MayReturn<PageFinding[]>;
  afterRender?(screenshots: ScreenshotResult[], context: PluginContext): MayReturn<ScreenshotResult[]>;
  afterCompare?(diffs: DiffResult[], context: PluginContext): MayReturn<DiffResult[]>;
  afterRun?(result: RunResult, context: PluginContext): unknown;
  /** Return `true` to suppress the error. */
  onError?(error: Error, stage: Stage): MayReturn<boolean>;
  teardown?(): unknown;
}
