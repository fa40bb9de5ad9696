// Vitest's default reporter prints each failure in full, which for one cause on 50 routes is a thousand lines.
// Only that reporter's printing is changed, so an IDE and every other reporter get all of each failure.
import type { RunnerTask, Vitest } from 'vitest/node';
import { messageOf } from '../../src/messages/errors.js';
import { logger } from '../../src/messages/logger.js';
import { ROUTEPROOF } from '../../src/messages/own-command.js';
import { count } from '../../src/messages/wording.js';
import { CAUSES } from '../route-test.js';

/** Up to this many failures are all printed. Of more, those are that show a new cause, up to the second number. */
const ALL_UP_TO = 6;
const MAX_PRINTED = 10;

/** A task, a suite, or from Vitest 5 on an error with the tasks that had it. */
type Printed = RunnerTask | { task: RunnerTask } | { sources: [{ task: RunnerTask }] };

type Method = (...args: unknown[]) => unknown;

/** What to do in place of a call of one of the reporter's methods. `print` is that method. */
type Replacement = (print: Method) => unknown;

const taskOf = (printed: Printed): RunnerTask =>
  'sources' in printed ? printed.sources[0].task : 'task' in printed ? printed.task : printed;

/** The reporter's methods are not public. Where anything is not as expected, Vitest prints as it would without us. */
export function shortenOutput(vitest: Vitest, isRouteTest: (file: string) => boolean): void {
  const isOurs = (printed: unknown): boolean => {
    const task = taskOf(printed as Printed);
    return Boolean(task.file) && task !== task.file && isRouteTest(task.file.filepath);
  };
  const shortName = (test: unknown, separator: unknown = ' > '): Replacement | undefined => {
    const { suite, name } = taskOf(test as Printed);
    const parts = [suite?.name, separator, name];
    return isOurs(test) && parts.every((part) => typeof part === 'string') ? () => parts.join('') : undefined;
  };
  const noSuiteLine = (suite: unknown): Replacement | undefined =>
    isOurs(suite) ? () => undefined : undefined;
  const fewerErrors = (given: unknown, ...rest: unknown[]): Replacement | undefined => {
    const tasks = given as Printed[];
    const ours = tasks.filter(isOurs);
    const spared = new Set(ours.length > ALL_UP_TO ? repeats(ours) : []);
    if (spared.size === 0) return undefined;
    const kept = tasks.filter((task) => !spared.has(task));
    const say = vitest.logger.error.bind(vitest.logger);
    return (print) => {
      const result = print(kept, ...rest);
      say(
        `Not printed: ${count(spared.size, 'more failure')}. For one of them, run "${ROUTEPROOF} explain <route>".\n`,
      );
      return result;
    };
  };

  unlessThrown(() => {
    for (const reporter of (vitest as unknown as { reporters: object[] }).reporters) {
      if (!/^(Default|Agent|Minimal)Reporter$/.test(reporter.constructor?.name)) continue;
      patch(reporter, 'getTestName', shortName);
      patch(reporter, 'printTestSuite', noSuiteLine);
      patch(reporter, 'printSuiteEntry', noSuiteLine);
      patch(reporter, 'printTaskErrors', fewerErrors);
    }
  });
}

/** `choose` prints nothing, so the method can still be called as it was when `choose` throws or gives nothing. */
function patch(
  reporter: object,
  name: string,
  choose: (...args: unknown[]) => Replacement | undefined,
): void {
  const method: unknown = Reflect.get(reporter, name);
  if (typeof method !== 'function') return;
  const print = (method as Method).bind(reporter);
  Reflect.set(reporter, name, (...args: unknown[]) => {
    const replacement = unlessThrown(() => choose(...args));
    return replacement ? replacement(print) : print(...args);
  });
}

function unlessThrown<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    logger.debug(`Vitest's output is not shortened: ${messageOf(error)}`);
    return undefined;
  }
}

function repeats(tests: Printed[]): Printed[] {
  const told = new Set<string>();
  let printed = 0;
  return tests.filter((test) => {
    const task = taskOf(test);
    const causes = (task.meta as Record<string, string[] | undefined>)[CAUSES] ?? [task.id];
    if (printed >= MAX_PRINTED || causes.every((cause) => told.has(cause))) return true;
    for (const cause of causes) told.add(cause);
    printed++;
    return false;
  });
}
