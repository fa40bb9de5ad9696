import { currentTest, updateCommand } from '../environment/worker/tests.js';
import { RouteproofError } from '../src/errors.js';
import type { Verdict } from '../src/pipeline/run-batch.js';
import { isFailure } from '../src/report/results.js';
import { warningsOf } from '../src/report/terminal.js';
import { failureMessage, imagesOf, nameOf } from './messages.js';

/** Attaches images and warnings to the running test, and gives the failure message, if any. It may skip the test. */
export async function reportVerdicts(verdicts: Verdict[], test = currentTest()): Promise<string | undefined> {
  const failures = verdicts.filter(({ entry, skipped }) => !skipped && isFailure(entry));
  for (const { entry } of verdicts) {
    for (const warning of warningsOf(entry)) await test?.annotate?.(`${nameOf(entry)}: ${warning}`);
  }
  for (const verdict of failures) {
    for (const [role, file] of imagesOf(verdict)) await test?.annotate?.(role, file);
  }
  if (failures.length > 0)
    return failures.map((verdict) => failureMessage(verdict, updateCommand())).join('\n\n');
  const skipped = verdicts.find((verdict) => verdict.skipped);
  if (!skipped) return undefined;
  const reason = `${nameOf(skipped.entry)} was not compared: ${skipped.skipped}`;
  test?.skip(reason);
  // With no test to skip, it still must not pass.
  throw new RouteproofError(reason);
}
