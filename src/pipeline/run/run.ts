import type { ReuseCache } from '../../reuse/reuse-cache.js';
import type { Capture } from '../../capture/capture.js';
import type { ImageWorkers } from '../../compare/image-workers.js';
import type { ResolvedConfig } from '../../config/types.js';
import { StaticOutput } from '../../content/static-output.js';
import type { Discovery } from '../../discovery/discover.js';
import { canonicalPath, pageIdentity } from '../../discovery/merge-routes.js';
import { logger } from '../../messages/logger.js';
import type { RunTiming, Trend } from '../../model/results.js';
import { pathOf } from '../../model/route-path.js';
import type { Route } from '../../model/route.js';
import type { WhenHeld } from '../../report/folder-lock.js';
import { ExplainThread } from '../../explain/explain-thread.js';
import { Explainer } from '../../explain/explainer.js';
import { projectOf } from '../../explain/project.js';
import { SourceFinder } from '../../explain/source-finder.js';
import type { Check } from '../../check/check.js';
import type { RunWarning } from '../../messages/run-warning.js';
import type { ReferenceSource } from '../../references/source.js';
import { dealToShards, type Shard } from '../../plan/shards.js';
import { OutputFiles } from './output-files.js';
import { runConditions } from '../../reuse/run-conditions.js';
import { RoutePages } from '../../capture/route-pages.js';
import type { Session } from './session.js';
import type { UpdateMode } from './update-mode.js';
import { Verdicts } from './verdicts.js';

export interface RunOptions {
  mode: UpdateMode;
  shard?: Shard;
  /** The test runner's config file, which may hold inline config. */
  runnerConfig?: string;
  /** For a run that is going to write results: what to do if another one has the output folder. */
  whenHeld?: WhenHeld;
  /** The images of earlier runs stay, since the failures of tests that do not run now are still shown. */
  keepsImages?: boolean;
}

/** What has been set up and found out by the time that a run can begin. */
export interface RunPlan {
  capture: Capture;
  references: ReferenceSource;
  cache: ReuseCache;
  discovery: Discovery;
  /** The route tests of all shards. */
  checks: Check[];
  startedAt: number;
  unlock?: () => void;
}

/** One pass over a site: its routes and checks, and what the stages share while they work on them. */
export class Run {
  readonly config: ResolvedConfig;
  readonly capture: Capture;
  readonly discovery: Discovery;
  readonly startedAt: number;
  readonly mode: UpdateMode;
  readonly shard?: Shard;
  /** The route tests of every shard. Without `--shard` there is one. */
  readonly shards: Check[][];
  readonly references: ReferenceSource;
  readonly pages: RoutePages;
  readonly explainer: Explainer;
  readonly files: OutputFiles;
  readonly cache: ReuseCache;
  readonly conditions?: string;
  readonly verdicts = new Verdicts();
  readonly timing: RunTiming = { discovery: 0, render: 0, compare: 0, ai: 0, total: 0 };
  readonly errors = new Set<string>();
  readonly trends: Trend[] = [];
  /** By topic, so that each is said once. */
  readonly warnings = new Map<string, string>();
  /** A batch has been asked for. */
  hasBegun = false;
  isOver = false;
  readonly #unlock?: () => void;
  #byPage?: Map<string, Route>;
  #outputReady?: Promise<void>;

  constructor(
    readonly session: Session,
    { capture, references, cache, discovery, checks, startedAt, unlock }: RunPlan,
    { mode, shard, runnerConfig, keepsImages }: RunOptions,
  ) {
    const config = (this.config = session.config);
    this.mode = mode;
    this.shard = shard;
    this.capture = capture;
    this.references = references;
    this.discovery = discovery;
    this.startedAt = startedAt;
    this.#unlock = unlock;
    this.shards = dealToShards(checks, shard?.count ?? 1);
    this.pages = new RoutePages(
      config,
      capture,
      session.siteCopy && new StaticOutput(session.siteCopy, config),
    );
    const thread = new ExplainThread(projectOf(config), (warning) => this.warn(warning));
    this.explainer = new Explainer(
      session.images,
      thread,
      new SourceFinder(config, thread),
      config.timeout / 2,
    );
    this.files = new OutputFiles(session.project, keepsImages);
    this.cache = cache;
    this.conditions = runConditions(config, capture.settings, runnerConfig);
    this.timing.discovery = Date.now() - startedAt;
  }

  /** This shard's route tests. */
  get checks(): Check[] {
    return this.shards[(this.shard?.index ?? 1) - 1] ?? [];
  }

  get images(): ImageWorkers {
    return this.session.images;
  }

  get routes(): Route[] {
    return this.discovery.routes.filter((route) => !route.error);
  }

  /** Whether a plugin is going to look at pages or screenshots, so that those must be there even for a pass. */
  get isWatchedByPlugins(): boolean {
    const hooks = ['inspectPage', 'afterRender', 'afterCompare', 'afterRun'] as const;
    return hooks.some((hook) => this.session.lifecycle.has(hook));
  }

  /** Sorts first the checks that the session's last run had to capture. */
  likeliestFirst(checks: Check[]): Check[] {
    const rank = ({ id }: Check): number => Number(this.session.lastCaptured?.has(id) !== true);
    return checks.toSorted((a, b) => rank(a) - rank(b));
  }

  /** A spec's path or route, with the options of the discovered route for that page. */
  routeFor(given: string | Route): Route {
    const own = typeof given === 'string' ? { path: given } : given;
    const path = canonicalPath(own.path, this.config.baseUrl);
    const known = this.#known(path);
    return { ...known, ...own, path, rendering: known?.rendering };
  }

  /** The discovered route that a URL is, if any. */
  routeAt(url: string): string | undefined {
    const path = this.config.baseUrl && pathOf(url, this.config.baseUrl);
    return path ? (this.#known(path) ?? this.#known(path.replace(/[?#].*/, '')))?.path : undefined;
  }

  #known(path: string): Route | undefined {
    const identity = pageIdentity(this.config);
    this.#byPage ??= new Map(this.routes.toReversed().map((route) => [identity(route.path), route]));
    return this.#byPage.get(identity(path));
  }

  /** Copies the site's assets to `outDir`, once. */
  prepareOutput(): Promise<void> {
    return (this.#outputReady ??= this.pages.output?.begin(this.session.current.routes) ?? Promise.resolve());
  }

  warn(warning: RunWarning): void {
    if (this.warnings.has(warning.topic)) return;
    this.warnings.set(warning.topic, warning.message);
    logger.warn(warning.message);
  }

  /** Stops the run's work. Screenshots that are not taken by then are skipped. */
  async discard(): Promise<void> {
    this.isOver = true;
    await Promise.all([this.capture.close(), this.references.close(), this.explainer.thread.close()]).finally(
      this.#unlock,
    );
  }
}
