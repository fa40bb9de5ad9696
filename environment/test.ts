import type { Route } from '../src/model/route.js';
import { getClient } from '../src/worker/get-client.js';
import { explainMissingMatchers } from './vitest/missing-plugin.js';

export type { RouteproofMatchers } from '../matchers/types.js';
export type { VisitOptions } from '../src/owner/spec-calls.js';
export { visit } from '../src/worker/visit.js';

explainMissingMatchers();

/** The discovered routes, for `test.each`. */
export const routes: Route[] = await (await getClient()).routes();
