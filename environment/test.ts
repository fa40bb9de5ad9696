import type { Route } from '../src/config/types.js';
import { getClient } from './worker/get-client.js';

export type { RouteproofMatchers, VisitOptions } from '../matchers/types.js';
export { visit } from './worker/visit.js';

/** The discovered routes, for `test.each`. */
export const routes: Route[] = await (await getClient()).routes();
