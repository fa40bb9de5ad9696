import { existsSync } from 'node:fs';
import type { Config } from '@jest/types';
import { RouteTestFiles } from '../../src/plan/route-test-files.js';
import { builtFile } from '../../src/system/own-package.js';
import { fromJest } from './jest-packages.js';
import { ignoredBy, isMissedOnWindows, namesFiles, sequenced } from './selection.js';

interface Context {
  config: Config.ProjectConfig;
}

interface TestFile {
  path: string;
  context: Context;
}

interface Sequencer {
  shard(
    tests: TestFile[],
    options: { shardIndex: number; shardCount: number },
  ): TestFile[] | Promise<TestFile[]>;
  sort(tests: TestFile[]): TestFile[] | Promise<TestFile[]>;
}

/** Jest 29 passes nothing. */
interface SequencerOptions {
  contexts?: Context[];
  globalConfig?: Config.GlobalConfig;
}

const JestSequencer = fromJest<{ default: new (options?: SequencerOptions) => Sequencer }>(
  '@jest/test-sequencer',
).default;

function shardOf({ path }: TestFile): number {
  return Number(/\.routeproof.jest.__tests__.routes-(\d+)-of/.exec(path)?.[1] ?? 0);
}

/** Sees to it that the route tests are among Jest's files, and in the right shard. */
export default class RouteproofSequencer extends JestSequencer {
  readonly #options: SequencerOptions;

  constructor(options: SequencerOptions = {}) {
    super(options);
    this.#options = options;
  }

  /** Jest deals files out by a hash of their paths. Each shard must get the route file of its own number. */
  override async shard(
    tests: TestFile[],
    options: { shardIndex: number; shardCount: number },
  ): Promise<TestFile[]> {
    const others = await super.shard(
      tests.filter((test) => shardOf(test) === 0),
      options,
    );
    return [...tests.filter((test) => shardOf(test) === options.shardIndex), ...others];
  }

  override async sort(tests: TestFile[]): Promise<TestFile[]> {
    const all = [
      ...tests,
      ...this.#hiddenRouteTests().filter(({ path }) => !tests.some((test) => test.path === path)),
    ];
    sequenced().files = all.map(({ path }) => path);
    return super.sort(all);
  }

  /** Those that are hidden by a general ignore pattern, by Windows' separators, or by `--onlyChanged`, which follows imports: a route test imports nothing of the site. */
  #hiddenRouteTests(): TestFile[] {
    const { contexts = [], globalConfig } = this.#options;
    if (
      !globalConfig ||
      namesFiles(globalConfig) ||
      globalConfig.runTestsByPath ||
      globalConfig.findRelatedTests
    )
      return [];
    const { shardIndex = 1, shardCount } = globalConfig.shard ?? {};
    return contexts.flatMap((context) => {
      const { rootDir, globalSetup } = context.config;
      const path = new RouteTestFiles(rootDir, 'jest', shardCount).files[shardIndex - 1] as string;
      const ignored = ignoredBy(path, context.config);
      const isHidden = ignored
        ? !ignored.isDeliberate
        : globalConfig.onlyChanged || isMissedOnWindows(path, context.config);
      return isHidden && globalSetup === builtFile('jest-global-setup.cjs') && existsSync(path)
        ? { context, path }
        : [];
    });
  }
}
