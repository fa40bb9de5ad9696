import { readFileSync } from 'node:fs';
import path from 'node:path';

export interface Manifest {
  name?: string;
  type?: string;
  packageManager?: string;
  scripts?: Record<string, string>;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
  workspaces?: unknown;
  jest?: unknown;
}

/** The folder's package.json, or an empty one. */
export function manifestOf(folder: string): Manifest {
  try {
    return JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8').trim()) as Manifest;
  } catch {
    return {};
  }
}

export function dependenciesOf(folder: string): string[] {
  const { dependencies, devDependencies } = manifestOf(folder);
  return Object.keys({ ...dependencies, ...devDependencies });
}
