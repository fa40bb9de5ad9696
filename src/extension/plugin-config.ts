import { normalizePath } from '../model/route-path.js';
import type { PluginName } from '../model/route.js';
import { processWide } from '../system/process-wide.js';
import { routesOfCall } from './plugin-call.js';
import {
  accessPluginDirectly,
  type AnyFunction,
  type PluginType,
  type RegisteredPlugin,
} from './plugin-types.js';
import { findPlugin } from './registry.js';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each plugin has options of its own, which existing ones read untyped
type Options = Record<string, any>;

/** By the unwrapped function, and then by route. The key `''` holds the config for all routes. */
const configs = processWide('plugin-configs', () => new WeakMap<AnyFunction, Map<string, Options>>());

function configsOf(plugin: AnyFunction): Map<string, Options> {
  const fn = (plugin as Partial<RegisteredPlugin>)[accessPluginDirectly] ?? plugin;
  if (!configs.has(fn)) configs.set(fn, new Map());
  return configs.get(fn) as Map<string, Options>;
}

function merge(plugin: AnyFunction, route: string, config: object): void {
  configsOf(plugin).set(route, { ...configsOf(plugin).get(route), ...config });
}

/** Merges into what was set before. */
export function setConfig(plugin: AnyFunction, config: object): void {
  merge(plugin, '', config);
}

/** Inside a plugin's call, this includes the config of the route that it was called for. */
export function getConfig<Config = Options>(plugin: AnyFunction): Config {
  const routes = ['', ...routesOfCall().map(normalizePath)];
  return Object.assign({}, ...routes.map((route) => configsOf(plugin).get(route))) as Config;
}

type TypeAndConfig<Config> = [config: Config] | [type: PluginType | undefined, config: Config];

function target(name: PluginName, rest: TypeAndConfig<object>): [AnyFunction, object] {
  return rest.length === 1 ? [findPlugin(name), rest[0]] : [findPlugin(name, rest[0]), rest[1]];
}

export function setPluginConfig<Config extends object = Options>(
  name: PluginName,
  ...rest: TypeAndConfig<Config>
): void {
  setConfig(...target(name, rest));
}

export function getPluginConfig<Config = Options>(name: PluginName, type?: PluginType): Config {
  return getConfig<Config>(findPlugin(name, type));
}

/** Config for one route, or for every route of one pattern. */
export function routePluginConfig<Config extends object = Options>(
  route: string,
  name: PluginName,
  ...rest: TypeAndConfig<Config>
): void {
  const [plugin, config] = target(name, rest);
  merge(plugin, normalizePath(route), config);
}
