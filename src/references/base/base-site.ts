import { nameControls } from '../../capture/attempt/name-controls.js';
import type { PageControl } from '../../capture/page/protocol.js';
import { mainScreen } from '../../config/main-screen.js';
import type { Side } from '../../base/plan-base.js';
import type { Capture } from '../../capture/capture.js';
import type { Attempt, AttemptOptions, RouteLoad } from '../../capture/attempt/capture-route.js';
import type { ResolvedConfig } from '../../config/types.js';
import { discover, type Discovery } from '../../discovery/discover.js';
import { pageIdentity } from '../../discovery/merge-routes.js';
import { withCurrentRun, type CurrentRun } from '../../extension/current-run.js';
import { toHandledRoute } from '../../extension/handled-route.js';
import { RouteproofError } from '../../messages/errors.js';
import { redact } from '../../messages/secrets.js';
import { pathOf } from '../../model/route-path.js';
import type { Route } from '../../model/route.js';
import type { Control, State } from '../../model/states.js';
import type { Screen } from '../../model/viewport.js';
import { Freshness } from '../../reuse/freshness.js';
import type { Site } from '../../site/site.js';
import { readPage, visitForCrawl } from '../../capture/visit-page.js';
import { RoutePages } from '../../capture/route-pages.js';
import type { ServedBase } from './base-server.js';

/** The base as a running site, for one run: its routes and its pages. */
export class BaseSite {
  readonly label: string;
  readonly kind: Side['kind'];
  readonly server: Site;
  readonly config: ResolvedConfig;
  readonly #current: CurrentRun;
  readonly #pages: RoutePages;
  readonly #routes: Map<string, Route>;
  readonly #freshness = new WeakMap<Freshness, Freshness>();

  private constructor(
    served: ServedBase,
    readonly capture: Capture,
    readonly discovery: Discovery,
  ) {
    this.label = served.label;
    this.kind = served.kind;
    this.server = served.site;
    this.config = served.current.config;
    this.#current = served.current;
    this.#pages = new RoutePages(this.config, capture);
    served.current.routes = this.routes.map(toHandledRoute);
    const identity = pageIdentity(this.config);
    this.#routes = new Map(this.routes.toReversed().map((route) => [identity(route.path), route]));
  }

  /** Discovers the base's routes. Lifecycle plugins are not asked: they see one site, and one run. */
  static async discover(served: ServedBase, capture: Capture): Promise<BaseSite> {
    const { config } = served.current;
    const discovery = await withCurrentRun(served.current, () =>
      discover(config, {
        prepare: () => capture.prepareTab(mainScreen(config)),
        visit: (url) => visitForCrawl(capture, config, url),
      }),
    );
    return new BaseSite(served, capture, discovery);
  }

  get routes(): Route[] {
    return this.discovery.routes.filter((route) => !route.error);
  }

  /** False if a route source has failed. A route that the base does not list may then be there all the same. */
  get knowsAllRoutes(): boolean {
    return !this.discovery.routes.some(({ error }) => error);
  }

  routeAt(path: string): Route | undefined {
    return this.#routes.get(pageIdentity(this.config)(path));
  }

  /** How to load the base's version of a route, with the site's options. Nothing if the route is skipped there. */
  async loadFor(route: Route, screen: Screen, state?: State): Promise<RouteLoad | undefined> {
    if (this.kind === 'url' && redact(route.path) !== route.path && !this.#hasSecretOf(route))
      throw new RouteproofError(
        `Its path holds a secret, which is not sent to ${this.label}. Give that secret in against.headers too, or leave the route out.`,
      );
    const own = this.kind === 'checkout' ? this.routeAt(route.path) : undefined;
    // A content file that only the site has would be shown on both sides.
    if (this.kind === 'checkout' && !own && (route.rendering?.templateFile ?? route.rendering?.content)) {
      if (this.knowsAllRoutes) return undefined;
      throw new RouteproofError(
        `Not all routes of ${this.label} were found, so this one's content there is unknown, and nothing was compared.`,
      );
    }
    const theirs = { ...route, rendering: own?.rendering ?? route.rendering, data: own?.data ?? route.data };
    const load = await withCurrentRun(this.#current, () => this.#pages.loadFor(theirs, screen, state));
    const routeAt = (url: string): string | undefined => {
      const path = pathOf(url, this.config.baseUrl ?? url);
      return path && (this.routeAt(path) ?? this.routeAt(path.replace(/[?#].*/, '')))?.path;
    };
    return load && { ...load, routeAt, isListed: route.discoveredVia === 'config' };
  }

  /** Like `Capture.attempt`. Registered plugins see the base's config and routes meanwhile. */
  attempt(screen: Screen, load: RouteLoad, options: AttemptOptions, batch?: object): Promise<Attempt> {
    return withCurrentRun(this.#current, () => this.capture.attempt(screen, load, options, batch));
  }

  /** The controls of the base's version of a route. Throws if its page does not load, in two tries. */
  async controlsOf(route: Route, screen: Screen): Promise<Control[]> {
    const load = this.routeAt(route.path) && (await this.loadFor(route, screen));
    if (!load) return [];
    const read = (): Promise<{ value: PageControl[] }> =>
      withCurrentRun(this.#current, () => readPage(this.capture, screen, load, 'controls'));
    return nameControls((await read().catch(read)).value);
  }

  /** Asks the base during one batch, as the batch's own `freshness` asks the site. */
  freshnessIn({ freshness: ofSite }: { freshness: Freshness }): Freshness {
    const { capture, server, kind } = this;
    const ofBase =
      this.#freshness.get(ofSite) ??
      new Freshness(capture, (request) => server.answer(request), ofSite.sources, kind === 'url');
    this.#freshness.set(ofSite, ofBase);
    return ofBase;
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
