import { PLUGIN_TYPES, type PluginType, type RegisteredPlugin } from './plugin-types.js';
import { findPlugin, namesOfType } from './registry.js';

type ByName = Readonly<Record<string | symbol, RegisteredPlugin>>;

function viewOf(type: PluginType): ByName {
  const find = (name: string | symbol): RegisteredPlugin | undefined => findPlugin(type, name, false);
  return new Proxy(
    {},
    {
      get: (empty, name) => find(name) ?? (Reflect.get(empty, name) as unknown),
      has: (_, name) => find(name) !== undefined,
      ownKeys: () => namesOfType(type),
      getOwnPropertyDescriptor: (_, name) =>
        find(name) && { value: find(name), enumerable: true, configurable: true },
      set(_, name) {
        throw new TypeError(`plugins.${type} is read-only. Add "${String(name)}" with registerPlugin().`);
      },
    },
  );
}

/** A live, read-only view of the registry, by type and then by name: `plugins.fileHandler.md`. */
export const plugins = Object.fromEntries(PLUGIN_TYPES.map((type) => [type, viewOf(type)])) as Readonly<
  Record<PluginType, ByName>
>;
