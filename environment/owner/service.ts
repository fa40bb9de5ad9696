import path from 'node:path';
import type { RenderRouteOptions, VisitOptions } from '../../matchers/types.js';
import type { PlainRequest, PlainResponse } from '../../src/capture/intercept.js';
import type { PagePlan } from '../../src/capture/load-page.js';
import type { Endpoint } from '../../src/capture/playwright.js';
import type { CaptureSettings } from '../../src/capture/settings.js';
import type { Screen } from '../../src/capture/studio.js';
import type { Take, TakeOptions } from '../../src/capture/take.js';
import { pngSize, readChunks } from '../../src/compare/png-chunks.js';
import type { Route } from '../../src/config/types.js';
import { messageOf, RouteproofError } from '../../src/errors.js';
import { withSlashes } from '../../src/files.js';
import { casesOf, keyFor, mainScreen, makeCase, type Case } from '../../src/pipeline/cases.js';
import type { Shooter } from '../../src/pipeline/retake.js';
import type { Verdict } from '../../src/pipeline/run-batch.js';
import type { Run } from '../../src/pipeline/run.js';
import { redact } from '../../src/secrets.js';
import { hashRoute, isFullUrl } from '../../src/route-path.js';
import type { Remote } from '../channel.js';
import type { MatchCall } from '../worker/client.js';
import type { Owner } from './owner.js';
import { checkSpecCall } from './spec-options.js';

/** A route test's suite and title. */
export type TestName = [path: string, title: string];

export interface WorkerService {
  shoot(handle: number, options: TakeOptions): Promise<Take> | undefined;
}

interface MatchRequest extends MatchCall {
  file?: string;
  testName: string;
}

interface RenderPlan extends Pick<Route, 'status' | 'allowErrors'> {
  plan: PagePlan;
  expectedUrl: string;
}

export interface VisitPlan extends RenderPlan {
  endpoint: Endpoint;
  settings: CaptureSettings;
  screen: Screen;
  baseUrl?: string;
  /** The page's requests are to be offered to the main process first. */
  isAnswered: boolean;
}

/** What one test worker can ask of the main process. */
export class Service {
  readonly #owner: Owner;
  readonly #worker: () => Remote<WorkerService>;
  readonly #selected = new Map<string, Promise<Verdict>>();

  constructor(owner: Owner, worker: () => Remote<WorkerService>) {
    this.#owner = owner;
    this.#worker = worker;
  }

  async routes(): Promise<Route[]> {
    const { routes } = await this.#owner.run();
    return JSON.parse(JSON.stringify(routes.map((route) => ({ ...route, rendering: undefined })))) as Route[];
  }

