// Vitest's default reporter prints each failure in full, which for one cause on 50 routes is a thousand lines.
// Only that reporter's printing is changed, so an IDE and every other reporter get all of each failure.
import type { RunnerTask, Vitest } from 'vitest/node';
import { ROUTEPROOF } from '../../src/messages/own-command.js';
import { count } from '../../src/messages/wording.js';
import { CAUSES } from '../route-test.js';

/** Up to this many failures are all printed. Of more, those are that show a new cause, up to the second number. */
const ALL_UP_TO = 6;
const MAX_PRINTED = 10;

/** A task, a suite, or from Vitest 5 on an error with the tasks that had it. */
type Printed = RunnerTask | { task: RunnerTask } | { sources: [{ task: RunnerTask }] };

/** Its methods that are not public. Each is changed only if it is there. */
interface Printer {
  getTestName?(test: Printed, separator?: string): string;
  printTestSuite?(suite: Printed): void;
  printSuiteEntry?(suite: Printed): void;
  printTaskErrors?(tests: Printed[], ...rest: unknown[]): void;
}

const taskOf = (printed: Printed): RunnerTask =>
  'sources' in printed ? printed.sources[0].task : 'task' in printed ? printed.task : printed;

export function shortenOutput(vitest: Vitest, isRouteTest: (file: string) => boolean): void {
  const { reporters = [] } = vitest as unknown as { reporters?: Printer[] };
  const isOurs = (printed: Printed): boolean => {
    const task = taskOf(printed);
    return Boolean(task.file) && task !== task.file && isRouteTest(task.file.filepath);
  };
  for (const reporter of reporters.filter(({ constructor }) =>
    /^(Default|Agent|Minimal)Reporter$/.test(constructor.name),
  )) {
    const { getTestName, printTaskErrors } = reporter;
    if (getTestName) {
      reporter.getTestName = (test, separator = ' > ') => {
        const { suite, name } = taskOf(test);
        return isOurs(test) && suite
          ? suite.name + separator + name
          : getTestName.call(reporter, test, separator);
      };
    }
    for (const name of ['printTestSuite', 'printSuiteEntry'] as const) {
      const print = reporter[name];
      if (print) reporter[name] = (suite) => void (isOurs(suite) || print.call(reporter, suite));
    }
    if (!printTaskErrors) continue;
    reporter.printTaskErrors = (tasks, ...rest) => {
      const ours = tasks.filter(isOurs);
      const spared = new Set(ours.length > ALL_UP_TO ? repeats(ours) : []);
      printTaskErrors.call(
        reporter,
        tasks.filter((task) => !spared.has(task)),
        ...rest,
      );
      if (spared.size > 0)
        vitest.logger.error(
          `Not printed: ${count(spared.size, 'more failure')}. For one of them, run "${ROUTEPROOF} explain <route>".\n`,
        );
    };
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
