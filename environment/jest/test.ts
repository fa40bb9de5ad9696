// `routeproof/test` for `require`, which cannot wait for discovery. Jest's environment has done so.
import { RouteproofError } from '../../src/messages/errors.js';
import type { Route } from '../../src/model/route.js';
import { processWide } from '../../src/system/process-wide.js';

export { visit } from '../../src/worker/visit.js';

export const routes: Route[] = processWide('routes', () => {
  const refuse = (): never => {
    throw new RouteproofError("With require, routes needs Jest's preset: 'routeproof' and its environment.", {
      remedy: 'Elsewhere, import it.',
    });
  };
  return new Proxy<Route[]>([], { get: refuse });
});
