import path from 'node:path';
import type { Endpoint } from '../capture/browsers/playwright.js';
import type { CaptureSettings } from '../capture/settings.js';
import type { Attempt, AttemptOptions } from '../capture/attempt/capture-route.js';
import { pngSize, readChunks } from '../compare/png-chunks.js';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { knownSecrets, redact } from '../messages/secrets.js';
import type { PlainRequest, PlainResponse } from '../model/http.js';
import { hashRoute, isFullUrl } from '../model/route-path.js';
import type { PagePlan, Route } from '../model/route.js';
import type { Screen } from '../model/viewport.js';
import { runChecks } from '../pipeline/pipeline.js';
import type { Capturer, Check } from '../check/check.js';
import { mainScreen } from '../config/main-screen.js';
import { checksOf, identify, keyFor, suiteNamer } from '../plan/checks.js';
import type { Run } from '../pipeline/run/run.js';
import type { TestVerdict } from '../pipeline/verdict/test-verdict.js';
import { withSlashes } from '../system/files.js';
import type { Remote } from './channel.js';
import type { MatchCall, RenderRouteOptions, VisitOptions } from './spec-calls.js';
import { checkSpecCall } from './spec-options.js';

/** A route test's suite and title. */
export type TestName = [path: string, title: string];

export interface WorkerService {
  attempt(handle: number, options: AttemptOptions): Promise<Attempt> | undefined;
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

/** What the service needs of the owner. */
export interface ServiceOwner {
  homeFolder: string;
  endedSpecs: Map<string, boolean>;
  specsUsingRoutes: Set<string>;
  selectedTests: number;
  routeTestsBegun: number;
  run(): Promise<Run>;
}

/** What one test worker can ask of the main process. */
export class Service {
  readonly #owner: ServiceOwner;
  readonly #worker: () => Remote<WorkerService>;
  readonly #selected = new Map<string, Promise<TestVerdict>>();

  constructor(owner: ServiceOwner, worker: () => Remote<WorkerService>) {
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
    const suiteOf = suiteNamer(run.shards.flat());
    const keyOf = (check: Check): string => JSON.stringify([suiteOf(check), check.title]);
    const checks = run.shards.flat().filter((check) => wanted.has(keyOf(check)));
    this.#owner.routeTestsBegun += checks.length;
    runChecks(run, checks).forEach((verdict, index) =>
      this.#selected.set(keyOf(checks[index] as Check), verdict),
    );
  }

  /** A verdict is given once. When the runner retries or repeats a test, the page is captured again. */
  async routeTest(name: TestName): Promise<TestVerdict> {
    const key = JSON.stringify(name);
    if (!this.#selected.has(key)) await this.selectRouteTests([name]);
    const verdict = this.#selected.get(key);
    this.#selected.delete(key);
    if (verdict) return verdict;
    throw new RouteproofError(`${name.join(' at ')} is no longer among the routes.`, {
      remedy: 'Run the tests again.',
    });
  }

  async matchRoute(given: Route, request: MatchRequest): Promise<TestVerdict[]> {
    const [run, route] = await this.#routeToMatch(given, request);
    const { browser } = request.options;
    return this.#match(run, checksOf(route, run.config, request.name, browser && [browser]), request);
  }

  async matchPage(
    { handle, url, screen }: { handle: number; url: string; screen: Screen },
    request: MatchRequest,
  ): Promise<TestVerdict[]> {
    // The query is left out, since it may hold a secret and the screenshot is known by its name.
    const address = isFullUrl(url) ? url.replace(/[?#].*/, '') + hashRoute(new URL(url).hash) : '/';
    const [run, route] = await this.#routeToMatch({ path: address }, request);
    const key = keyFor(route, screen, this.#nameOf(request));
    const capture: Capturer = async (options) =>
      (await this.#worker().attempt(handle, options as AttemptOptions)) as Attempt;
    return this.#match(
      run,
      [{ ...identify(run.config, route, screen, key), kind: 'spec', capture }],
      request,
    );
  }

  async matchImage(png: Buffer, request: MatchRequest): Promise<TestVerdict[]> {
    checkSpecCall('toMatchBaseline', request.options, undefined, request.name);
    try {
      readChunks(png);
    } catch (error) {
      throw new RouteproofError(`toMatchBaseline was given bytes, and ${messageOf(error)}.`, {
        remedy: 'Pass the bytes of a whole PNG.',
      });
    }
    const run = await this.#owner.run();
    const { config } = run;
    const subject = this.#nameOf(request);
    // The config's masks are for pages.
    const check = identify(
      { ...config, ignore: [] },
      { ...request.options, path: subject },
      mainScreen(config, pngSize(png)),
      { kind: 'name', subject },
    );
    const capture: Capturer = () =>
      Promise.resolve({ png, scale: 1, maskSizes: [], warnings: [], consoleErrors: [] });
    return this.#match(run, [{ ...check, kind: 'spec', capture }], request);
  }

  async renderRoute(given: Route, options: RenderRouteOptions): Promise<string[]> {
    checkSpecCall('toRenderRoute', options, given);
    const run = await this.#owner.run();
    const { pages, config, session } = run;
    const route = run.routeFor(given);
    const screen = mainScreen(config, options.viewport ?? route.viewport, options.browser);
    // A missing browser must not count as a route that does not render, which `.not` would accept.
    await run.capture.browsers.get(screen.browser);
    const problems = await session.within(() =>
      pages.problemsOf(route, screen, { ...options, ...expectationsOf(route, options) }),
    );
    return problems.map(redact);
  }

  planRender(given: Route, options: RenderRouteOptions): Promise<RenderPlan> {
    checkSpecCall('toRenderRoute', options, given);
    return this.#plan(given, options);
  }

  async planVisit(given: Route, options: VisitOptions): Promise<VisitPlan> {
    checkSpecCall('visit', options, given);
    const run = await this.#owner.run();
    const { config, capture } = run;
    const screen = mainScreen(config, options.viewport ?? run.routeFor(given).viewport, options.browser);
    const [planned, endpoint] = await Promise.all([
      this.#plan(given, options),
      capture.browsers.for(screen).endpoint(screen.browser),
    ]);
    capture.browsers.for(screen).warnOfSandbox(screen.browser, planned.plan.url);
    return {
      ...planned,
      endpoint,
      screen,
      settings: capture.settingsFor(planned.plan.url),
      baseUrl: config.baseUrl,
      isAnswered: Boolean(capture.answer),
    };
  }

  async settings(): Promise<CaptureSettings> {
    return (await this.#owner.run()).capture.settings;
  }

  async answer(request: PlainRequest): Promise<PlainResponse | undefined> {
    return (await this.#owner.run()).capture.answer?.(request);
  }

  secrets(): string[] {
    return knownSecrets();
  }

  /** For a runner that does not tell its main process what `-t` selects. */
  noteSelected(tests: number): void {
    this.#owner.selectedTests += tests;
  }

  specEnded(file: string, hasPassed: boolean): void {
    this.#owner.endedSpecs.set(file, hasPassed);
  }

  async #plan(given: Route, options: RenderRouteOptions): Promise<RenderPlan> {
    const run = await this.#owner.run();
    const { pages, session } = run;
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

  #match(run: Run, checks: Check[], { file, testName, negated }: MatchRequest): Promise<TestVerdict[]> {
    if (file) this.#owner.specsUsingRoutes.add(file);
    const spec = this.#specOf(file);
    return Promise.all(
      runChecks(
        run,
        checks.map((check) => ({ ...check, test: `${spec} ${testName}`, spec, negated })),
      ),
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
