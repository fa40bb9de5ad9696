// Route tests that Vitest leaves out would pass by being absent. If an upgrade of Vitest defeats what is
// done here, require-route-tests.ts fails the run.
import path from 'node:path';
import picomatch from 'picomatch';
import type { TestProject, Vitest } from 'vitest/node';
import { logger } from '../../src/messages/logger.js';
import { withSlashes } from '../../src/system/files.js';

/** A general `exclude` pattern, such as one for all dot folders, is not meant for them. One that names our folder is. */
export function deliberateExclude(project: TestProject, routeFiles: string[]): string | undefined {
  const files = routeFiles.map(withSlashes);
  const { exclude, root } = project.config;
  const spellings = files.flatMap((file) => [file, withSlashes(path.relative(root, file))]);
  const hides = (pattern: string): boolean => {
    const glob = pattern.replace(/^\.\/|\/$/g, '');
    return spellings.some((file) => picomatch.isMatch(file, [glob, `${glob}/**`], { dot: true }));
  };
  return exclude.find((pattern) => pattern.includes('.routeproof') && hides(pattern));
}

export function keepDespiteExclude(project: TestProject, routeFiles: string[]): void {
  const deliberate = deliberateExclude(project, routeFiles);
  if (deliberate) return logger.info(`The route tests do not run, since "exclude" has ${deliberate}.`);

  const glob = project.globTestFiles.bind(project);
  project.globTestFiles = async (filters) => {
    const { testFiles } = await glob();
    // Vitest keeps the list that it has found, and filters that from then on.
    for (const file of routeFiles.map(withSlashes).filter((own) => !testFiles.includes(own)))
      (project as unknown as { markTestFile?(file: string): void }).markTestFile?.(file);
    return glob(filters);
  };
}

/** `--changed` and `related` follow imports, and a route test imports nothing of the site. So its file counts as changed. */
export function keepDespiteChanged({ config }: Vitest, routeFiles: string[]): void {
  if (!config.changed && !config.related) return;
  const earlier = Object.getOwnPropertyDescriptor(config, 'related');
  let { related } = config;
  Object.defineProperty(config, 'related', {
    configurable: true,
    enumerable: true,
    get() {
      const files = earlier?.get ? (earlier.get() as typeof related) : related;
      return files && [...files, ...routeFiles.map(withSlashes)];
    },
    set(files: typeof related) {
      // Another project has put its own property here.
      earlier?.set?.(files);
      related = files;
    },
  });
}
