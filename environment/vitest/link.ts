import path from 'node:path';
import type { TestModule, TestProject, TestSpecification } from 'vitest/node';
import type { Capture } from '../../src/capture/capture.js';
import { SeenAnswers } from '../../src/capture/network/seen-answers.js';
import { loadConfig } from '../../src/config/load.js';
import { outputFolder } from '../../src/config/output-folder.js';
import type { Config } from '../../src/config/types.js';
import { messageOf } from '../../src/messages/errors.js';
import { logger } from '../../src/messages/logger.js';
import { CHANNEL_VARIABLE } from '../../src/owner/channel.js';
import { Owner } from '../../src/owner/owner.js';
import { warmUp } from '../../src/pipeline/batch/warm-up.js';
import type { RunExtent } from '../../src/references/source.js';
import { ensureBrowsers } from '../../src/pipeline/pipeline.js';
import { suiteNamer } from '../../src/plan/checks.js';
import { RouteTestFiles } from '../../src/plan/route-test-files.js';
import type { Run } from '../../src/pipeline/run/run.js';
import { FolderHeldError, isHeldByAnother } from '../../src/report/folder-lock.js';
import { AnswerWatch } from '../../src/reuse/watch-answers.js';
import { isLocalServer, SiteWatch } from '../../src/site/site-watch.js';
import { isInEditor } from '../../src/system/editor.js';
import { withSlashes } from '../../src/system/files.js';
import { processWide } from '../../src/system/process-wide.js';
import { updateModeOf } from '../update-mode.js';
import { ContinuousRun } from './editor/continuous-run.js';
import { Selection } from './editor/selection.js';

