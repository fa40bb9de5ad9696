// `routeproof/test` for `require`, which cannot wait for discovery. Jest's environment has done so.
import type { Route } from '../../src/config/types.js';
import { RouteproofError } from '../../src/errors.js';
import { processWide } from '../../src/process-wide.js';

export { visit } from '../worker/visit.js';

export const routes: Route[] = processWide('routes', () => {
  const refuse = (): never => {
    throw new RouteproofError(
      "With require, routes needs Jest's preset: 'routeproof' and its environment. Elsewhere, import it.",
    );
  };
  return new Proxy<Route[]>([], { get: refuse });
});
