import picomatch from 'picomatch';
import type { Page } from 'playwright';
import * as z from 'zod';
import type { Finding, Plugin, Route } from '../../index.js';
import { checkOptions, optionsOf } from '../shared/options.js';
import { pageKey } from '../shared/pages.js';
import { measure, type Measures, type Metric } from './measure.js';

export interface PerfBudgetsOptions {
  /** Times in milliseconds, and sizes in KB as transferred. */
  budgets: Measures;
  /** The paths or globs to measure (all), or for each the budgets that replace the common ones. */
  routes?: string[] | Record<string, Measures>;
  /** The input that FID and INP are measured on. It cannot leave the page. */
  interact?(page: Page, route: Route): unknown;
  /** `false` makes an exceeded budget a warning. */
  failOnBudgetExceeded?: boolean;
}

const UNITS: Record<Metric, string> = {
  lcp: ' ms',
  cls: '',
  fid: ' ms',
  inp: ' ms',
  tbt: ' ms',
  ttfb: ' ms',
  maxPageWeight: ' KB',
  maxBundleSize: ' KB',
  maxRequests: '',
};

const budgetsSchema = optionsOf(
  Object.fromEntries(Object.keys(UNITS).map((metric) => [metric, z.number().min(0).optional()])),
);
const schema = optionsOf({
  budgets: budgetsSchema,
  routes: z.union([z.array(z.string()), z.record(z.string(), budgetsSchema)]).optional(),
  interact: z.function().optional(),
  failOnBudgetExceeded: z.boolean().optional(),
}).refine(
  (options) => hasBudget(options as PerfBudgetsOptions),
  'no route has a budget, so nothing would be checked. Set one in "budgets", and leave "routes" out or name some.',
);

function hasBudget({ budgets, routes = {} }: PerfBudgetsOptions): boolean {
  const setsAny = (measures: Measures): boolean =>
    Object.values(measures).some((budget) => budget !== undefined);
  return Array.isArray(routes)
    ? routes.length > 0 && setsAny(budgets)
    : [budgets, ...Object.values(routes)].some(setsAny);
}

export function perfBudgetsPlugin(options: PerfBudgetsOptions): Plugin {
  checkOptions('perfBudgetsPlugin', schema, options);
  const { budgets, routes, interact, failOnBudgetExceeded = true } = options;
  const fits = (path: string, pattern: string): boolean =>
    pageKey(path) === pageKey(pattern) || picomatch.isMatch(path, pattern, { dot: true });

  const budgetsFor = ({ path }: Route): Measures => {
    if (Array.isArray(routes)) return routes.some((pattern) => fits(path, pattern)) ? budgets : {};
    return Object.assign(
      {},
      budgets,
      ...Object.entries(routes ?? {}).flatMap(([pattern, own]) => (fits(path, pattern) ? [own] : [])),
    ) as Measures;
  };

  const judge = (metric: Metric, budget: number, value: number | undefined, why: string): Finding => {
    const limit = `its budget of ${budget}${UNITS[metric]}`;
    if (value === undefined)
      return {
        plugin: 'perf-budgets',
        level: 'warning',
        message: `${metric} could not be measured (${why}), so ${limit} was not checked.`,
      };
    const isOver = value > budget;
    const step = metric === 'cls' ? 1000 : metric.startsWith('max') ? 10 : 1;
    // Rounded away from the budget, so that the two never read as equal when they are not.
    const shown = Math[isOver ? 'ceil' : 'floor'](value * step) / step;
    return {
      plugin: 'perf-budgets',
      level: !isOver ? 'info' : failOnBudgetExceeded ? 'error' : 'warning',
      message: `${metric} is ${shown}${UNITS[metric]}, ${isOver ? 'over' : 'within'} ${limit}.`,
    };
  };

  let unmatched: string[] = [];
  return {
    name: 'perf-budgets',
    beforeRender(input) {
      const patterns = Array.isArray(routes) ? routes : Object.keys(routes ?? {});
      unmatched = patterns.filter((pattern) => !input.routes.some(({ path }) => fits(path, pattern)));
    },
    async afterCompare(diffs, context) {
      // The monitor checks only a few of the routes.
      for (const pattern of context.command === 'monitor' ? [] : unmatched)
        context.logger.warn(
          `perf-budgets: routes names ${pattern}, which matches no route, so no budget is checked for it.`,
        );
      unmatched = [];
      for (const diff of diffs.filter(({ name, status }) => name === undefined && status !== 'error')) {
        const { route, viewport, browser } = diff;
        const wanted = (Object.entries(budgetsFor(route)) as [Metric, number | undefined][]).filter(
          (entry): entry is [Metric, number] => entry[1] !== undefined,
        );
        if (wanted.length === 0) continue;
        const needsInput = wanted.some(([metric]) => metric === 'fid' || metric === 'inp');
        const input = interact ? (page: Page): unknown => interact(page, route) : needsInput || undefined;
        let why = `${browser} reported none`;
        const measures = await context
          .withPage({ viewport, browser }, (page) =>
            measure(page, { url: context.urlOf(route), timeout: context.config.timeout, input }),
          )
          .catch((error: Error): Measures => ((why = error.message.split('\n')[0] ?? ''), {}));
        (diff.findings ??= []).push(
          ...wanted.map(([metric, budget]) => judge(metric, budget, measures[metric], why)),
        );
      }
    },
  };
}
