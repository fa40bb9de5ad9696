import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { TestModule, TestProject, TestSpecification } from 'vitest/node';
import type { Capture } from '../../src/capture/capture.js';
import { SeenAnswers } from '../../src/capture/network/seen-answers.js';
import { findConfigFile } from '../../src/config/find.js';
import { outputFolder } from '../../src/config/output-folder.js';
import type { Config } from '../../src/config/types.js';
import { messageOf } from '../../src/messages/errors.js';
import { logger } from '../../src/messages/logger.js';
import { isLoopback } from '../../src/model/route-path.js';
import { CHANNEL_VARIABLE } from '../../src/owner/channel.js';
import { Owner } from '../../src/owner/owner.js';
import { warmUp } from '../../src/pipeline/batch/warm-up.js';
import type { RunExtent } from '../../src/references/source.js';
import { ensureBrowsers } from '../../src/pipeline/pipeline.js';
import { RouteTestFiles } from '../../src/plan/route-test-files.js';
import type { Run } from '../../src/pipeline/run/run.js';
import { FolderHeldError } from '../../src/report/folder-lock.js';
import { AnswerWatch } from '../../src/reuse/watch-answers.js';
import { watchFiles, type Watched } from '../../src/site/watch-files.js';
import { withSlashes } from '../../src/system/files.js';
import { processWide } from '../../src/system/process-wide.js';
import { updateModeOf } from '../update-mode.js';

/** The global setup is loaded apart from the plugin, and finds its project's link here. */
export const links = processWide('vitest-links', () => new WeakMap<TestProject, Link>());

/** Follows Vitest's runs with runs of ours. Projects that share a folder share a link. */
export class Link {
  readonly owner: Owner;
  readonly routeTests: RouteTestFiles;
  readonly projects: TestProject[];
  /** How many route tests this shard has. Unset until they have been discovered. */
  routeTestsWritten?: number;
  /** What Vitest is about to run. Unset while it only collects. */
  #specs?: readonly TestSpecification[];
  #address?: Promise<string>;
  #stopWatching?: () => void;
  #watched?: Watched;
  #isRerunDue = false;
  /** That of the last run with route tests, if its site is a server on this machine. */
  #lastCapture?: Capture;
  readonly #answers = new AnswerWatch(() => this.#rerun());
  readonly #cancel = (): Promise<void> => this.owner.cancelRun();

  constructor(
    readonly project: TestProject,
    inline?: Config,
    /** Without the plugin, nothing tells us of Vitest's runs, and whatever starts ours is a test. */
    isByHand = false,
  ) {
    const { vitest } = project;
    const homeFolder = path.resolve(project.config.root);
    this.projects = [project];
    this.routeTests = new RouteTestFiles(homeFolder, 'vitest', vitest.config.shard?.count);
    // The mode is read for every run, since the `u` key and the IDE change it.
    const options = (): ReturnType<Owner['runOptions']> => ({
      mode: updateModeOf('Vitest', vitest.snapshot.options.updateSnapshot),
      shard: vitest.config.shard,
      whenHeld: this.#specs || isByHand ? 'refuse' : undefined,
      runnerConfig: project.vite.config.configFile,
    });
    this.owner = new Owner(homeFolder, options, inline);
  }

  isRouteTest(file: string): boolean {
    return this.routeTests.files.includes(path.resolve(file));
  }

