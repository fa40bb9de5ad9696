import type { JSDOM } from 'jsdom';
import type { HandledRoute, RouterConfig } from '../model/route.js';

type Awaitable<T> = T | Promise<T>;
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- only `any` lets a function of every signature be assigned and then called
export type AnyFunction = (...args: any[]) => any;

export type Validator = { run(config: RouterConfig): Awaitable<string[] | undefined | void> }['run'];
type HtmlProcessor = (html: string, route: HandledRoute) => Awaitable<string>;
// As a method, so that a router may declare the config that it expects.
type Router = { run(pattern: string, config: RouterConfig): Awaitable<HandledRoute[]> }['run'];
type FileHandler = (text: string, route: HandledRoute) => Awaitable<string>;

/** For each type of plugin: its function, and the option that may be registered with it. */
export interface PluginTypes {
  router: [Router, Validator];
  routeProcess: [(routes: HandledRoute[]) => Awaitable<HandledRoute[]>, priority: number];
  beforeAll: [() => unknown, priority: number];
  routeDiscoveryDone: [(routes: HandledRoute[]) => unknown, Validator];
  allDone: [(routes: HandledRoute[]) => unknown, Validator];
  postProcessByHtml: [HtmlProcessor, Validator];
  /** The older name of `postProcessByHtml`. */
  render: [HtmlProcessor, Validator];
  postProcessByDom: [(dom: JSDOM, route: HandledRoute) => Awaitable<JSDOM>, Validator];
  fileHandler: [FileHandler | { handler: FileHandler }, otherExtensions: string[]];
  scullySystem: [AnyFunction, never];
  enterprise: [AnyFunction, never];
}

export type PluginType = keyof PluginTypes;

export const PLUGIN_TYPES: PluginType[] = [
  ...([
    'router',
    'routeProcess',
    'beforeAll',
    'routeDiscoveryDone',
    'allDone',
    'postProcessByHtml',
    'render',
  ] as const),
  ...(['postProcessByDom', 'fileHandler', 'scullySystem', 'enterprise'] as const),
];

/** `plugin[accessPluginDirectly]` is the function as it was registered. */
export const accessPluginDirectly: unique symbol = Symbol.for('routeproof.accessPluginDirectly');
/** `fn[configValidator] = validator` is another way to give a router its validator. */
export const configValidator: unique symbol = Symbol.for('routeproof.configValidator');

/** `handler[AlternateExtensionsForFilePlugin]` lists the other extensions that a file handler was registered for. */
export const AlternateExtensionsForFilePlugin = 'altfileextension';

/** A registered plugin, in its wrapper. */
export type RegisteredPlugin = AnyFunction & {
  [accessPluginDirectly]: AnyFunction;
  [configValidator]?: Validator;
  [AlternateExtensionsForFilePlugin]?: string[];
};
