import * as z from 'zod';
import { HOOKS } from '../config/types.js';
import { devices } from '../model/devices.js';
import { byForm, nearest, oneOf, strictObject } from './check.js';
import { withoutRoutersKeys } from './router-config.js';

const text = z.string().min(1);
const strings = z.record(z.string(), z.string());
const side = z.int().min(1).max(10_000);
const milliseconds = z.int().min(1).max(3_600_000);

export const share = z.number().min(0).max(1, 'expected a share from 0 to 1, such as 0.01 for 1%');
export const status = z.int().min(100).max(599);
export const browser = oneOf('chromium', 'firefox', 'webkit');
export const httpUrl = z
  .string()
  .refine(
    (url) => /^https?:\/\//i.test(url) && URL.canParse(url),
    'expected a URL that starts with http:// or https://',
  );

const oneOrMany = (item: z.ZodType): z.ZodType =>
  byForm((value) => (Array.isArray(value) ? z.array(item).min(1) : item));
const falseOr = (item: z.ZodType): z.ZodType => byForm((value) => (value === false ? z.any() : item));
const flagOr = (item: z.ZodType): z.ZodType =>
  byForm((value) => (typeof value === 'boolean' ? z.any() : item));
const textOr = (item: z.ZodType): z.ZodType => byForm((value) => (typeof value === 'string' ? text : item));

const locale = accepted((tag) => new Intl.Locale(tag), 'expected a locale such as "en-GB"');
const device = z.string().refine((name) => devices().has(name), {
  error: ({ input }) =>
    `expected one of Playwright's devices. Did you mean "${nearest(String(input), [...devices().keys()])}"?`,
});
const viewportObject = strictObject({
  width: side,
  height: side,
  colorScheme: oneOf('light', 'dark'),
  deviceScaleFactor: z.number().min(0.5).max(4),
  device,
  isMobile: z.boolean(),
  hasTouch: z.boolean(),
  locale,
  reducedMotion: flagOr(oneOf('reduce', 'no-preference')),
  forcedColors: flagOr(oneOf('active', 'none')),
  media: oneOf('print', 'screen'),
  name: text.max(60).regex(/^[^,\p{Cc}]+$/u, 'expected one line with no comma'),
})
  .partial()
  .refine(({ width, device: name }) => width ?? name, 'expected a width or a device');
const viewportOr = (name: z.ZodType): z.ZodType =>
  byForm((value) =>
    typeof value === 'object'
      ? viewportObject
      : typeof value === 'string' && !/^\d+$/.test(value)
        ? name
        : side,
  );
/** Outside the config's list, a name may also be that of a viewport in it. */
export const viewport = viewportOr(text);
export const viewports = oneOrMany(viewport);

export const masks = z.array(
  strictObject({
    selector: text,
    rect: strictObject({
      x: z.number(),
      y: z.number(),
      width: z.number().positive(),
      height: z.number().positive(),
    }),
    description: z.string(),
  })
    .partial()
    .refine((mask) => !mask.selector !== !mask.rect, 'expected either {selector} or {rect}'),
);

const STEPS: Record<string, z.ZodType> = {
  click: strictObject({ click: text }),
  hover: strictObject({ hover: text }),
  focus: strictObject({ focus: text }),
  fill: z.union(
    [
      z.strictObject({ fill: text, value: z.string() }),
      z.strictObject({ fill: z.tuple([text, z.string()]) }),
    ],
    "expected { fill: 'selector', value: 'text' }",
  ),
  press: strictObject({ press: text }),
  scroll: strictObject({ scroll: textOr(z.number().min(0)) }),
};
const step = byForm(
  (value) =>
    Object.entries(STEPS).find(([action]) => action in Object(value))?.[1] ??
    z.never(`expected a step with one of ${Object.keys(STEPS).join(', ')}`),
);
const states = byForm((value) =>
  typeof value === 'string'
    ? oneOf('auto')
    : z
        .record(z.string(), flagOr(z.array(step).min(1).max(50)))
        .refine(
          (map) =>
            Object.entries(map).every(([name, steps]) =>
              name === 'auto' ? typeof steps === 'boolean' : steps !== true,
            ),
          'expected steps for each name, and true or false for "auto"',
        )
        .refine(
          (map) => Object.keys(map).every((name) => /^\P{Cc}{1,60}$/u.test(name)),
          'expected names of 1 to 60 characters',
        ),
);

const routeShape = {
  path: text,
  label: z.string().optional(),
  discoveredVia: z.string().optional(),
  threshold: share.optional(),
  ignore: masks.optional(),
  viewport: viewports.optional(),
  states: states.optional(),
  status: status.optional(),
  allowErrors: z.boolean().optional(),
  data: z.record(z.string(), z.unknown()).optional(),
};
/** A route that a plugin or a spec hands over may carry fields of its own. */
export const looseRoute = z.looseObject(routeShape);

