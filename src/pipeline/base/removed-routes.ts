import type { Capture } from '../../capture/capture.js';
import type { ResolvedConfig } from '../../config/types.js';
import { urlOfRoute } from '../../content/prepare-route.js';
import type { Discovery } from '../../discovery/discover.js';
import { findVanished, type VanishedRoute } from '../plan/vanished-routes.js';
import { visitPage } from '../plan/visit-page.js';
import type { Base } from './base.js';

/** The routes that the base has, and the site no longer. A link that was broken there is none. */
export async function findRemoved(
  site: { config: ResolvedConfig; discovery: Discovery; capture: Capture },
  { routes, capture, config }: Base,
): Promise<VanishedRoute[]> {
  const pictures = routes.map(({ path, discoveredVia }) => ({
    id: '',
    file: '',
    hash: '',
    path,
    via: discoveredVia,
  }));
  const removed = await Promise.all(
    (await findVanished(site, pictures)).map(async ({ path }) => {
      const visit = await visitPage(capture, config, urlOfRoute({ path }, config)).catch(() => undefined);
      return /^(404|410)$/.test(String(visit?.status)) ? [] : { path, pictures: [] };
    }),
  );
  return removed.flat();
}
