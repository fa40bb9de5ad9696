// What the matchers know of the running tests, whichever runner has them.
import { scriptUpdateCommand } from '../config/script-command.js';
import { AsyncLocalStorage } from 'node:async_hooks';
import { processWide } from '../system/process-wide.js';

export interface RunningTest {
  file: string;
  /** With the names of its suites. */
  name: string;
  /** Throws, as the runner's own does. */
  skip(reason: string): void;
  annotate?(message: string, image?: string): Promise<void>;
  hasUnnamedScreenshot?: boolean;
}

export interface Tests {
  running: Set<RunningTest>;
  /** Tells concurrent tests apart, where the runner lets us wrap them. */
  scope: AsyncLocalStorage<RunningTest>;
  /** Called when a test has ended. */
  listeners: Set<() => Promise<void>>;
  /** The spec file, also outside its tests. */
  file?: string;
  updateCommand: string;
}

export function tests(): Tests {
  return processWide('tests', () => ({
    running: new Set(),
    scope: new AsyncLocalStorage(),
    listeners: new Set(),
    updateCommand: 'it again with ROUTEPROOF_UPDATE=1',
  }));
}

export function updateCommand(): string {
  // A package script may name a config, without which the runner would not find these tests.
  const script = scriptUpdateCommand();
  return script ? `"${script}"` : tests().updateCommand;
}

/** The tests that the calling code may belong to: one, or several that cannot be told apart. */
export function possibleTests(): RunningTest[] {
  const { scope, running } = tests();
  const own = scope.getStore();
  return own ? [own] : [...running];
}

export function currentTest(): RunningTest | undefined {
  const [only, ...others] = possibleTests();
  return others.length === 0 ? only : undefined;
}

export async function endTest(test: RunningTest | undefined): Promise<void> {
  if (test) tests().running.delete(test);
  for (const listener of tests().listeners) await listener();
}
