import type { Route } from '../src/model/route.js';
import { getClient } from '../src/worker/get-client.js';

export type { RouteproofMatchers } from '../matchers/types.js';
export type { VisitOptions } from '../src/owner/spec-calls.js';
export { visit } from '../src/worker/visit.js';

/** The discovered routes, for `test.each`. */
export const routes: Route[] = await (await getClient()).routes();
