import type { Circus } from '@jest/types';
import { RouteproofError } from '../../src/messages/errors.js';
import type { TestName } from '../../src/owner/service.js';
import { patternAsTyped } from '../../src/system/git-bash.js';
import { share } from '../../src/system/process-wide.js';
import { clientSlot, closeClient, getClient } from '../../src/worker/get-client.js';
import { currentTest, endTest, tests, type RunningTest } from '../../src/worker/tests.js';
import { ROUTE_TEST, runRouteTest } from '../route-test.js';

type TestTry = RunningTest & { isSkipped?: boolean; routeTest: TestName };

/** Tells the matchers about the tests of one Jest file. */
export class Bridge {
  readonly #tries = new Map<Circus.TestEntry, TestTry>();

  constructor(readonly file: string) {}

  async enter(sandbox: object): Promise<void> {
    Object.assign(tests(), { file: this.file, updateCommand: '"jest -u"' });
    const client = await getClient();
    share(sandbox, { tests: tests(), client: clientSlot(), routes: await client.routes() });
    Object.assign(sandbox, {
      [ROUTE_TEST]: () => runRouteTest(client, (currentTest() as TestTry).routeTest),
    });
  }

  async onEvent(event: Circus.Event, state: Circus.State): Promise<void> {
    if (event.name === 'run_start') state.testNamePattern &&= patternAsTyped(state.testNamePattern);
    const { rootDescribeBlock, testNamePattern } = state;
    const isGenerated = /[\\/]\.routeproof[\\/]jest[\\/]/.test(this.file);
    if (event.name === 'run_start') {
      const all = testsIn(rootDescribeBlock);
      all.forEach((test) => this.#wrap(test));
      const selected = all.filter((test) => testNamePattern?.test(namesOf(test).join(' ')) ?? true);
      if (testNamePattern) await (await getClient()).noteSelected(selected.length);
      if (isGenerated)
        await (await getClient()).selectRouteTests(selected.map((test) => namesOf(test) as TestName));
    } else if (event.name === 'test_start') {
      this.#begin(event.test);
    } else if (event.name === 'test_done' || event.name === 'test_skip' || event.name === 'test_todo') {
      const testTry = this.#tries.get(event.test);
      // Jest has no way to skip a test from inside it.
      if (testTry?.isSkipped && event.test.errors.length <= 1)
        Object.assign(event.test, { errors: [], status: 'skip' });
      this.#tries.delete(event.test);
      await endTest(testTry);
    } else if (event.name === 'run_finish' && !isGenerated) {
      await (
        await getClient()
      ).specEnded(
        this.file,
        testsIn(rootDescribeBlock).every(({ status, errors }) => status === 'done' && errors.length === 0),
      );
    }
  }

  leave(): Promise<void> {
    return closeClient();
  }

  #begin(test: Circus.TestEntry): TestTry {
    const testTry: TestTry = this.#tries.get(test) ?? {
      file: this.file,
      name: namesOf(test).join(' > '),
      routeTest: namesOf(test) as TestName,
      skip(reason) {
        testTry.isSkipped = true;
        throw new RouteproofError(reason);
      },
    };
    this.#tries.set(test, testTry);
    tests().running.add(testTry);
    return testTry;
  }

  /** A proxy keeps the function's length, by which Jest tells a `done` callback. */
  #wrap(test: Circus.TestEntry): void {
    if (typeof test.fn !== 'function') return;
    test.fn = new Proxy(test.fn, {
      apply: (fn, self, args) =>
        tests().scope.run(this.#begin(test), () => Reflect.apply(fn, self, args) as unknown),
    });
  }
}

function testsIn(block: Circus.DescribeBlock): Circus.TestEntry[] {
  return block.children.flatMap((child) => (child.type === 'test' ? [child] : testsIn(child)));
}

function namesOf({ name, parent }: Circus.TestEntry | Circus.DescribeBlock): string[] {
  return parent ? [...namesOf(parent), name] : [];
}
