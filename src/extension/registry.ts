import { closest } from 'fastest-levenshtein';
import { RouteproofError } from '../messages/errors.js';
import type { PluginName } from '../model/route.js';
import { processWide } from '../system/process-wide.js';
import { nameOf, wrapPlugin } from './plugin-call.js';
import {
  AlternateExtensionsForFilePlugin,
  configValidator,
  PLUGIN_TYPES,
  type AnyFunction,
  type PluginType,
  type PluginTypes,
  type RegisteredPlugin,
  type Validator,
} from './plugin-types.js';

const DEFAULT_PRIORITY = 100;

interface Entry {
  type: PluginType;
  name: PluginName;
  plugin: RegisteredPlugin;
  priority: number;
  extensions: string[];
  /** It came from a config that is being read again, and will be registered anew. */
  isReplaceable: boolean;
}

const entries = processWide('registry', () => new Set<Entry>());

function canonical(type: PluginType): PluginType {
  return type === 'render' ? 'postProcessByHtml' : type;
}

function isType(value: unknown): value is PluginType {
  return PLUGIN_TYPES.includes(value as PluginType);
}

function named(name: PluginName, type?: PluginType): Entry[] {
  return [...entries].filter((entry) => entry.name === name && (!type || entry.type === canonical(type)));
}

export function registerPlugin<Type extends PluginType>(
  type: Type,
  name: PluginName,
  plugin: PluginTypes[Type][0],
  option?: PluginTypes[Type][1],
  { replaceExistingPlugin = false }: { replaceExistingPlugin?: boolean } = {},
): void {
  if (!isType(type)) {
    throw new RouteproofError(
      `Unknown plugin type "${String(type)}". Did you mean "${closest(String(type), PLUGIN_TYPES)}"? The types are ${PLUGIN_TYPES.join(', ')}.`,
    );
  }
  const fn: unknown =
    typeof plugin === 'function' ? plugin : (plugin as { handler?: unknown } | undefined)?.handler;
  if (!name || !/string|symbol/.test(typeof name) || typeof fn !== 'function') {
    throw new RouteproofError(
      `registerPlugin("${type}", ${nameOf(name)}, …) needs a name (a string or a symbol) and a function.`,
    );
  }
  const [taken] = named(name, type);
  if (taken && !replaceExistingPlugin && !taken.isReplaceable) {
    throw new RouteproofError(`A ${type} plugin named "${nameOf(name)}" is already registered.`, {
      remedy: 'Choose another name, or pass {replaceExistingPlugin: true} as the fifth argument.',
    });
  }
  if (taken) entries.delete(taken);
  const wrapped = wrapPlugin(canonical(type), name, fn as AnyFunction);
  const others = Array.isArray(option) ? (option as string[]) : [];
  if (type === 'fileHandler') wrapped[AlternateExtensionsForFilePlugin] = others;
  // Read late, since a plugin may be given its validator after it is registered.
  const validator = (): Validator | undefined =>
    typeof option === 'function' ? (option as Validator) : (fn as RegisteredPlugin)[configValidator];
  entries.add({
    type: canonical(type),
    name,
    plugin: Object.defineProperty(wrapped, configValidator, { get: validator }),
    priority: typeof option === 'number' ? option : DEFAULT_PRIORITY,
    extensions: [nameOf(name), ...others].map(bareExtension),
    isReplaceable: false,
  });
}

/** Lets a config that is read again register its plugins again. */
export function allowRegisteringAgain(): void {
  for (const entry of entries) entry.isReplaceable = true;
}

/** `(name)`, `(name, type)` or `(type, name)`. A name may itself be spelt like a type. */
function lookUp(first: PluginName, second?: PluginName): Entry[] {
  if (second === undefined) return answering(first);
  const byName = isType(second) ? answering(first, second) : [];
  return byName.length === 0 && isType(first) ? answering(second, first) : byName;
}

/** A file handler also answers to its other extensions, unless a plugin has that very name. */
function answering(name: PluginName, type?: PluginType): Entry[] {
  const exact = named(name, type);
  if (exact.length > 0 || typeof name !== 'string' || (type && type !== 'fileHandler')) return exact;
  return handlersFor(name).slice(-1);
}

export function findPlugin(name: PluginName, throwOnNotFound?: true): RegisteredPlugin;
export function findPlugin(name: PluginName, throwOnNotFound: boolean): RegisteredPlugin | undefined;
export function findPlugin(
  first: PluginName,
  second: PluginName | undefined,
  throwOnNotFound?: true,
): RegisteredPlugin;
export function findPlugin(
  first: PluginName,
  second: PluginName | undefined,
  throwOnNotFound: boolean,
): RegisteredPlugin | undefined;
export function findPlugin(
  first: PluginName,
  second?: PluginName | boolean,
  throwOnNotFound = true,
): RegisteredPlugin | undefined {
  if (typeof second === 'boolean') return findPlugin(first, undefined, second);
  if (!throwOnNotFound && lookUp(first, second).length === 0) return undefined;
  return requireEntry(first, second).plugin;
}

function requireEntry(first: PluginName, second?: PluginName): Entry {
  const [entry, ...others] = lookUp(first, second);
  if (entry && others.length === 0) return entry;
  const [name, type] = second !== undefined && !isType(second) ? [second, first] : [first, second];
  if (entry)
    throw new RouteproofError(`Plugins of several types are named "${nameOf(name)}".`, {
      remedy: 'Give the type too.',
    });
  const known = [...entries]
    .filter((other) => !isType(type) || other.type === canonical(type))
    .map((other) => nameOf(other.name));
  const hint = known.length > 0 ? ` Did you mean "${closest(nameOf(name), known)}"?` : '';
  throw new RouteproofError(
    `No ${type ? `${nameOf(type)} ` : ''}plugin named "${nameOf(name)}" is registered.${hint}`,
    { remedy: 'Import the file that registers it in the config.' },
  );
}

export function hasPlugin(first: PluginName, second?: PluginName): boolean {
  return lookUp(first, second).length > 0;
}

/** Every plugin of that name, whatever its type unless one is given. */
export function fetchPlugins(first: PluginName, second?: PluginName): RegisteredPlugin[] {
  return lookUp(first, second).map((entry) => entry.plugin);
}

/** Low numbers run first. */
export function setPluginPriority(name: PluginName, priority: number, type?: PluginType): void {
  requireEntry(name, type).priority = priority;
}

/** In the order in which they run. */
export function pluginsOfType(type: PluginType): RegisteredPlugin[] {
  return [...entries]
    .filter((entry) => entry.type === type)
    .sort((a, b) => a.priority - b.priority)
    .map((entry) => entry.plugin);
}

export function namesOfType(type: PluginType): PluginName[] {
  return [...entries].filter((entry) => entry.type === canonical(type)).map((entry) => entry.name);
}

/** The handler that was registered last wins, so that a user's goes before a built-in one. */
export function fileHandlerFor(extension: string): RegisteredPlugin | undefined {
  return handlersFor(extension).at(-1)?.plugin;
}

function handlersFor(extension: string): Entry[] {
  return [...entries].filter(
    (entry) => entry.type === 'fileHandler' && entry.extensions.includes(bareExtension(extension)),
  );
}

function bareExtension(extension: string): string {
  return extension.replace(/^\./, '').toLowerCase();
}
