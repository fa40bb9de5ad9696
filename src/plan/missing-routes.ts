import type { MissingRoute } from '../check/check.js';
import { mainScreen } from '../config/main-screen.js';
import type { InventoryItem, ReferenceSource } from '../references/source.js';
import { identify } from './checks.js';
import type { Capture } from '../capture/capture.js';
import type { ResolvedConfig } from '../config/types.js';
import { urlOfRoute } from '../content/prepare-route.js';
import type { Discovery } from '../discovery/discover.js';
import { pageIdentity } from '../discovery/merge-routes.js';
import { messageOf } from '../messages/errors.js';
import { ROUTEPROOF } from '../messages/own-command.js';
import { redact } from '../messages/secrets.js';
import { isSameRoute, pathOf } from '../model/route-path.js';
import { visitPage } from '../capture/visit-page.js';

interface DiscoveredSite {
  config: ResolvedConfig;
  discovery: Discovery;
  capture: Capture;
}

/** One failing check for each route that the references have, and that discovery should have found. */
export async function findMissingRoutes(
  site: DiscoveredSite,
  inventory: InventoryItem[],
  references: ReferenceSource,
): Promise<MissingRoute[]> {
  const { config, discovery } = site;
  // With a failed route source nothing can be told, and the run fails anyway.
  if (!config.routeTests || discovery.routes.some(({ error }) => error) || inventory.length === 0) return [];
  const identity = pageIdentity(config);
  const discovered = new Set(discovery.routes.map(({ path }) => identity(redact(path))));
  const byPath = new Map<string, InventoryItem[]>();
  for (const item of inventory.filter(({ path }) => !discovered.has(identity(path))))
    byPath.set(item.path, [...(byPath.get(item.path) ?? []), item]);
  const found = await Promise.all(
    [...byPath].map(async ([path, items]) => {
      const absence = discovery.absenceOf(path, items[0]?.via);
      const isGone =
        absence === 'vanished' || (absence === 'unsure' && (await answerAt(site, path)) !== undefined);
      return isGone && (await references.hasPage(path)) ? missingRoute(config, path, items) : undefined;
    }),
  );
  return found.filter((check) => check !== undefined);
}

function missingRoute(config: ResolvedConfig, path: string, items: InventoryItem[]): MissingRoute {
  return {
    // With no viewport in its key, the check has the id of no baseline.
    ...identify(config, { path }, mainScreen(config), { kind: 'route', subject: path }),
    kind: 'missing',
    title: 'discovery',
    baselines: items.map(({ baseline }) => baseline).filter((baseline) => baseline !== undefined),
  };
}

/** `base` is the label of the base that has the route. Without one, the route has a baseline. */
export async function missingRouteMessage(
  site: DiscoveredSite,
  path: string,
  base?: string,
): Promise<string> {
  const answer = (await answerAt(site, path)) ?? 'still answers with a page there, but no source lists it';
  return (
    `${base ? `It is a route of ${base}` : 'It has a baseline'}, and is no longer found in ${site.discovery.lookedIn.join(', or in ')}. The site ${answer}. ` +
    `If it is gone on purpose, run the tests with "-u", or "${ROUTEPROOF} ${base ? 'approve' : 'prune'}".`
  );
}

/** What the site does at a path, or nothing if it shows a page there. */
async function answerAt({ config, capture }: DiscoveredSite, path: string): Promise<string | undefined> {
  try {
    const wanted = urlOfRoute({ path }, config);
    const { url, status = 200, contentType } = await visitPage(capture, config, wanted);
    if (!isSameRoute(wanted, url))
      return `now redirects it to ${(pathOf(url, config.baseUrl ?? url) ?? url).replace(/\?.*/, '')}`;
    if (status >= 300) return `now answers it with status ${status}`;
    return /html/.test(contentType) ? undefined : `now answers it with ${contentType}, not with a page`;
  } catch (error) {
    return `gives no page there (${messageOf(error).replace(/\.$/, '')})`;
  }
}
