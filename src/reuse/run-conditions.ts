import { readFileSync } from 'node:fs';
import type { CaptureSettings } from '../capture/settings.js';
import { findConfigFile } from '../config/find.js';
import { allowsReuse } from '../config/resolve.js';
import type { ResolvedConfig } from '../config/types.js';
import { accessPluginDirectly, PLUGIN_TYPES } from '../extension/plugin-types.js';
import { pluginsOfType } from '../extension/registry.js';
import { sha256 } from '../system/hash.js';
import { builtFile, version } from '../system/own-package.js';

/** A hash of all that is common to a run's screenshots, or nothing if no pass of this run may be reused. */
export function runConditions(
  config: ResolvedConfig,
  settings: CaptureSettings,
  runnerConfig?: string,
): string | undefined {
  const { serve, baseUrl, plugins, mocks, launchOptions, connect, homeFolder } = config;
  if (!allowsReuse(config)) return undefined;
  // A plugin's options live in its closure, where they cannot be seen. The files that set them stand in.
  const files = [findConfigFile(homeFolder), runnerConfig, builtFile('page-runtime.js')].map(
    (file) => file && sha256(readFileSync(file)),
  );
  const registered = PLUGIN_TYPES.flatMap(pluginsOfType).map((plugin) => plugin[accessPluginDirectly]);
  const handlers = mocks?.map((mock) => {
    const { info, resolver } = mock as { info?: { header?: string }; resolver?: unknown };
    return [info?.header, resolver];
  });
  const conditions = [
    version,
    files,
    serve,
    serve ? '' : baseUrl,
    { ...settings, refusingProxy: undefined, origin: undefined, addresses: undefined },
    launchOptions,
    Boolean(connect),
    config.failOn,
    plugins,
    registered,
    handlers,
  ];
  const seen = new WeakSet();
  const json = JSON.stringify(conditions, (_, value: unknown) => {
    if (typeof value !== 'object' || value === null || value instanceof RegExp)
      return /function|object|bigint/.test(typeof value) ? String(value) : value;
    return seen.has(value) ? undefined : (seen.add(value), value);
  });
  return sha256(withoutOrigin(json, settings));
}

/** A served folder may get another port on the next run. */
export function withoutOrigin(text: string, { origin }: CaptureSettings): string {
  return origin ? text.replaceAll(origin, '') : text;
}
