import { RouteproofError } from '../src/messages/errors.js';
import type { MatchOptions } from '../src/owner/spec-calls.js';
import { getClient } from '../src/worker/get-client.js';
import { nameOf } from './messages.js';
import { reportVerdicts } from './report-verdicts.js';
import type { MatcherContext, MatcherResult } from './types.js';

export async function toMatchBaseline(
  this: MatcherContext,
  received: unknown,
  first?: string | MatchOptions,
  second?: MatchOptions,
): Promise<MatcherResult> {
  const [name, options = {}] = typeof first === 'object' ? [undefined, first] : [first, second];
  const negated = this.isNot === true;
  const verdicts = await (await getClient()).matchBaseline(received, { name, options, negated });
  if (!negated) {
    const failure = await reportVerdicts(verdicts);
    return { pass: failure === undefined, message: () => failure ?? '' };
  }
  // Only a real difference may satisfy `.not`: not a page that failed to load, and not a missing baseline.
  const uncompared = verdicts.find(
    ({ status, skipped }) => skipped || status === 'error' || status === 'new',
  );
  if (uncompared) {
    const { error, skipped } = uncompared;
    throw new RouteproofError(
      `${nameOf(uncompared)}: ${skipped ?? error ?? 'There is no baseline to differ from, and .not never writes one.'}`,
    );
  }
  return {
    pass: verdicts.every(({ status }) => status !== 'regression'),
    message: () =>
      `Expected a difference from the baseline, but there is none in ${verdicts.map(nameOf).join(', ')}.`,
  };
}
