import { readFile } from 'node:fs/promises';
import type { TestProject, Vitest } from 'vitest/node';
import type { RouteTestFiles } from '../../../src/plan/route-test-files.js';
import { withSlashes } from '../../../src/system/files.js';

const USES_SITE = /routeproof\/test|toMatchBaseline|toRenderRoute/;

/** Reruns go through Vitest's watcher, where the editor filters them by the rows that have Continuous Run on. */
export class ContinuousRun {
  readonly #vitest: Vitest;
  readonly #routeTests: RouteTestFiles;
  #due: string[] = [];

  constructor(vitest: Vitest, routeTests: RouteTestFiles) {
    this.#vitest = vitest;
    this.#routeTests = routeTests;
    (vitest.config.watchTriggerPatterns ??= []).push({
      pattern: /\/\.routeproof\/tests\/routes[^/]*\.mjs$/,
      testsToRun: (file) => this.#testsToRun(file),
    });
  }

  /** Continuous Run starts with no run, so the specs that use the site are also looked for by their text. */
  async rerun(files: string[], projects: TestProject[]): Promise<void> {
    const due = files.map(withSlashes);
    for (const project of projects) {
      for (const file of (await project.globTestFiles()).testFiles)
        if (USES_SITE.test(await readFile(file, 'utf8').catch(() => ''))) due.push(file);
    }
    this.#due = due;
    this.#vitest.vite.watcher.emit('change', due[0]);
  }

  /** The editor also reports the route tests that a run has just written, which must not start another run. */
  #testsToRun(file: string): string[] | undefined {
    if (!this.#routeTests.files.map(withSlashes).includes(file)) return undefined;
    if (this.#due.length > 0) return this.#due.splice(0);
    return this.#routeTests.isAsWritten(file) ? [] : [file];
  }
}