const pluginName = z.union([text, z.symbol()], 'expected the name of a registered plugin');
const routerConfig = z.looseObject({
  ...routeShape,
  path: z.unknown().optional(),
  type: pluginName.optional(),
});
const patterns = z
  .record(z.string(), z.unknown(), 'expected a list of routes or a map of patterns')
  .transform((map) =>
    Object.fromEntries(
      Object.entries(map).map(([pattern, config]) => [pattern, withoutRoutersKeys(pattern, config)]),
    ),
  )
  .pipe(z.record(z.string(), routerConfig));
const routeList = z.array(textOr(strictObject(routeShape)));

const plugin = z
  .looseObject({ name: text }, 'expected a plugin object with a name')
  .superRefine((value, context) => {
    for (const [key, hook] of Object.entries(value)) {
      const meant = nearest(key, HOOKS);
      if (meant.toLowerCase() !== key.toLowerCase() || hook === undefined) continue;
      if (meant !== key)
        context.addIssue({ code: 'custom', message: `unknown hook "${key}". Did you mean "${meant}"?` });
      else if (typeof hook !== 'function')
        context.addIssue({ code: 'custom', path: [key], message: 'expected a function' });
    }
  });

function accepted(make: (value: string) => unknown, message: string): z.ZodType {
  return z.string().refine((value) => {
    try {
      return Boolean(make(value));
    } catch {
      return false;
    }
  }, message);
}

const wsUrl = z.string().regex(/^wss?:\/\//, 'expected an address that starts with ws:// or wss://');
const headers = z.record(
  z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/),
  z.string().regex(/^[\t\x20-\x7e\x80-\xff]*$/, 'expected one line of Latin-1 text'),
);

const auth = strictObject({ storageState: textOr(z.looseObject({})) });
const AGAINST = {
  dir: strictObject({ dir: text, spa: z.boolean().optional() }),
  url: strictObject({ url: httpUrl, headers: headers.optional(), auth: auth.optional() }),
  ref: strictObject({ ref: text, build: text.optional(), install: text.optional() }),
};
const against = byForm((value) => {
  const [only, ...others] = Object.entries(AGAINST).filter(([key]) => key in Object(value));
  return only && others.length === 0 ? only[1] : z.never('expected one of { dir }, { url } and { ref }');
});

export const configSchema = strictObject({
  baseUrl: httpUrl,
  serve: strictObject({
    dir: text,
    spa: z.boolean().optional(),
    base: z.string().startsWith('/').optional(),
    port: z.int().min(0).max(65_535).optional(),
    build: text.optional(),
  }),
  webServer: strictObject({
    command: text,
    url: httpUrl,
    cwd: text.optional(),
    env: strings.optional(),
    timeout: milliseconds.optional(),
    reuseExistingServer: z.boolean().optional(),
  }),
  against,
  routes: byForm((value) => (Array.isArray(value) ? routeList : patterns)),
  extraRoutes: byForm((value) => (value instanceof Promise ? z.any() : textOr(z.array(text)))),
  discover: strictObject({
    startUrl: text,
    maxDepth: z.int().min(0),
    maxRoutes: z.int().min(1),
    exclude: z.array(
      textOr(z.instanceof(RegExp, { error: 'expected a path, a glob or a regular expression' })),
    ),
    sitemap: flagOr(oneOrMany(text)),
    files: flagOr(oneOrMany(text)),
    storybook: flagOr(text),
  }).partial(),
  routeTests: z.boolean(),
  viewports: byForm((value) =>
    typeof value === 'string' ? oneOf('breakpoints') : z.array(viewportOr(device)).min(1),
  ),
  states,
  browsers: z.array(browser).min(1),
  launchOptions: z.looseObject({}),
  connect: byForm((value) =>
    typeof value === 'string'
      ? wsUrl
      : strictObject({ wsEndpoint: wsUrl, headers: headers.optional(), exposeNetwork: text.optional() }),
  ),
  threshold: share,
  ignore: masks,
  failOn: z.array(oneOf('flaky', 'changed', 'errors')),
  pin: strictObject({
    clock: falseOr(
      accepted((date) => !Number.isNaN(Date.parse(date)), 'expected a date such as "2025-01-15T12:00:00Z"'),
    ),
    timers: z.boolean(),
    timezone: falseOr(
      accepted(
        // The first date format takes 20 ms to set up, which the default need not cost.
        (timeZone) => timeZone === 'UTC' || new Intl.DateTimeFormat('en', { timeZone }),
        'expected a zone such as "Europe/Paris"',
      ),
    ),
    locale: falseOr(locale),
    random: falseOr(z.int()),
    server: z.boolean(),
  }).partial(),
  timeout: milliseconds,
  concurrency: z.int().min(1).max(64),
  auth,
  headers,
  ignoreHTTPSErrors: z.boolean(),
  thirdParty: oneOf('allow', 'block'),
  serviceWorkers: oneOf('allow', 'block'),
  mocks: z.array(
    z.custom(
      (value) => typeof (Object(value) as { run?: unknown }).run === 'function',
      'expected an msw handler',
    ),
  ),
  plugins: z.array(plugin),
  defaultPostRenderers: z.array(pluginName),
  compat: falseOr(oneOf('scully')),
  outDir: text,
  baselineDir: text,
  cache: z.boolean(),
}).partial();
