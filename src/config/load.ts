import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type * as Jiti from 'jiti';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { shownPath } from '../system/files.js';
import { withVariable } from './against.js';
import { findConfigFile } from './find.js';
import { resolveConfig } from './resolve.js';
import type { Config, ResolvedConfig } from './types.js';

/** The config file in `folder`, if there is one, with the keys of `inline` in place of its own. */
export async function loadConfig(folder: string, inline?: Config): Promise<ResolvedConfig> {
  const file = findConfigFile(folder);
  const config = file
    ? resolveConfig({ ...(await readConfigFile(file)), ...inline }, folder, `config in ${shownPath(file)}`)
    : resolveConfig(inline ?? {}, folder);
  const against = withVariable(config.against);
  return against === config.against
    ? config
    : resolveConfig({ ...config, against }, folder, 'ROUTEPROOF_AGAINST');
}

/** Runs a TypeScript, ESM or CommonJS file anew and gives its exports. */
export async function importFresh(file: string): Promise<Record<string, unknown>> {
  // Imported, its bundle would be parsed twice.
  const { createJiti } = createRequire(import.meta.url)('jiti') as typeof Jiti;
  try {
    const jiti = createJiti(file, { interopDefault: false });
    const source = await readFile(file, 'utf8');
    const options = { filename: file, async: true, forceTranspile: true };
    return Object(await jiti.evalModule(source, options)) as Record<string, unknown>;
  } catch (error) {
    throw new RouteproofError(`Could not load ${shownPath(file)}: ${messageOf(error)}`);
  }
}

async function readConfigFile(file: string): Promise<object> {
  const exported = await importFresh(file);
  const config: unknown = await (exported.default ??
    exported.config ??
    (exported.__esModule ? undefined : exported));
  if (typeof config !== 'object' || config === null || Array.isArray(config)) {
    throw new RouteproofError(
      `${shownPath(file)} exports no config object. Write: export default { serve: { dir: 'dist' } };`,
    );
  }
  return config;
}
