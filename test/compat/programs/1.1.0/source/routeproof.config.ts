// Some keys exclude each other, so there are several configs, of which CONFIG names one.
import { http, HttpResponse } from 'msw';
import {
  defineConfig,
  type BrowserName,
  type Config,
  type FrontguardConfig,
  type Mask,
  type RouteConfig,
  RouteTypes,
  type RouteTypeContentFolder,
  type RouteTypeJson,
  type RouterConfig,
  type ScullyConfig,
  type Viewport,
} from 'routeproof';
import {
  accessibilityPlugin,
  figmaPlugin,
  layoutPlugin,
  monitorPlugin,
  perfBudgetsPlugin,
  slackPlugin,
  thirdPartyPlugin,
  type AccessibilityOptions,
  type FigmaOptions,
  type LayoutOptions,
  type MonitorOptions,
  type PerfBudgetsOptions,
  type ThirdPartyOptions,
} from 'routeproof/plugins';
import { called, everyHook } from './plugins.js';

const { CONFIG = 'full', STAND_IN = '', SMTP_PORT, SPARE_PORT = '', WITHOUT_HOME, FLAT_EMAIL } = process.env;

const browser: BrowserName = 'chromium';
const viewport: Viewport = { width: 400, height: 300, colorScheme: 'dark', deviceScaleFactor: 1 };
const masks: Mask[] = [
  { selector: 'time', description: 'The clock' },
  { rect: { x: 390, y: 0, width: 10, height: 10 }, description: 'A corner' },
];

const home: RouterConfig = {
  type: 'default',
  label: 'Home',
  threshold: 0.01,
  ignore: masks,
  viewport: [
    400,
    {
      device: 'Pixel 7',
      name: 'phone',
      width: 360,
      height: 300,
      colorScheme: 'light',
      deviceScaleFactor: 1,
      isMobile: true,
      hasTouch: true,
      locale: 'de-DE',
      reducedMotion: 'reduce',
      forcedColors: false,
      media: 'screen',
    },
  ],
  states: { order: false },
  status: 200,
  allowErrors: true,
  postRenderers: ['seoHrefOptimise'],
  preRenderer: () => called('preRenderer'),
  manualIdleCheck: true,
};
const posts: RouteTypeContentFolder = { type: RouteTypes.contentFolder, slug: { folder: './posts' } };
const made: RouteConfig = { type: 'made' };
const users: RouteTypeJson = {
  type: RouteTypes.json,
  id: {
    url: '/api/users',
    property: 'id',
    keepSlashes: true,
    headers: { accept: 'application/json' },
    resultsHandler: (reply: { found: unknown[] }) => reply.found,
  },
};

const accessibility: AccessibilityOptions = { tags: ['wcag2a'], disable: ['image-alt'] };
const layout: LayoutOptions = { disable: ['overlap'] };
const thirdParty: ThirdPartyOptions = { allow: ['fonts.example.com'] };
const figma: FigmaOptions = {
  fileKey: 'KEY',
  pages: { '/': '1:1' },
  accessToken: 'token-for-the-stand-in',
  scale: 2,
  tolerance: 1,
  failOnMismatch: true,
  refresh: true,
  exportDir: 'designs',
  apiUrl: STAND_IN,
};
const perf: PerfBudgetsOptions = {
  budgets: {
    lcp: 60_000,
    cls: 1,
    fid: 60_000,
    inp: 60_000,
    tbt: 60_000,
    ttfb: 60_000,
    maxPageWeight: 100,
    maxBundleSize: 100,
    maxRequests: 10,
  },
  routes: ['/about.html'],
  interact: (page) => page.click('.buy').then(() => called('interact')),
  failOnBudgetExceeded: false,
};
const [host, port, auth] = ['127.0.0.1', Number(SMTP_PORT), { user: 'me', pass: 'mail-password' }];
const monitor: MonitorOptions = {
  urls: [`${STAND_IN}/live`],
  interval: '300ms',
  alertThreshold: 0,
  alerts: {
    webhook: [{ url: `${STAND_IN}/alerts`, format: 'json' }],
    email: FLAT_EMAIL
      ? { to: 'ops@example.com', host, port, secure: false, auth }
      : {
          to: ['ops@example.com'],
          from: 'monitor@example.com',
          smtp: { host, port, secure: false, auth: { user: auth.user, pass: auth.pass } },
        },
  },
  historyDir: 'history',
  maxHistory: 10,
};

