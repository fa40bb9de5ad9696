import { RouteproofError } from '../src/messages/errors.js';
import { printable } from '../src/messages/wording.js';
import type { TestVerdict } from '../src/pipeline/verdict/test-verdict.js';
import { isFailure } from '../src/report/results.js';
import { warningsOf } from '../src/report/warnings.js';
import { currentTest, updateCommand } from '../src/worker/tests.js';
import { failureMessage, imagesOf, nameOf } from './messages.js';

/** Attaches images and warnings to the running test, and gives the failure message, if any. It may skip the test. */
export async function reportVerdicts(
  verdicts: TestVerdict[],
  test = currentTest(),
): Promise<string | undefined> {
  const failures = verdicts.filter((verdict) => !verdict.skipped && isFailure(verdict));
  for (const verdict of verdicts) {
    for (const warning of warningsOf(verdict))
      await test?.annotate?.(`${nameOf(verdict)}: ${printable(warning)}`);
  }
  for (const verdict of failures) {
    for (const [role, file] of imagesOf(verdict)) await test?.annotate?.(role, file);
  }
  if (failures.length > 0)
    return failures.map((verdict) => failureMessage(verdict, updateCommand())).join('\n\n');
  const skipped = verdicts.find((verdict) => verdict.skipped);
  if (!skipped) return undefined;
  const reason = `${nameOf(skipped)} was not compared: ${skipped.skipped}`;
  test?.skip(reason);
  // With no test to skip, it still must not pass.
  throw new RouteproofError(reason);
}
