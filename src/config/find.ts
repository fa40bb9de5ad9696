import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { RouteproofError } from '../messages/errors.js';
import { manifestOf } from './project.js';

const CONFIG_NAMES = ['ts', 'js', 'mjs', 'cjs', 'mts', 'cts'].map(
  (extension) => `routeproof.config.${extension}`,
);

export function isScullyConfig(file: string): boolean {
  return /^scully\.(.+\.)?config\.[cm]?[jt]s$/.test(path.basename(file));
}

/** Routeproof's own, or else Scully's. */
export function findConfigFile(folder: string): string | undefined {
  return (
    CONFIG_NAMES.map((name) => path.join(folder, name)).find((file) => existsSync(file)) ??
    scullyConfigIn(folder)
  );
}

/** One that still imports Scully itself belongs to Scully, beside which Routeproof may run with inline config. */
function scullyConfigIn(folder: string): string | undefined {
  const all = namesIn(folder).filter(isScullyConfig).sort();
  const isOurs = (name: string): boolean =>
    manifestOf(path.join(folder, 'node_modules/@scullyio/scully')).name === 'routeproof' ||
    /['"]routeproof['"/]/.test(readFileSync(path.join(folder, name), 'latin1').replaceAll('\0', ''));
  // Scully leaves the compiled file beside its source.
  const [name, ...others] = all
    .filter((one) => !(one.endsWith('.js') && all.includes(one.replace(/js$/, 'ts'))))
    .filter(isOurs);
  if (others.length === 0) return name && path.join(folder, name);
  throw new RouteproofError(`There are several Scully configs: ${[name, ...others].join(', ')}.`, {
    remedy: `Choose one in a routeproof.config.ts: export { config } from './${name}';`,
  });
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    // A folder above the project may be closed to this user.
    return [];
  }
}

/** The nearest folder, from the working one up to its package's, that has a config. Otherwise the working one. */
export function findHome(): string {
  for (let folder = process.cwd(); ; folder = path.dirname(folder)) {
    if (findConfigFile(folder)) return folder;
    if (existsSync(path.join(folder, 'package.json')) || folder === path.dirname(folder))
      return process.cwd();
  }
}