  /** Starts the route tests that are going to run, as one batch. */
  async selectRouteTests(names: TestName[]): Promise<void> {
    const run = await this.#owner.run();
    const wanted = new Set(names.map((name) => JSON.stringify(name)));
    const keyOf = ({ route, title }: Case): string => JSON.stringify([route.path, title]);
    const checks = run.shards
      .flat()
      .map((item) => ({ ...item, test: keyOf(item) }))
      .filter(({ test }) => wanted.has(test));
    run.check(checks).forEach((verdict, index) => this.#selected.set(checks[index]?.test ?? '', verdict));
  }

  /** A verdict is given once. A retry or a repeat takes the picture again. */
  async routeTest(name: TestName): Promise<Verdict> {
    const key = JSON.stringify(name);
    if (!this.#selected.has(key)) await this.selectRouteTests([name]);
    const verdict = this.#selected.get(key);
    this.#selected.delete(key);
    if (verdict) return verdict;
    throw new RouteproofError(`${name.join(' at ')} is no longer among the routes. Run the tests again.`);
  }

  async matchRoute(given: Route, request: MatchRequest): Promise<Verdict[]> {
    const [run, route] = await this.#routeToMatch(given, request);
    const { browser } = request.options;
    return this.#match(run, casesOf(route, run.state.config, request.name, browser && [browser]), request);
  }

  async matchPage(
    { handle, url, screen }: { handle: number; url: string; screen: Screen },
    request: MatchRequest,
  ): Promise<Verdict[]> {
    // The query is left out, since it may hold a secret and the picture is known by its name.
    const address = isFullUrl(url) ? url.replace(/[?#].*/, '') + hashRoute(new URL(url).hash) : '/';
    const [run, route] = await this.#routeToMatch({ path: address }, request);
    const key = keyFor(route, screen, this.#nameOf(request));
    const shoot: Shooter = async (options) =>
      (await this.#worker().shoot(handle, options as TakeOptions)) as Take;
    return this.#match(run, [makeCase(run.state.config, route, screen, key)], request, shoot);
  }

  async matchImage(png: Buffer, request: MatchRequest): Promise<Verdict[]> {
    checkSpecCall('toMatchBaseline', request.options, undefined, request.name);
    try {
      readChunks(png);
    } catch (error) {
      throw new RouteproofError(
        `toMatchBaseline was given bytes, and ${messageOf(error)}. Pass the bytes of a whole PNG.`,
      );
    }
    const run = await this.#owner.run();
    const { config } = run.state;
    const subject = this.#nameOf(request);
    // The config's masks are for pages.
    const item = makeCase(
      { ...config, ignore: [] },
      { ...request.options, path: subject },
      mainScreen(config, pngSize(png)),
      { kind: 'name', subject },
    );
    return this.#match(run, [item], request, () =>
      Promise.resolve({ png, scale: 1, maskSizes: [], warnings: [], consoleErrors: [] }),
    );
  }

  async renderRoute(given: Route, options: RenderRouteOptions): Promise<string[]> {
    checkSpecCall('toRenderRoute', options, given);
    const run = await this.#owner.run();
    const { pages, config, session } = run.state;
    const route = run.routeFor(given);
    const screen = mainScreen(config, options.viewport ?? route.viewport, options.browser);
    // A missing browser must not count as a route that does not render, which `.not` would accept.
    await run.state.studio.browsers.get(screen.browser);
    return this.redact(
      await session.within(() =>
        pages.faultsOf(route, screen, { ...options, ...expectationsOf(route, options) }),
      ),
    );
  }

  planRender(given: Route, options: RenderRouteOptions): Promise<RenderPlan> {
    checkSpecCall('toRenderRoute', options, given);
    return this.#plan(given, options);
  }

  async planVisit(given: Route, options: VisitOptions): Promise<VisitPlan> {
    checkSpecCall('visit', options, given);
    const run = await this.#owner.run();
    const { config, studio } = run.state;
    const screen = mainScreen(config, options.viewport ?? run.routeFor(given).viewport, options.browser);
    const [planned, endpoint] = await Promise.all([
      this.#plan(given, options),
      studio.browsers.endpoint(screen.browser),
    ]);
    return {
      ...planned,
      endpoint,
      screen,
      settings: studio.settingsFor(planned.plan.url),
      baseUrl: config.baseUrl,
      isAnswered: Boolean(studio.answer),
    };
  }

  async settings(): Promise<CaptureSettings> {
    return (await this.#owner.run()).state.studio.settings;
  }

  async answer(request: PlainRequest): Promise<PlainResponse | undefined> {
    return (await this.#owner.run()).state.studio.answer?.(request);
  }

  redact(texts: string[]): string[] {
    return texts.map(redact);
  }

  specEnded(file: string, hasPassed: boolean): void {
    this.#owner.endedSpecs.set(file, hasPassed);
  }

  async #plan(given: Route, options: RenderRouteOptions): Promise<RenderPlan> {
    const run = await this.#owner.run();
    const { pages, session } = run.state;
    const route = run.routeFor(given);
    const plan = await session.within(() => pages.planFor(route));
    return {
      plan,
      expectedUrl: pages.expectedUrl(route, plan, options.redirectsTo),
      ...expectationsOf(route, options),
    };
  }

  async #routeToMatch(given: Route, { options, name }: MatchRequest): Promise<[Run, Route]> {
    checkSpecCall('toMatchBaseline', options, given, name);
    const run = await this.#owner.run();
    const route = run.routeFor(given);
    const { threshold = route.threshold, viewport = route.viewport, ignore = [] } = options;
    return [
      run,
      {
        ...route,
        ...expectationsOf(route, options),
        threshold,
        viewport,
        ignore: [...(route.ignore ?? []), ...ignore],
      },
    ];
  }

  #match(
    run: Run,
    cases: Case[],
    { file, testName, negated }: MatchRequest,
    shoot?: Shooter,
  ): Promise<Verdict[]> {
    if (file) this.#owner.specsUsingRoutes.add(file);
    const spec = this.#specOf(file);
    return Promise.all(
      run.check(cases.map((item) => ({ ...item, test: `${spec} ${testName}`, spec, negated, shoot }))),
    );
  }

  #nameOf({ name, file, testName }: MatchRequest): string {
    return name ?? `${this.#specOf(file)} > ${testName}`;
  }

  /** A script that no runner knows of is recorded as the project itself, which always exists and never runs. */
  #specOf(file?: string): string {
    return (file && withSlashes(path.relative(this.#owner.homeFolder, file))) || '.';
  }
}

function expectationsOf(
  route: Route,
  options: Pick<Route, 'status' | 'allowErrors'>,
): Pick<Route, 'status' | 'allowErrors'> {
  return { status: options.status ?? route.status, allowErrors: options.allowErrors ?? route.allowErrors };
}
