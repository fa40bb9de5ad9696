import { reportVerdicts } from '../matchers/report-verdicts.js';
import { RouteproofError } from '../src/messages/errors.js';
import type { TestName } from '../src/owner/service.js';
import { causeKey } from '../src/report/results.js';
import type { Client } from '../src/worker/client.js';
import type { RunningTest } from '../src/worker/tests.js';

/** The generated spec file finds the body of its tests under this key. */
export const ROUTE_TEST = Symbol.for('routeproof.routeTest');

/** Under this key, a failed test's `meta` has what tells its causes from those of others. */
export const CAUSES = 'routeproofCauses';

export async function runRouteTest(
  client: Client,
  name: TestName,
  test?: RunningTest,
  meta: object = {},
): Promise<void> {
  const verdict = await client.routeTest(name);
  const failure = await reportVerdicts([verdict], test);
  if (!failure) return;
  const causes = [...(verdict.changes ?? []).map(causeKey), verdict.error].filter(Boolean);
  if (causes.length > 0) Object.assign(meta, { [CAUSES]: causes });
  throw new RouteproofError(failure);
}
