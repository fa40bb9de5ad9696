import type { Config } from './config/types.js';
import { registerBuiltIns } from './content/built-ins.js';

registerBuiltIns();

/** Gives a config its type. */
export function defineConfig(config: Config): Config {
  return config;
}

export type { BrowserName, Viewport } from './model/viewport.js';
export type {
  Config,
  Config as FrontguardConfig,
  Config as ScullyConfig,
  ResolvedConfig,
} from './config/types.js';
export type { Mask, Route } from './model/route.js';
export type { Plugin, Plugin as FrontguardPlugin, PluginContext, Stage } from './config/types.js';
export type { Change, DiffResult, DiffStatus, Finding, ScreenshotResult, Trend } from './model/results.js';
export type { PageFinding } from './model/inspection.js';
export type { InspectedPage, RunResult } from './config/types.js';
export type { HandledRoute, RouterConfig, RouterConfig as RouteConfig } from './model/route.js';
export type { PluginType } from './extension/plugin-types.js';

export { renderTemplate, routeSplit } from './discovery/patterns.js';
export { getHandledRoutes, scullyConfig } from './extension/current-run.js';
export { green, log, logError, logOk, logWarn, printProgress, red, yellow } from './extension/log.js';
export {
  getConfig,
  getConfig as getMyConfig,
  getPluginConfig,
  routePluginConfig,
  setConfig,
  setConfig as setMyConfig,
  setPluginConfig,
} from './extension/plugin-config.js';
export { accessPluginDirectly, configValidator } from './extension/plugin-types.js';
export {
  fetchPlugins,
  findPlugin,
  hasPlugin,
  registerPlugin,
  setPluginPriority,
} from './extension/registry.js';
export { httpGetJson } from './site/http-get.js';
