// What the frameworks whose routes are files have in common.
import { globSync } from 'tinyglobby';
import type { ResolvedConfig } from '../../config/types.js';
import type { Modules } from './modules.js';

export type TestedSite = Partial<Pick<ResolvedConfig, 'baseUrl' | 'serve' | 'webServer' | 'routes'>>;

export interface App {
  root: string;
  modules: Modules;
}

export interface Page {
  /** In the notation of `page-patterns.ts`, without the base path. */
  pattern: string;
  /** The files that make it. */
  files: string[];
}

export interface Framework extends FrameworkRouter {
  /** Packages, and config files, that show that a project uses it. */
  packages: RegExp;
  config: RegExp;
  /** A file that suggests it, where nothing else tells. */
  layout: RegExp;
}

export interface FrameworkRouter {
  pages(app: App): Page[];
  /** The path that the app is served under, if its config says so plainly. */
  base(app: App): string | undefined;
  /** What its last build left, which may be stale. */
  build?(app: App): Build | undefined;
}

export interface Build {
  /** A file that differs from build to build, and the path at which the site serves it. */
  stamp: string;
  servedAt: string;
  /** Missing where the source tells them as well. */
  pages?(): Page[];
  /** The paths that were written out, as patterns with no parameter. */
  prerendered(): string[];
}

export const TEST_FILES = ['**/*.{test,spec,stories}.*', '**/*.d.{ts,mts,cts}', '**/__tests__/**'];

/** Sorted, relative to the folder, and with forward slashes. */
export function filesIn(folder: string, patterns: string | string[], ignore: string[] = []): string[] {
  return globSync(patterns, {
    cwd: folder,
    ignore: ['**/node_modules/**', ...ignore],
    expandDirectories: false,
  }).sort();
}

/** The pattern of a file's path, which has no extension. `index` and `(groups)` add nothing to it. */
export function patternOf(name: string, { hasGroups = false, hasIndex = false }): string {
  const segments = (hasIndex ? name.replace(/(^|\/)index$/, '') : name).split('/');
  return `/${segments.filter((segment) => segment && !(hasGroups && /^\(.*\)$/.test(segment))).join('/')}`;
}
