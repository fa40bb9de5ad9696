import { mainScreen } from '../config/main-screen.js';
import type { Capture } from './capture.js';
import { loadPage } from './attempt/load-page.js';
import { renderProblems, type RenderOptions } from './attempt/render-check.js';
import { settle } from './attempt/settle.js';
import { renderHtml, type RouteLoad } from './attempt/capture-route.js';
import type { ResolvedConfig } from '../config/types.js';
import { prepareRoute, urlOfRoute, type PreparedRoute } from '../content/prepare-route.js';
import type { StaticOutput } from '../content/static-output.js';
import { messageOf, RouteproofError } from '../messages/errors.js';
import type { PagePlan, Route } from '../model/route.js';
import type { State } from '../model/states.js';
import { viewportKey, type Screen } from '../model/viewport.js';
import { sha256 } from '../system/hash.js';

export const SKIPPED_BY_PRERENDERER = 'Its preRenderer returned false.';

/** Post-processed pages are remembered for the viewports and retries that follow soon after. */
const REMEMBERED_PAGES = 50;

/** Brings routes onto pages, with their content and post-processing. */
export class RoutePages {
  readonly #prepared = new Map<string, Promise<PreparedRoute | undefined>>();
  readonly #processed = new Map<string, Promise<string>>();

  constructor(
    readonly config: ResolvedConfig,
    readonly capture: Capture,
    readonly output?: StaticOutput,
  ) {}

  /** Once for each route in a run. */
  prepare(route: Route): Promise<PreparedRoute | undefined> {
    if (route.error) throw new RouteproofError(route.error);
    if (!this.#prepared.has(route.path)) this.#prepared.set(route.path, prepareRoute(route, this.config));
    return this.#prepared.get(route.path) as Promise<PreparedRoute | undefined>;
  }

  /** For a spec that asks for the page itself, a skipped route is an error. */
  async planFor(route: Route): Promise<PagePlan> {
    const prepared = await this.prepare(route);
    if (prepared) return prepared.plan;
    throw new RouteproofError(`${route.path} is not rendered. ${SKIPPED_BY_PRERENDERER}`);
  }

  /** Gives nothing if the route is skipped. */
  async loadFor(route: Route, screen: Screen, state?: State): Promise<RouteLoad | undefined> {
    const prepared = await this.prepare(route);
    if (!prepared) return undefined;
    const main = mainScreen(this.config, route.viewport);
    const output =
      main.browser === screen.browser && viewportKey(main.viewport) === viewportKey(screen.viewport)
        ? this.output
        : undefined;
    const postProcess = async (html: string, assets: string[]): Promise<string | undefined> => {
      const result = await this.#postProcess(prepared, html);
      await output?.writePage(prepared.handled, result);
      await output?.saveAssets(assets);
      return result === html ? undefined : result;
    };
    return {
      ...prepared.plan,
      status: route.status,
      allowErrors: route.allowErrors,
      // A post-processed page runs no scripts, which a state needs.
      ...(state ? { state } : { postProcess: output || prepared.postProcess ? postProcess : undefined }),
    };
  }

  /** Writes a route to `outDir`, with no screenshot. False if it is skipped. */
  async build(route: Route): Promise<boolean> {
    const screen = mainScreen(this.config, route.viewport);
    const load = await this.loadFor(route, screen);
    if (!load) return false;
    const [html, assets] =
      load.html === undefined
        ? await this.capture.withTab(screen, load, this, (tab) => renderHtml(tab, load))
        : [load.html, []];
    await load.postProcess?.(html, assets);
    return true;
  }

  expectedUrl(route: Route, plan: PagePlan, redirectsTo?: string): string {
    return redirectsTo === undefined
      ? plan.url
      : urlOfRoute({ path: redirectsTo }, { ...this.config, baseUrl: this.config.baseUrl ?? route.path });
  }

  /** What keeps a route from passing `toRenderRoute`. */
  async problemsOf(route: Route, screen: Screen, options: RenderOptions): Promise<string[]> {
    const plan = await this.planFor(route);
    try {
      return await this.capture.withTab(screen, plan, {}, async (tab) => {
        await settle(tab, await loadPage(tab, plan));
        return renderProblems(tab, this.expectedUrl(route, plan, options.redirectsTo), options);
      });
    } catch (error) {
      if (error instanceof RouteproofError) return [messageOf(error)];
      throw error;
    }
  }

  #postProcess({ handled, plan, postProcess }: PreparedRoute, html: string): Promise<string> {
    if (!postProcess) return Promise.resolve(html);
    const key = sha256(handled.route + html);
    const result = this.#processed.get(key) ?? postProcess(html, plan.url);
    this.#processed.set(key, result);
    if (this.#processed.size > REMEMBERED_PAGES)
      this.#processed.delete(this.#processed.keys().next().value as string);
    return result;
  }
}
