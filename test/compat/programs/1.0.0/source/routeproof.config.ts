// Some keys exclude each other, so there are several configs, of which CONFIG names one.
import { http, HttpResponse } from 'msw';
import {
  defineConfig,
  type BrowserName,
  type Config,
  type FrontguardConfig,
  type Mask,
  type RouteConfig,
  type RouterConfig,
  type ScullyConfig,
  type Viewport,
} from 'routeproof';
import {
  figmaPlugin,
  monitorPlugin,
  perfBudgetsPlugin,
  slackPlugin,
  type FigmaOptions,
  type MonitorOptions,
  type PerfBudgetsOptions,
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
  viewport: 400,
  status: 200,
  allowErrors: true,
  postRenderers: ['seoHrefOptimise'],
  preRenderer: () => called('preRenderer'),
  manualIdleCheck: true,
};
const users: RouteConfig = {
  type: 'json',
  id: {
    url: '/api/users',
    property: 'id',
    headers: { accept: 'application/json' },
    resultsHandler: (reply: { found: unknown[] }) => reply.found,
  },
};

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
  serve: { dir: 'site', spa: true, base: '/docs/', port: 0 },
  routes: {
    '/': home,
    '/user/:id': users,
    '/blog/:slug': { type: 'contentFolder', slug: { folder: './posts' } },
    '/made/:how': { type: 'made' },
    '/private/:page': { type: 'ignored' },
  },
  extraRoutes: Promise.resolve(['/about.html', '/private/page']),
  routeTests: true,
  viewports: [viewport],
  browsers: [browser],
  launchOptions: { headless: true },
  threshold: 0,
  ignore: masks,
  pin: { clock: '2024-05-06T07:08:09Z', timers: true, timezone: 'Europe/Paris', locale: 'en-GB', random: 7 },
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
  thirdParty: 'block',
  mocks: [http.get('*/api/users', () => HttpResponse.json({ found: [{ id: 7 }] }))],
  plugins: [everyHook, figmaPlugin(figma), perfBudgetsPlugin(perf)],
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

const configs: Record<string, Config> = {
  full,
  discovering,
  plain,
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
