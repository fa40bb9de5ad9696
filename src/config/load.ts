import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import path from 'node:path';
import type * as Jiti from 'jiti';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { logger } from '../messages/logger.js';
import { shownPath } from '../system/files.js';
import { decodeText } from '../text/decode-text.js';
import { loadPrism } from '../text/load-prism.js';
import { withVariable } from './against.js';
import { findConfigFile, isScullyConfig } from './find.js';
import { fromScully } from './from-scully.js';
import { mswAliases } from './msw-copy.js';
import { resolveConfig } from './resolve.js';
import type { Config, ResolvedConfig } from './types.js';

/** A Scully config imports one of these to get a browser, which Routeproof has. */
const SCULLY_RENDERERS = {
  '@scullyio/scully-plugin-puppeteer': {},
  '@scullyio/scully-plugin-playwright': {},
};

/** The config file in `folder`, if there is one, with the keys of `inline` in place of its own. */
export async function loadConfig(folder: string, inline?: Config): Promise<ResolvedConfig> {
  const file = findConfigFile(folder);
  const subject = file ? `config in ${shownPath(file)}` : 'config';
  const given = file ? { ...(await readConfigFile(file)), ...inline } : (inline ?? {});
  const config = resolveConfig(fromScully(given, folder, subject, file), folder, subject);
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
    const jiti = createJiti(file, {
      interopDefault: false,
      virtualModules: SCULLY_RENDERERS,
      alias: mswAliases(path.dirname(file)),
    });
    const source = decodeText(await readFile(file), shownPath(file));
    if (source.trim() === '') logger.warn(`${shownPath(file)} is empty.`);
    // In Scully, a config may import Prism's languages without Prism.
    if (isScullyConfig(file) || /prismjs|scully/.test(source)) await loadPrism();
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
    throw new RouteproofError(`${shownPath(file)} exports no config object.`, {
      remedy: "Write: export default { serve: { dir: 'dist' } };",
    });
  }
  return config;
}
