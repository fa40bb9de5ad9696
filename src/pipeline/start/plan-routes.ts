import { mainScreen } from '../../config/main-screen.js';
import { existsSync } from 'node:fs';
import * as z from 'zod';
import type { Capture } from '../../capture/capture.js';
import { check } from '../../config/check.js';
import { looseRoute } from '../../config/schema.js';
import { withRawRoute } from '../../content/prepare-route.js';
import { StaticOutput } from '../../content/static-output.js';
import { discover, type Discovery } from '../../discovery/discover.js';
import { mergeRoutes } from '../../discovery/merge-routes.js';
import { announceRoutes } from '../../extension/current-run.js';
import { toHandledRoute } from '../../extension/handled-route.js';
import { pluginsOfType } from '../../extension/registry.js';
import { messageOf } from '../../messages/errors.js';
import { showProgress } from '../../messages/progress.js';
import type { HandledRoute, Route } from '../../model/route.js';
import type { Session } from '../run/session.js';
import { visitForCrawl } from '../../capture/visit-page.js';

const WRITING_EARLY = ['beforeAll', 'routeProcess', 'routeDiscoveryDone'] as const;
const routeList = z.array(looseRoute);

/** Goes from the config to the routes that will be rendered, through every hook on the way. */
export async function planRoutes(session: Session, isForTests: boolean): Promise<Discovery> {
  const { lifecycle, site } = session;
  session.siteCopy = undefined;
  // Registered plugins expect outDir to be there.
  if (WRITING_EARLY.some((type) => pluginsOfType(type).length > 0)) await session.openSiteCopy();
  const failed = await callRegistered('beforeAll');
  // Hooks may change lists in place, and the next run must not start from that.
  const start = Object.fromEntries(
    Object.entries(session.loaded).map(([key, value]) => [
      key,
      Array.isArray(value) ? [...(value as unknown[])] : value,
    ]),
  );
  await lifecycle.chain(
    'beforeDiscover',
    await session.adopt(start),
    (plugin, config) => plugin.beforeDiscover?.(config),
    (config) => session.adopt(config),
  );
  // The doctor reports a stale build, and does not mend it.
  const isExamined = session.context.command === 'doctor' && existsSync(session.config.serve?.dir ?? '');
  if (!isExamined) await site.build(session.config, isForTests);
  // To a monitor, a site that is down is a result.
  if (
    session.context.command !== 'monitor' ||
    !session.config.baseUrl ||
    session.config.serve ||
    session.config.webServer
  )
    await site.ready(session.config);

  const copy = await session.openSiteCopy();
  const discovery = await discoverWithBrowser(session);
  const handle = (route: Route): HandledRoute => withRawRoute(toHandledRoute(route), session.config);
  failed.push(...discovery.routes.filter((route) => route.error));
  const accept = (routes: unknown): Route[] => {
    check(routeList, routes, 'routes');
    const merged = mergeRoutes(routes as Route[], session.config);
    session.current.routes = merged.map(handle);
    return merged;
  };
  // Failed routes are kept from the hooks, so that none can filter a failure away.
  const found = discovery.routes.filter((route) => !route.error);
  session.current.routes = found.map(handle);
  const kept = await lifecycle.chain(
    'afterDiscover',
    found,
    (plugin, routes) => plugin.afterDiscover?.(routes, session.config),
    accept,
  );
  announceRoutes(session.current.routes);
  if (copy && pluginsOfType('routeDiscoveryDone').length > 0)
    await new StaticOutput(copy, session.config).begin(session.current.routes, { keepsPages: true });
  failed.push(...(await callRegistered('routeDiscoveryDone', session)));
  const { routes } = await lifecycle.chain(
    'beforeRender',
    { routes: kept, config: session.config },
    (plugin, input) => plugin.beforeRender?.(input),
    async (returned, previous) => {
      const next = { ...previous, ...(returned as object) };
      return { config: await session.adopt(next.config), routes: accept(next.routes) };
    },
  );

  // A plugin may have moved outDir.
  await session.openSiteCopy();
  // A plugin may add an instance, and one that it takes out is left out on purpose.
  discovery.warnOfUntested([...found, ...routes]);
  if (routes.length + failed.length === 0 && session.config.routeTests)
    failed.push(noRoutes(discovery, found.length));
  return {
    ...discovery,
    routes: mergeRoutes([...routes, ...failed], session.config),
    isComplete: discovery.isComplete && failed.length === 0,
    // With no routes at all, the one failure says it.
    notices: found.length > 0 ? discovery.notices : [],
  };
}

/** Calls the registered plugins of a type, with the routes if there is a session. Each that throws gives a failing route. */
export async function callRegistered(
  type: 'beforeAll' | 'routeDiscoveryDone' | 'allDone',
  session?: Session,
): Promise<Route[]> {
  const failed: Route[] = [];
  for (const plugin of pluginsOfType(type)) {
    try {
      await (session ? plugin([...session.current.routes]) : plugin());
    } catch (error) {
      failed.push({ path: `/(${type})`, error: messageOf(error) });
    }
  }
  return failed;
}

function noRoutes({ lookedIn }: Discovery, beforePlugins: number): Route {
  const cause =
    beforePlugins > 0 ? `plugins removed all ${beforePlugins} that were found in` : 'none were found in';
  return {
    path: '/(no routes)',
    error: `No routes to test: ${cause} ${lookedIn.join(', or in ')}. Check that the site is built, and "routes" and "discover" in the config.`,
  };
}

/** A browser starts only if there is a crawl. */
async function discoverWithBrowser(session: Session): Promise<Discovery> {
  let capture: Promise<Capture> | undefined;
  let visits = 0;
  const endProgress = showProgress(
    () => `Discovering routes${visits > 0 ? `: ${visits} pages crawled` : ''}`,
  );
  try {
    const open = (): Promise<Capture> => (capture ??= session.openCapture());
    return await discover(session.config, {
      prepare: async () => (await open()).prepareTab(mainScreen(session.config)),
      visit: async (url) => visitForCrawl(await open(), session.config, url).finally(() => visits++),
    });
  } finally {
    endProgress();
    await capture?.then(
      (open) => open.close(),
      () => undefined,
    );
  }
}
