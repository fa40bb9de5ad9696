import type { Side } from '../../base/plan-base.js';
import { readAcceptances, type Acceptance } from '../../baselines/acceptances.js';
import type { Capture } from '../../capture/capture.js';
import type { RouteLoad } from '../../capture/attempt/capture-route.js';
import type { ResolvedConfig } from '../../config/types.js';
import { discover, type Discovery } from '../../discovery/discover.js';
import { pageIdentity } from '../../discovery/merge-routes.js';
import { withCurrentRun, type CurrentRun } from '../../extension/current-run.js';
import { toHandledRoute } from '../../extension/handled-route.js';
import { RouteproofError } from '../../messages/errors.js';
import { redact } from '../../messages/secrets.js';
import { pathOf } from '../../model/route-path.js';
import type { Route } from '../../model/route.js';
import type { State } from '../../model/states.js';
import type { Screen } from '../../model/viewport.js';
import { Freshness } from '../../reuse/freshness.js';
import type { Sources } from '../../reuse/sources.js';
import type { Site } from '../../site/site.js';
import { mainScreen } from '../plan/checks.js';
import { visitForCrawl } from '../plan/visit-page.js';
import { RoutePages } from '../run/route-pages.js';
import type { OpenBase } from './base-site.js';

/** The base in one run: its routes, its pages, and the changes that have been accepted against it. */
export class Base {
  readonly label: string;
  readonly kind: Side['kind'];
  readonly site: Site;
  readonly config: ResolvedConfig;
  /** What `-u` has accepted in this run. */
  readonly accepted: Acceptance[] = [];
  readonly #current: CurrentRun;
  readonly #pages: RoutePages;
  readonly #routes: Map<string, Route>;

  private constructor(
    { label, kind, site, current }: OpenBase,
    readonly capture: Capture,
    readonly discovery: Discovery,
    readonly isAccepted: (change: Omit<Acceptance, 'what'>) => boolean,
  ) {
    [this.label, this.kind, this.site, this.config, this.#current] = [
      label,
      kind,
      site,
      current.config,
      current,
    ];
    this.#pages = new RoutePages(this.config, capture);
    current.routes = this.routes.map(toHandledRoute);
    const identity = pageIdentity(this.config);
    this.#routes = new Map(this.routes.toReversed().map((route) => [identity(route.path), route]));
  }

  /** Discovers its routes. Lifecycle plugins are not asked: they see one site, and one run. */
  static async start(open: OpenBase, capture: Capture, home: string): Promise<Base> {
    const { config } = open.current;
    const isAccepted = await readAcceptances(home, open.kind === 'checkout' ? config.homeFolder : undefined);
    const discovery = await withCurrentRun(open.current, () =>
      discover(config, {
        prepare: () => capture.prepareTab(mainScreen(config)),
        visit: (url) => visitForCrawl(capture, config, url),
      }),
    );
    return new Base(open, capture, discovery, isAccepted);
  }

  get routes(): Route[] {
    return this.discovery.routes.filter((route) => !route.error);
  }

  routeAt(path: string): Route | undefined {
    return this.#routes.get(pageIdentity(this.config)(path));
  }

  /** How to load the base's version of a route, with the site's options. Nothing if that is skipped there. */
  async loadFor(route: Route, screen: Screen, state?: State): Promise<RouteLoad | undefined> {
    if (this.kind === 'url' && redact(route.path) !== route.path && !this.#hasSecretOf(route))
      throw new RouteproofError(
        `Its path holds a secret, which is not sent to ${this.label}. Give that secret in against.headers too, or leave the route out.`,
      );
    const own = this.kind === 'checkout' ? this.routeAt(route.path) : undefined;
    // A content file that only the site has would be shown on both sides.
    if (this.kind === 'checkout' && !own && (route.rendering?.templateFile ?? route.rendering?.content))
      return undefined;
    const theirs = { ...route, rendering: own?.rendering ?? route.rendering, data: own?.data ?? route.data };
    const load = await withCurrentRun(this.#current, () => this.#pages.loadFor(theirs, screen, state));
    const routeAt = (url: string): string | undefined => {
      const path = pathOf(url, this.config.baseUrl ?? url);
      return path && (this.routeAt(path) ?? this.routeAt(path.replace(/[?#].*/, '')))?.path;
    };
    return load && { ...load, routeAt, isListed: route.discoveredVia === 'config' };
  }

  within<T>(work: () => T): T {
    return withCurrentRun(this.#current, work);
  }

  /** It is good for one batch. */
  answerer(sources: Sources): Freshness {
    const { capture, site } = this;
    return new Freshness(capture, (request) => site.answer(request), sources, this.kind === 'url');
  }

  #hasSecretOf({ path }: Route): boolean {
    const shared = Object.values(this.config.headers ?? {}).map((value) => value.replace(/^\w+ /, ''));
    const rest = shared.reduce(
      (text, value) => text.replaceAll(value, '').replaceAll(encodeURIComponent(value), ''),
      path,
    );
    return redact(rest) === rest;
  }
}
