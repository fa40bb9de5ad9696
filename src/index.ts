import type { Config } from './config/types.js';
import { registerBuiltIns } from './content/built-ins.js';

registerBuiltIns();

/** Gives a config its type. */
export function defineConfig(config: Config): Config {
  return config;
}

export type { BrowserName, Viewport } from './model/viewport.js';
export type { Config, Config as FrontguardConfig, ResolvedConfig, ScullyConfig } from './config/types.js';
export type { Mask, Route } from './model/route.js';
export type { Plugin, Plugin as FrontguardPlugin, PluginContext, Stage } from './config/types.js';
export type { Change, DiffResult, DiffStatus, Finding, ScreenshotResult, Trend } from './model/results.js';
export type { PageFinding } from './model/inspection.js';
export type { InspectedPage, RunResult } from './config/types.js';
export type { HandledRoute, RouterConfig, RouterConfig as RouteConfig } from './model/route.js';
export type { ContentMetaData } from './content/read-content.js';
export type {
  ContentTextRoute,
  RouteData,
  RouteTypeContentFolder,
  RouteTypeJson,
} from './extension/route-types.js';
export type { Logger } from './messages/logger.js';
export type { PluginType } from './extension/plugin-types.js';

export { readFileAndCheckPrePublishSlug, slugify } from './content/read-content.js';
export { renderTemplate, routeSplit } from './discovery/patterns.js';
export { getHandledRoutes, scullyConfig } from './extension/current-run.js';
export {
  green,
  log,
  logError,
  logOk,
  logWarn,
  orange,
  printProgress,
  red,
  white,
  yellow,
} from './extension/log.js';
export {
  getConfig,
  getConfig as getMyConfig,
  getPluginConfig,
  routePluginConfig,
  setConfig,
  setConfig as setMyConfig,
  setPluginConfig,
} from './extension/plugin-config.js';
export {
  accessPluginDirectly,
  AlternateExtensionsForFilePlugin,
  configValidator,
} from './extension/plugin-types.js';
export { plugins } from './extension/plugins-view.js';
export {
  fetchPlugins,
  findPlugin,
  hasPlugin,
  registerPlugin,
  setPluginPriority,
} from './extension/registry.js';
export { RouteTypes } from './extension/route-types.js';
export {
  createFolderFor,
  deepGet,
  enableSPS,
  prod,
  replaceFirstRouteParamWithVal,
} from './extension/scully-helpers.js';
export { httpGetJson } from './site/http-get.js';