const full: Config = {
  serve: { dir: 'site', spa: true, base: '/docs/', port: 0, build: 'node build.js' },
  routes: {
    '/': home,
    '/user/:id': users,
    '/blog/:slug': posts,
    '/made/:how': made,
    '/private/:page': { type: 'ignored' },
  },
  extraRoutes: Promise.resolve(['/about.html', '/private/page']),
  routeTests: true,
  viewports: [viewport],
  states: {
    order: [
      { hover: '.buy' },
      { click: '.buy' },
      { focus: 'input' },
      { fill: 'input', value: 'Green' },
      { fill: ['input', 'Black'] },
      { press: 'Tab' },
      { scroll: 0 },
    ],
  },
  browsers: [browser],
  launchOptions: { headless: true },
  threshold: 0,
  ignore: masks,
  pin: {
    clock: '2024-05-06T07:08:09Z',
    timers: true,
    timezone: 'Europe/Paris',
    locale: 'en-GB',
    random: 7,
    server: true,
  },
  failOn: ['errors'],
  timeout: 60_000,
  concurrency: 2,
  auth: {
    storageState: {
      cookies: [
        {
          name: 'user',
          value: 'ada',
          domain: '127.0.0.1',
          path: '/',
          expires: -1,
          httpOnly: false,
          secure: false,
          sameSite: 'Lax',
        },
      ],
      origins: [{ origin: 'http://localhost:3000', localStorage: [{ name: 'theme', value: 'plain' }] }],
    },
  },
  headers: { 'x-team': 'web' },
  ignoreHTTPSErrors: true,
  thirdParty: 'block',
  serviceWorkers: 'block',
  compat: false,
  mocks: [http.get('*/api/users', () => HttpResponse.json({ found: [{ id: 7 }] }))],
  plugins: [
    everyHook,
    figmaPlugin(figma),
    perfBudgetsPlugin(perf),
    accessibilityPlugin(accessibility),
    layoutPlugin(layout),
    thirdPartyPlugin(thirdParty),
  ],
  defaultPostRenderers: ['seoHrefOptimise'],
  outDir: 'static',
  baselineDir: 'pictures',
  cache: false,
};

const discovering: ScullyConfig = {
  baseUrl: `http://127.0.0.1:${SPARE_PORT}`,
  webServer: {
    command: 'node ../server.js',
    url: `http://127.0.0.1:${SPARE_PORT}`,
    cwd: 'site',
    env: { PORT: SPARE_PORT },
    timeout: 60_000,
    reuseExistingServer: false,
  },
  routes: [
    {
      path: '/listed',
      label: 'Listed',
      discoveredVia: 'hand',
      threshold: 0.1,
      ignore: masks,
      viewport: [400, viewport],
      status: 200,
      allowErrors: true,
      states: 'auto',
      data: { by: 'hand' },
    },
  ],
  discover: {
    startUrl: '/',
    maxDepth: 1,
    maxRoutes: 20,
    exclude: ['/private/*', /secret/],
    sitemap: 'sitemap.txt',
    files: 'app',
    storybook: 'stories.json',
  },
};

const plain: FrontguardConfig = {
  serve: { dir: 'site', base: '/docs/' },
  routes: WITHOUT_HOME ? ['/about.html'] : ['/', '/about.html'],
  viewports: [400],
  plugins: [slackPlugin(`${STAND_IN}/slack`)],
};

const scully: ScullyConfig = {
  compat: 'scully',
  projectName: 'shop',
  projectRoot: 'app',
  sourceRoot: 'app',
  bareProject: false,
  distFolder: 'site',
  hostFolder: 'site',
  appPort: Number(SPARE_PORT),
  maxRenderThreads: 2,
  puppeteerLaunchOptions: { args: [] },
  homeFolder: '.',
  defaultRouteRenderer: undefined,
  guessParserOptions: { excludedFiles: [] },
  handle404: 'index',
  hostName: 'localhost',
  ignoreResourceTypes: [],
  inlineStateOnly: false,
  outHostFolder: 'static',
  proxyConfig: 'proxy.conf.json',
  reloadPort: 2667,
  spsModulePath: 'app/sps.ts',
  staticPort: 1668,
  target: 'targets',
  thumbnails: false,
  routes: { '/blog/:slug': posts },
};
const hosted: ScullyConfig = { hostUrl: STAND_IN, routes: ['/live'], viewports: 'breakpoints' };

const configs: Record<string, Config> = {
  full,
  discovering,
  plain,
  scully,
  hosted,
  folder: { ...plain, against: { dir: 'old', spa: false } },
  url: {
    baseUrl: STAND_IN,
    routes: ['/live'],
    viewports: [400],
    against: {
      url: `${STAND_IN}/old`,
      headers: { 'x-side': 'base' },
      auth: { storageState: { cookies: [{ name: 'side', value: 'base', domain: '127.0.0.1', path: '/' }] } },
    },
  },
  ref: {
    serve: { dir: 'site', base: '/docs/' },
    routes: ['/about.html'],
    viewports: [400],
    against: { ref: 'main', install: 'node --version', build: 'node build.js' },
  },
  remote: {
    ...plain,
    connect: {
      wsEndpoint: `${STAND_IN.replace('http', 'ws')}/browser`,
      headers: { 'x-team': 'web' },
      exposeNetwork: '<loopback>',
    },
  },
  monitored: { viewports: [400], plugins: [monitorPlugin(monitor)] },
};

export default defineConfig(configs[CONFIG]);
