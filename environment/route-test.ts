import { reportVerdicts } from '../matchers/report-verdicts.js';
import { RouteproofError } from '../src/messages/errors.js';
import type { TestName } from '../src/owner/service.js';
import type { Client } from '../src/worker/client.js';
import type { RunningTest } from '../src/worker/tests.js';

/** The generated spec file finds the body of its tests under this key. */
export const ROUTE_TEST = Symbol.for('routeproof.routeTest');

export async function runRouteTest(client: Client, name: TestName, test?: RunningTest): Promise<void> {
  const failure = await reportVerdicts([await client.routeTest(name)], test);
  if (failure) throw new RouteproofError(failure);
}
