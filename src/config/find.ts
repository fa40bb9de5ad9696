import { existsSync } from 'node:fs';
import path from 'node:path';

const CONFIG_NAMES = ['ts', 'js', 'mjs', 'cjs', 'mts', 'cts'].map(
  (extension) => `routeproof.config.${extension}`,
);

export function findConfigFile(folder: string): string | undefined {
  return CONFIG_NAMES.map((name) => path.join(folder, name)).find((file) => existsSync(file));
}

/** The nearest folder, from the working one up to its package's, that has a config. Otherwise the working one. */
export function findHome(): string {
  for (let folder = process.cwd(); ; folder = path.dirname(folder)) {
    if (findConfigFile(folder)) return folder;
    if (existsSync(path.join(folder, 'package.json')) || folder === path.dirname(folder))
      return process.cwd();
  }
}
