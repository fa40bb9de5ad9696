import type { Capture } from '../capture/capture.js';
import { RoutePages } from '../capture/route-pages.js';
import type { Check } from '../check/check.js';
import { hasBreakpoints } from '../config/resolve.js';
import type { PluginContext, ResolvedConfig } from '../config/types.js';
import type { Discovery } from '../discovery/discover.js';
import type { Answer } from '../model/http.js';
import { isAuto } from '../model/states.js';
import type { InventoryItem, ReferenceSource } from '../references/source.js';
import type { ReuseCache } from '../reuse/reuse-cache.js';
import { runConditions } from '../reuse/run-conditions.js';
import { autoChecks } from './auto-states.js';
import { breakpointWidths } from './breakpoints.js';
import { checksOf, stateChecksOf } from './checks.js';
import { findMissingRoutes } from './missing-routes.js';

export interface Planning {
  config: ResolvedConfig;
  command: PluginContext['command'];
  discovery: Discovery;
  capture: Capture;
  references: ReferenceSource;
  cache: ReuseCache;
  /** The test runner's config file. */
  runnerConfig?: string;
  /** What the site answers without the network: a mock, or a file of a served folder. */
  answer: Answer;
  /** Makes a changed config the one in force. */
  adopt(config: object): Promise<ResolvedConfig>;
}

/** The route tests of all shards: each route on each screen and in each state, and one for each route that is gone. */
export async function planChecks(planning: Planning): Promise<{ checks: Check[]; warnings: string[] }> {
  const { discovery, capture, references } = planning;
  const { config, warnings } = await withBreakpoints(planning);
  const withStates = hasTests(planning);
  const checks = discovery.routes
    .filter((route) => config.routeTests || route.error)
    .flatMap((route): Check[] => {
      const plain = checksOf(route, config);
      return withStates ? [...plain, ...stateChecksOf(plain, config)] : plain;
    });
  const inventory = await inventoryOf(planning, checks);
  if (withStates && [config, ...discovery.routes].some(({ states }) => isAuto(states))) {
    const conditions = runConditions(config, capture.settings, planning.runnerConfig);
    const tools = { ...planning, config, conditions, pages: new RoutePages(config, capture) };
    const auto = await autoChecks(tools, checks, inventory);
    checks.push(...auto.checks);
    warnings.push(...auto.warnings);
  }
  const missing = await findMissingRoutes({ config, discovery, capture }, inventory, references);
  return { checks: [...checks, ...missing], warnings };
}

/** A monitor checks its own URLs alone, and the other two commands run no tests. */
function hasTests({ command }: Planning): boolean {
  return command !== 'monitor' && command !== 'build' && command !== 'prune';
}

async function inventoryOf(planning: Planning, checks: Check[]): Promise<InventoryItem[]> {
  const { command, config, references } = planning;
  // A command such as `routes` opens no base, and the baselines do not stand in for one.
  const isSourceOpen = command === 'test' || !config.against;
  return hasTests(planning) && isSourceOpen ? references.inventory(checks) : [];
}

/** Under `viewports: 'breakpoints'`, gives the config with the widths that the media queries call for. */
async function withBreakpoints(planning: Planning): Promise<{ config: ResolvedConfig; warnings: string[] }> {
  const { config, discovery, capture, references } = planning;
  if (!hasBreakpoints(config)) return { config, warnings: [] };
  const routes = discovery.routes.filter(({ error }) => !error);
  const sites = [{ capture, config, routes }, references.liveSite].filter((site) => site !== undefined);
  const { widths, warning } = await breakpointWidths(sites);
  // A breakpoint that has moved would otherwise give only new screenshots, which pass.
  const followers = new Set(routes.filter(({ viewport }) => !viewport).map(({ path }) => path));
  const recorded = (await inventoryOf(planning, []))
    .filter(({ path }) => followers.has(path))
    .map(({ viewport }) => Number(viewport));
  const viewports = [...new Set([...widths, ...recorded.filter(Boolean)])].sort((a, b) => a - b);
  return {
    config: await planning.adopt({ ...config, viewports, breakpoints: undefined }),
    warnings: warning ? [warning] : [],
  };
}
