import { getClient } from '../environment/worker/get-client.js';
import { RouteproofError } from '../src/errors.js';
import { nameOf } from './messages.js';
import { reportVerdicts } from './report-verdicts.js';
import type { MatcherContext, MatcherResult, MatchOptions } from './types.js';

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
    ({ entry, skipped }) => skipped || entry.status === 'error' || entry.status === 'new',
  );
  if (uncompared) {
    const { entry, skipped } = uncompared;
    throw new RouteproofError(
      `${nameOf(entry)}: ${skipped ?? entry.error ?? 'There is no baseline to differ from, and .not never writes one.'}`,
    );
  }
  return {
    pass: verdicts.every(({ entry }) => entry.status !== 'regression'),
    message: () =>
      `Expected a difference from the baseline, but there is none in ${verdicts.map(({ entry }) => nameOf(entry)).join(', ')}.`,
  };
}
