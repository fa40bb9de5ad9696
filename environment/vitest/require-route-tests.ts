// keep-route-tests.ts and the plugin lean on Vitest's internals, which an upgrade may change without an error.
// This file fails a run that would then be green. What is due follows from the arguments of the public
// `vitest.start` and from the user's options, and what ran is counted by our own main process.
import type { TestModule, TestSpecification, Vitest } from 'vitest/node';
import { logger } from '../../src/messages/logger.js';
import { discoverRouteTests, failForMissed } from '../missed-route-tests.js';
import { deliberateExclude } from './keep-route-tests.js';
import type { Link } from './link.js';

/** What Vitest has told its reporters of the run. */
interface Reported {
  specs?: readonly TestSpecification[];
  modules?: readonly TestModule[];
  isCancelled?: boolean;
}

/** Options that select tests, and that not every supported Vitest has. */
interface Selection {
  tagsFilter?: string[];
  lastFailed?: boolean;
  cliOptions?: { lastFailed?: boolean };
}

/** Watch mode has no exit code to trust, and an IDE picks its files without calling `start`. Neither is checked. */
export function requireRouteTests(vitest: Vitest, link: Link): void {
  if (vitest.config.watch) return;
  const remedy =
    `Routeproof may not work with Vitest ${vitest.version}. ` +
    'Update Routeproof, or go back to the Vitest that you had.';
  const hasOwnSequencer = !/^(Base|Random)Sequencer$/.test(vitest.config.sequence.sequencer.name);
  const reported: Reported = {};
  vitest.config.reporters.push({
    onTestRunStart(specs) {
      reported.specs = specs;
    },
    onTestRunEnd(modules, _errors, reason) {
      Object.assign(reported, { modules, isCancelled: reason === 'interrupted' });
    },
  });

  const check = async (filters: string[]): Promise<void> => {
    if (process.exitCode || reported.isCancelled) return;
    if (!reported.modules) {
      logger.error(`Vitest did not tell of the end of its run, so the results were not checked. ${remedy}`);
      process.exitCode = 1;
      return;
    }
    if (filters.length > 0 || isLeftOutByOptions(vitest, link)) return;
    const isRouteTest = ({ moduleId }: { moduleId: string }): boolean => link.isRouteTest(moduleId);
    const modules = reported.modules.filter(isRouteTest);
    // A user's sequencer may deal the files out to machines in a way of its own.
    if (hasOwnSequencer && modules.length === 0 && reported.specs?.some(isRouteTest)) return;
    const due = link.routeTestsWritten ?? (await discoverRouteTests(link.owner));
    const missed = due - link.owner.routeTestsBegun - skippedIn(modules);
    if (missed > 0) failForMissed(missed, remedy);
  };

  const start = vitest.start.bind(vitest);
  vitest.start = async (...args) => {
    const filters = args[0] ?? [];
    const result = await start(...args).catch(async (error: unknown) => {
      // Vitest throws when it has no file to run, and under `--changed` still exits with 0.
      if (reported.specs?.length === 0) await check(filters);
      throw error;
    });
    await check(filters);
    return result;
  };
}

function isLeftOutByOptions(vitest: Vitest, { project, routeTests }: Link): boolean {
  const { tagsFilter, lastFailed, cliOptions } = vitest.config as Selection;
  const { typecheck, testNamePattern } = project.config;
  return Boolean(
    vitest.config.testNamePattern ||
    testNamePattern ||
    tagsFilter?.length ||
    lastFailed ||
    cliOptions?.lastFailed ||
    vitest.mode === 'benchmark' ||
    (typecheck.enabled && typecheck.only) ||
    !vitest.projects.includes(project) ||
    deliberateExclude(project, routeTests.files),
  );
}

/** Such as by a `beforeEach` of the user's. A "todo" does not count: Vitest calls a test so that has no body. */
function skippedIn(modules: TestModule[]): number {
  return modules
    .flatMap(({ children }) => [...children.allTests('skipped')])
    .filter(({ options }) => options.mode !== 'todo').length;
}
