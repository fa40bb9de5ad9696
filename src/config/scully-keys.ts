/** The keys of Scully's config that are not also Routeproof's. */
export interface ScullyKeys {
  /** The project in angular.json, which gives `distFolder` and `sourceRoot` where they are missing. */
  projectName?: string;
  /** Stands for `discover.files`. */
  projectRoot?: string;
  /** Stands for `discover.files`, if `projectRoot` does not. */
  sourceRoot?: string;
  /** The app's source is not read. */
  bareProject?: boolean;
  /** Stands for `serve: { dir, spa: true }`. */
  distFolder?: string;
  /** Served in place of `distFolder`. */
  hostFolder?: string;
  /** Stands for `baseUrl`. */
  hostUrl?: string;
  /** Stands for `serve.port`. */
  appPort?: number;
  /** Stands for `concurrency`. */
  maxRenderThreads?: number;
  /** Stands for `launchOptions`, as far as Playwright has the same. */
  puppeteerLaunchOptions?: object;
  // These have no effect.
  defaultRouteRenderer?: unknown;
  guessParserOptions?: { excludedFiles: string[] };
  handle404?: string;
  hostName?: string;
  ignoreResourceTypes?: string[];
  inlineStateOnly?: boolean;
  outHostFolder?: string;
  proxyConfig?: string;
  reloadPort?: number;
  spsModulePath?: string;
  staticPort?: number;
  target?: string;
  thumbnails?: boolean;
}

export const MEANINGFUL_KEYS = [
  'projectName',
  'projectRoot',
  'sourceRoot',
  'bareProject',
  'distFolder',
  'hostFolder',
  'hostUrl',
  'appPort',
  'maxRenderThreads',
  'puppeteerLaunchOptions',
] as const satisfies (keyof ScullyKeys)[];

export const IDLE_KEYS = [
  'defaultRouteRenderer',
  'guessParserOptions',
  'handle404',
  'hostName',
  'ignoreResourceTypes',
  'inlineStateOnly',
  'outHostFolder',
  'proxyConfig',
  'reloadPort',
  'spsModulePath',
  'staticPort',
  'target',
  'thumbnails',
] as const satisfies (keyof ScullyKeys)[];

const ALL = new Set<string>([...MEANINGFUL_KEYS, ...IDLE_KEYS]);

/** They stay in a resolved config, since plugins read them, and so must be taken out for its check. */
export function withoutScullyKeys(config: object): object {
  return Object.fromEntries(Object.entries(config).filter(([key]) => !ALL.has(key)));
}
