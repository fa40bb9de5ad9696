import type { Page } from 'playwright';
import type { Route } from '../model/route.js';
import type { VisitOptions } from '../owner/spec-calls.js';
import { getClient } from './get-client.js';

/** Opens a route in a new Playwright Page and waits until it has settled. The page is closed after the test. */
export async function visit(route: string | Route, options?: VisitOptions): Promise<Page> {
  return (await getClient()).visit(route, options);
}
