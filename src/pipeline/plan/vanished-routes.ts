import type { Capture } from '../../capture/capture.js';
import type { ResolvedConfig } from '../../config/types.js';
import { urlOfRoute } from '../../content/prepare-route.js';
import type { Discovery } from '../../discovery/discover.js';
import { pageIdentity } from '../../discovery/merge-routes.js';
import { messageOf } from '../../messages/errors.js';
import { ROUTEPROOF } from '../../messages/own-command.js';
import { redact } from '../../messages/secrets.js';
import { isSameRoute, pathOf } from '../../model/route-path.js';
import { mainScreen, makeCheck, type Check, type Unclaimed } from './checks.js';
import { visitPage } from './visit-page.js';

/** A route that has expected pictures, and that discovery should have given. */
export interface VanishedRoute {
  path: string;
  pictures: Unclaimed[];
}

/** With a failed source nothing can be told, and the run fails anyway. */
export async function findVanished(
  { config, discovery, capture }: Context,
  unclaimed: Unclaimed[],
): Promise<VanishedRoute[]> {
  if (!config.routeTests || discovery.routes.some(({ error }) => error) || unclaimed.length === 0) return [];
  const identity = pageIdentity(config);
  const discovered = new Set(discovery.routes.map(({ path }) => identity(redact(path))));
  const byPath = new Map<string, Unclaimed[]>();
  for (const picture of unclaimed.filter(({ path }) => !discovered.has(identity(path))))
    byPath.set(picture.path, [...(byPath.get(picture.path) ?? []), picture]);
  const vanished = await Promise.all(
    [...byPath].map(async ([path, pictures]) => {
      const absence = discovery.absenceOf(path, pictures[0]?.via);
      const isGone =
        absence === 'vanished' ||
        (absence === 'unsure' && (await answerAt({ config, capture }, path)) !== undefined);
      return isGone ? { path, pictures } : [];
    }),
  );
  return vanished.flat();
}

interface Context {
  config: ResolvedConfig;
  discovery: Discovery;
  capture: Capture;
}

/** One failing test for the route. Its id is no baseline's. */
export function vanishedCheck(config: ResolvedConfig, vanished: VanishedRoute): Check {
  const route = { path: vanished.path };
  const check = makeCheck(config, route, mainScreen(config), { kind: 'route', subject: route.path });
  return { ...check, title: 'discovery', vanished: vanished.pictures };
}

/** `base` names the base that has the route, if that is how it is known. */
export async function vanishedMessage(context: Context, path: string, base?: string): Promise<string> {
  const answer = (await answerAt(context, path)) ?? 'still answers with a page there, but no source lists it';
  return (
    `${base ? `It is a route of ${base}` : 'It has a baseline'}, and is no longer found in ${context.discovery.lookedIn.join(', or in ')}. The site ${answer}. ` +
    `If it is gone on purpose, run the tests with "-u", or "${ROUTEPROOF} ${base ? 'approve' : 'prune'}".`
  );
}

/** What the site does at a path, or nothing if it shows a page there. */
async function answerAt(
  { config, capture }: Omit<Context, 'discovery'>,
  path: string,
): Promise<string | undefined> {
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