  /** Vitest's global setup, which runs once. */
  async setUp(project: TestProject, hasRouteTests: boolean): Promise<void> {
    const isFirst = !this.#address;
    project.config.env = {
      ...project.config.env,
      [CHANNEL_VARIABLE]: await (this.#address ??= this.owner.listen()),
    };
    if (!isFirst || !hasRouteTests) return;
    try {
      await this.#beginRun();
    } catch (error) {
      // Thrown from here, it would come under Vitest's misleading "No test files found".
      if (this.#specs) return this.#failRun(error);
      await this.close();
      throw error;
    }
  }

  async onTestRunStart(specs: readonly TestSpecification[]): Promise<void> {
    this.#answers.stop();
    this.#specs = specs.filter(({ project }) => this.projects.includes(project));
    await this.owner.discardRun();
    if (this.#address) await this.#beginRun().catch((error: unknown) => this.#failRun(error));
  }

  /** Vitest forgets its cancel listeners just after a run has started, so this is the first chance to add one. */
  onTestModuleQueued(): void {
    this.project.vitest.onCancel(this.#cancel);
  }

  async onTestRunEnd(modules: readonly TestModule[], _errors: unknown, reason: string): Promise<void> {
    const own = modules.filter(({ project }) => this.projects.includes(project));
    const pattern = this.project.vitest.config.testNamePattern;
    const hasRun = (module: TestModule): boolean =>
      [...module.children.allTests()].some((test) => test.result().state !== 'skipped');
    if (pattern && !modules.some(hasRun)) await this.owner.warnOfEmptySelection(pattern);
    if (this.#specs?.length)
      await this.owner.endRun(reason === 'interrupted' ? undefined : await this.#extent(own));
    this.#specs = undefined;
    if (this.#isRerunDue) setTimeout(() => this.#rerun());
    else if (this.#lastCapture?.seen) this.#answers.follow(this.#lastCapture, this.#lastCapture.seen);
  }

  async prepareList(): Promise<void> {
    await this.#writeRouteTests().catch(async (error: unknown) => {
      await this.close();
      throw error;
    });
  }

  /** Discovers the routes and writes their tests. */
  async #writeRouteTests(): Promise<Run> {
    const run = await this.owner.run();
    this.routeTests.write(run.shards);
    this.routeTestsWritten = run.checks.length;
    this.#invalidate();
    return run;
  }

  async close(): Promise<void> {
    this.#stopWatching?.();
    this.#answers.stop();
    this.#lastCapture = undefined;
    await this.owner.close();
  }

  /** With only the user's own specs to run, the first that needs the site starts it. */
  async #beginRun(): Promise<void> {
    if (this.#specs && !this.#specs.some(({ moduleId }) => this.isRouteTest(moduleId))) return;
    let run: Run | undefined;
    try {
      run = await this.#writeRouteTests();
      if (this.#specs) await ensureBrowsers(run);
      if (this.#specs && !this.project.vitest.config.testNamePattern) warmUp(run);
    } finally {
      if (this.project.vitest.config.watch) await this.#watch(run);
    }
  }

  async #failRun(error: unknown): Promise<void> {
    await this.owner.failRun(error);
    // The files are then the other run's too.
    if (error instanceof FolderHeldError) return this.#refuse(error);
    this.routeTests.writeFailure(messageOf(error));
    this.#invalidate();
  }

  /** Said here as well, since a filter may leave no test to fail with it. */
  #refuse({ message }: Error): void {
    logger.error(message);
    process.exitCode = 1;
  }

  #invalidate(): void {
    for (const file of this.routeTests.files) this.project.vitest.invalidateFile(withSlashes(file));
  }

  async #watch(run?: Run): Promise<void> {
    const { homeFolder } = this.owner;
    const { serve, baseUrl, baselineDir, outDir } = run?.config ?? {};
    if (this.#stopWatching && !run) return;
    const leaveOut = [outputFolder(homeFolder), baselineDir, outDir].filter((folder) => folder !== undefined);
    const project = !serve && baseUrl && isLoopback(new URL(baseUrl).hostname) ? homeFolder : undefined;
    const watched = { folder: serve?.dir, project, file: findConfigFile(homeFolder), leaveOut };
    this.#lastCapture = project ? run?.capture : undefined;
    if (this.#lastCapture) this.#lastCapture.seen = new SeenAnswers();
    // A new watch would miss what has changed while the routes were discovered. Only our own build is to be missed.
    if (isDeepStrictEqual(watched, this.#watched) && !serve?.build) return;
    this.#watched = watched;
    this.#stopWatching?.();
    this.#stopWatching = await watchFiles(watched, () => {
      this.#answers.noteSave();
      this.#rerun();
    });
  }

  /** Vitest announces a run before the one that is going on has ended, so ours waits for that. */
  #rerun(): void {
    this.#answers.stop();
    this.#isRerunDue = this.#specs !== undefined;
    if (this.#isRerunDue) return;
    const { vitest } = this.project;
    const files = [...this.routeTests.files, ...this.owner.specsUsingRoutes];
    const specs = files.flatMap((file) => vitest.getModuleSpecifications(withSlashes(file)));
    vitest.rerunTestSpecifications(specs).catch((error: unknown) => vitest.logger.printError(error));
  }

  async #extent(modules: TestModule[]): Promise<RunExtent> {
    const ran = new Set(modules.map(({ moduleId }) => moduleId));
    const files = await Promise.all(
      this.projects.map(async (project) => (await project.globTestFiles()).testFiles),
    );
    const hasPassed = (module: TestModule): boolean =>
      module.state() === 'passed' &&
      [...module.children.allTests()].every((test) => test.result().state === 'passed');
    return {
      isWhole: files.flat().every((file) => ran.has(file)) && !this.project.vitest.config.testNamePattern,
      specs: new Map(
        modules
          .filter(({ moduleId }) => !this.isRouteTest(moduleId))
          .map((module) => [path.resolve(module.moduleId), hasPassed(module)]),
      ),
    };
  }
}