const HELD_POLL_MS = 250;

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
  #selection?: Selection;
  /** Every test of our projects is about to run. */
  #isWhole = true;
  /** A run has ended before this one. */
  #isRerun = false;
  readonly #siteWatch: SiteWatch;
  #continuousRun?: ContinuousRun;
  #rerunTimer?: NodeJS.Timeout;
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
    this.#siteWatch = new SiteWatch(homeFolder, () => {
      this.#answers.noteSave();
      this.#rerun();
    });
    // The options are read for every run, since the `u` key and the IDE change them.
    const options = (): ReturnType<Owner['runOptions']> => {
      const { updateSnapshot } = vitest.snapshot.options;
      const whenHeld = this.#isRerun || isInEditor() ? 'wait' : 'refuse';
      // Whoever updates "not discovered yet" has not seen which baselines that would overwrite.
      const isBlindUpdate = updateSnapshot === 'all' && this.#selection?.isPlaceholder;
      return {
        mode: updateModeOf('Vitest', isBlindUpdate ? 'new' : updateSnapshot),
        shard: vitest.config.shard,
        whenHeld: this.#specs || isByHand ? whenHeld : undefined,
        keepsImages: !this.#isWhole,
        runnerConfig: project.vite.config.configFile,
      };
    };
    this.owner = new Owner(homeFolder, options, inline);
  }

  /** An editor's Continuous Run begins with no run, so the site is watched from the start. */
  async watchForEditor(): Promise<void> {
    const { homeFolder, inline } = this.owner;
    this.#continuousRun = new ContinuousRun(this.project.vitest, this.routeTests);
    // The first run reports a config that cannot be loaded.
    const config = await loadConfig(homeFolder, inline).catch(() => undefined);
    if (!this.#address) await this.#siteWatch.follow(config);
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
    const { vitest } = this.project;
    const selection = new Selection(vitest, this.#specs, (file) => this.isRouteTest(file));
    this.#selection = selection;
    selection.correct();
    if (isInEditor()) this.#isWhole = (await this.#testFiles()).every((file) => selection.coversFile(file));
    await this.owner.discardRun();
    if (this.#address) await this.#beginRun().catch((error: unknown) => this.#failRun(error));
  }

  /** Vitest forgets its cancel listeners just after a run has started, so this is the first chance to add one. */
  onTestModuleQueued(): void {
    this.project.vitest.onCancel(this.#cancel);
  }

  async onTestRunEnd(modules: readonly TestModule[], _errors: unknown, reason: string): Promise<void> {
    // In an editor, `endRunFirst` has already ended the run.
    if (!this.#specs) return;
    this.#selection?.restore();
    const own = modules.filter(({ project }) => this.projects.includes(project));
    const pattern = this.project.vitest.config.testNamePattern;
    const hasRun = (module: TestModule): boolean =>
      [...module.children.allTests()].some((test) => test.result().state !== 'skipped');
    if (pattern && !modules.some(hasRun)) await this.owner.warnOfEmptySelection(pattern);
    if (this.#specs?.length)
      await this.owner.endRun(reason === 'interrupted' ? undefined : await this.#extent(own));
    this.#specs = undefined;
    this.#isRerun = true;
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
    const runsAll = this.routeTests.files.every((file) => this.#selection?.coversFile(withSlashes(file)));
    const editorRuns = runsAll ? 'all' : 'some';
    this.routeTests.write(run.shards, isInEditor() ? editorRuns : undefined);
    this.#selection?.correct([...new Set(run.checks.map(suiteNamer(run.shards.flat())))]);
    this.routeTestsWritten = run.checks.length;
    this.#invalidate();
    return run;
  }

  async close(): Promise<void> {
    clearTimeout(this.#rerunTimer);
    await this.#siteWatch.close();
    this.#answers.stop();
    this.#lastCapture = undefined;
    await this.owner.close();
  }

  /** With only the user's own specs to run, the first that needs the site starts it. */
  async #beginRun(): Promise<void> {
    if (this.#specs && !this.#specs.some(({ moduleId }) => this.isRouteTest(moduleId))) return;
    let run: Run | undefined;
    try {
      await this.#siteWatch.ignoreOwnBuild();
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
    await this.#siteWatch.follow(run?.config);
    if (!run) return;
    this.#lastCapture = isLocalServer(run.config) ? run.capture : undefined;
    if (this.#lastCapture) this.#lastCapture.seen = new SeenAnswers();
  }

  /** Vitest announces a run before the one that is going on has ended, so ours waits for that, and for other processes. */
  #rerun(): void {
    this.#answers.stop();
    clearTimeout(this.#rerunTimer);
    this.#isRerunDue = this.#specs !== undefined;
    if (this.#isRerunDue) return;
    if (isHeldByAnother(outputFolder(this.owner.homeFolder))) {
      this.#rerunTimer = setTimeout(() => this.#rerun(), HELD_POLL_MS);
      return;
    }
    const { vitest } = this.project;
    const files = [...this.routeTests.files, ...this.owner.specsUsingRoutes];
    const rerun =
      this.#continuousRun?.rerun(files, this.projects) ??
      vitest.rerunTestSpecifications(
        files.flatMap((file) => vitest.getModuleSpecifications(withSlashes(file))),
      );
    rerun.catch((error: unknown) => vitest.logger.printError(error));
  }

  async #testFiles(): Promise<string[]> {
    const found = await Promise.all(this.projects.map((project) => project.globTestFiles()));
    return found.flatMap(({ testFiles }) => testFiles);
  }

  async #extent(modules: TestModule[]): Promise<RunExtent> {
    const ran = new Set(modules.map(({ moduleId }) => moduleId));
    const files = await this.#testFiles();
    const hasPassed = (module: TestModule): boolean =>
      module.state() === 'passed' &&
      [...module.children.allTests()].every((test) => test.result().state === 'passed');
    return {
      isWhole: files.every((file) => ran.has(file)) && !this.project.vitest.config.testNamePattern,
      specs: new Map(
        modules
          .filter(({ moduleId }) => !this.isRouteTest(moduleId))
          .map((module) => [path.resolve(module.moduleId), hasPassed(module)]),
      ),
    };
  }
}
