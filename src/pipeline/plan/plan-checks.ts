import { ReuseCache } from '../../reuse/reuse-cache.js';
import type { Capture } from '../../capture/capture.js';
import { outputFolder } from '../../config/output-folder.js';
import { hasBreakpoints } from '../../config/resolve.js';
import type { Discovery } from '../../discovery/discover.js';
import { isAuto } from '../../model/states.js';
import type { Base } from '../base/base.js';
import { findRemoved } from '../base/removed-routes.js';
import type { ExpectedPictures } from '../expected/expectation.js';
import { runConditions } from '../run/reuse-key.js';
import { RoutePages } from '../run/route-pages.js';
import type { Session } from '../run/session.js';
import { autoChecks } from './auto-states.js';
import { breakpointWidths } from './breakpoints.js';
import { checksOf, stateChecksOf, type Check, type Unclaimed } from './checks.js';
import { findVanished, vanishedCheck } from './vanished-routes.js';

interface Context {
  discovery: Discovery;
  capture: Capture;
  expected: ExpectedPictures;
  base?: Base;
  runnerConfig?: string;
}

/** The route tests of all shards: each route on each screen and in each state, and one for each that is gone. */
export async function planChecks(
  session: Session,
  context: Context,
): Promise<{ checks: Check[]; notices: string[] }> {
  const { discovery, capture, expected, base } = context;
  // A monitor checks its own URLs alone, and these commands have no tests.
  const hasTests = !/^(monitor|build|prune)$/.test(session.context.command);
  const unclaimed = async (checks: Check[]): Promise<Unclaimed[]> =>
    hasTests && !base && !session.config.against ? expected.unclaimed(checks) : [];
  const notices: string[] = [];

  if (hasBreakpoints(session.config)) {
    const routes = discovery.routes.filter(({ error }) => !error);
    const { widths, notice } = await breakpointWidths([
      { capture, config: session.config, routes },
      ...(base ? [base] : []),
    ]);
    // A breakpoint that has moved would otherwise give only new pictures, which pass.
    const followers = new Set(routes.filter(({ viewport }) => !viewport).map(({ path }) => path));
    const recorded = (await unclaimed([]))
      .filter(({ path }) => followers.has(path))
      .map(({ viewport }) => Number(viewport));
    await session.adopt({
      ...session.config,
      viewports: [...new Set([...widths, ...recorded.filter(Boolean)])].sort((a, b) => a - b),
      breakpoints: undefined,
    });
    if (notice) notices.push(notice);
  }

  const { config } = session;
  const checks = discovery.routes
    .filter((route) => config.routeTests || route.error)
    .flatMap((route) => {
      const plain = checksOf(route, config);
      return hasTests && !route.error ? [...plain, ...stateChecksOf(plain, config)] : plain;
    });
  const stored = await unclaimed(checks);
  if (hasTests && [config, ...discovery.routes].some(({ states }) => isAuto(states))) {
    const auto = await autoChecks(
      {
        config,
        capture,
        pages: new RoutePages(config, capture),
        cache: new ReuseCache(`${outputFolder(session.project)}/cache`),
        conditions: runConditions(config, capture.settings, context.runnerConfig),
        answer: async (request) => (await capture.answer?.(request)) ?? session.site.answer(request),
      },
      checks,
      stored,
    );
    checks.push(...auto.checks);
    notices.push(...auto.notices);
  }
  const site = { config, discovery, capture };
  const vanished = base ? await findRemoved(site, base) : await findVanished(site, stored);
  return { checks: [...checks, ...vanished.map((route) => vanishedCheck(config, route))], notices };
}
