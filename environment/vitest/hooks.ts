// Tells the matchers about Vitest's tests. Vitest is passed in, so that it is always the copy that runs them.
import type * as Vitest from 'vitest';
import { matchers } from '../../matchers/index.js';
import type { TestName } from '../../src/owner/service.js';
import { closeClient, getClient } from '../../src/worker/get-client.js';
import { endTest, tests, type RunningTest } from '../../src/worker/tests.js';
import { ROUTE_TEST, runRouteTest } from '../route-test.js';

type Test = Vitest.RunnerTestCase;

export function installHooks(vitest: typeof Vitest): void {
  vitest.expect.extend(matchers);
  Object.assign(tests(), { updateCommand: '"vitest -u"', file: vitest.expect.getState().testPath });
  const attempts = new WeakMap<Test, RunningTest>();
  const begin = (task: Test): RunningTest => {
    const test = runningTest(task);
    attempts.set(task, test);
    tests().running.add(test);
    return test;
  };
  // From Vitest 4.1 on, a test can be wrapped, which tells concurrent ones apart.
  if (typeof vitest.aroundEach === 'function') {
    vitest.aroundEach((run, { task }) =>
      tests()
        .scope.run(begin(task), run)
        .finally(() => endTest(attempts.get(task))),
    );
  } else {
    vitest.beforeEach(({ task }) => void begin(task));
    vitest.afterEach(({ task }) => endTest(attempts.get(task)));
  }
  vitest.afterAll(() => closeClient());

  let selection: Promise<void> | undefined;
  const routeTest = async ({ task }: { task: Test }): Promise<void> => {
    const client = await getClient();
    // By now, Vitest has marked the tests that `-t` and the IDE leave out.
    await (selection ??= client.selectRouteTests(
      testsIn(task.file)
        .filter(({ mode }) => mode === 'run')
        .map(nameOf),
    ));
    await runRouteTest(client, nameOf(task), attempts.get(task), task.meta);
  };
  Object.assign(globalThis, { [ROUTE_TEST]: routeTest });
}

function testsIn(suite: Vitest.RunnerTestSuite): Test[] {
  return suite.tasks.flatMap((task) => (task.type === 'suite' ? testsIn(task) : [task]));
}

function nameOf(task: Test): TestName {
  return [task.suite?.name ?? '', task.name];
}

function runningTest(task: Test): RunningTest {
  const names = [task.name];
  for (let { suite } = task; suite; { suite } = suite) names.unshift(suite.name);
  return {
    file: task.file.filepath,
    name: names.join(' > '),
    skip: (reason) => task.context.skip(reason),
    async annotate(message, image) {
      // A test that has timed out takes no more annotations.
      if (task.result?.state !== 'run') return;
      await (image
        ? task.context.annotate(message, { path: image, contentType: 'image/png' })
        : task.context.annotate(message, 'warning'));
    },
  };
}
