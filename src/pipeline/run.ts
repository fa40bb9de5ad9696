import type { Route } from '../config/types.js';
import type { Discovery } from '../discovery/discover.js';
import { canonicalPath, pageIdentity } from '../discovery/merge-routes.js';
import { sha256 } from '../hash.js';
import { logger } from '../logger.js';
import type { Results } from '../report/results.js';
import { casesOf, dealToShards, type Case, type Shard } from './cases.js';
import { finishRun } from './finish-run.js';
import { findObsolete, type Coverage } from './obsolete.js';
import { planRoutes } from './plan.js';
import { createPluginTools } from './plugin-tools.js';
import { runBatch, type Verdict } from './run-batch.js';
import { RunState } from './run-state.js';
import type { Session } from './session.js';
import type { Check, UpdateMode } from './shot.js';
import { warmUp } from './warm-up.js';

export interface RunOptions {
  mode: UpdateMode;
  shard?: Shard;
  /** The test runner's config file, which may hold inline config. */
  runnerConfig?: string;
}

/** One pass through the pipeline: discovery, any number of batches, and the results. */
export class Run {
  /** The route tests of every shard. Without `--shard` there is one. */
  readonly shards: Case[][];
  #byPage?: Map<string, Route>;
  #outputReady?: Promise<void>;

  private constructor(
    readonly state: RunState,
    readonly discovery: Discovery,
    readonly shard: Shard | undefined,
    readonly startedAt: number,
  ) {
    const { config } = state;
    const tested = discovery.routes.filter((route) => config.routeTests || route.error);
    this.shards = dealToShards(
      tested.flatMap((route) => casesOf(route, config)),
      shard?.count ?? 1,
    );
    state.timing.discovery = Date.now() - startedAt;
    state.session.tools = createPluginTools(state, (route) => this.routeFor(route));
  }

  static async start(session: Session, { mode, shard, runnerConfig }: RunOptions): Promise<Run> {
    const startedAt = Date.now();
    try {
      const discovery = await session.within(() => planRoutes(session));
      return new Run(
        new RunState(session, await session.openStudio(), mode, runnerConfig),
        discovery,
        shard,
        startedAt,
      );
    } catch (error) {
      await session.lifecycle.suppresses(error, 'discover');
      throw error;
    }
  }

  /** This shard's route tests. */
  get cases(): Case[] {
    return this.shards[(this.shard?.index ?? 1) - 1] ?? [];
  }

  get routes(): Route[] {
    return this.discovery.routes.filter((route) => !route.error);
  }

  /** Looks for the browsers now, so that a missing one is one error and not one in every test. */
  async ensureBrowsers(): Promise<void> {
    const { studio, config, session } = this.state;
    try {
      for (const name of this.routes.length > 0 ? config.browsers : []) await studio.browsers.ensure(name);
    } catch (error) {
      await session.lifecycle.suppresses(error, 'init');
      throw error;
    }
  }

  /** For a runner that is about to run all route tests. */
  warmUp(): void {
    warmUp(this.state, this.cases).catch((error: unknown) =>
      logger.debug('No tabs were opened early:', error),
    );
  }

  /** A spec's path or route, with the options of the discovered route for that page. */
  routeFor(given: string | Route): Route {
    const { config } = this.state;
    const identity = pageIdentity(config);
    const own = typeof given === 'string' ? { path: given } : given;
    const path = canonicalPath(own.path, config.baseUrl);
    this.#byPage ??= new Map(this.routes.toReversed().map((route) => [identity(route.path), route]));
    const known = this.#byPage.get(identity(path));
    return { ...known, ...own, path, rendering: known?.rendering };
  }

  check(checks: Check[]): Promise<Verdict>[] {
    this.state.hasBegun = true;
    const batch = this.prepareOutput().then(() =>
      this.state.session.within(() => runBatch(this.state, checks)),
    );
    const verdicts = checks.map((_, index) => batch.then((all) => all[index] as Promise<Verdict>));
    // A run that is cut short leaves verdicts that nobody asks for.
    for (const verdict of verdicts) verdict.catch(() => undefined);
    return verdicts;
  }

  /** Copies the site's assets to `outDir`, once. */
  prepareOutput(): Promise<void> {
    return (this.#outputReady ??=
      this.state.pages.output?.begin(this.state.session.current.routes) ?? Promise.resolve());
  }

  async finish(coverage?: Coverage): Promise<Results> {
    const { state, shard } = this;
    const missing = this.cases.filter(({ id }) => !state.ledger.used.has(id)).length;
    const isComplete = coverage?.isWhole && !shard && missing === 0 && this.discovery.isComplete;
    try {
      const plan = sha256(
        this.shards
          .flat()
          .map(({ id }) => id)
          .join(),
      ).slice(0, 16);
      const scope = {
        obsolete: isComplete ? await findObsolete(state, coverage) : undefined,
        shard: shard && { ...shard, plan, missing },
      };
      return await state.session.within(() => finishRun(state, this.startedAt, scope));
    } finally {
      await this.discard();
    }
  }

  /** Stops the run's work. Pictures that are not taken by then are skipped. */
  async discard(): Promise<void> {
    this.state.isOver = true;
    await this.state.studio.close();
  }
}
