import { existsSync } from 'node:fs';
import type { Config } from '@jest/types';
import picomatch from 'picomatch';
import { RouteproofError } from '../../src/messages/errors.js';
import { logger } from '../../src/messages/logger.js';
import { CHANNEL_VARIABLE } from '../../src/owner/channel.js';
import { Owner } from '../../src/owner/owner.js';
import { warmUp } from '../../src/pipeline/batch/warm-up.js';
import { ensureBrowsers } from '../../src/pipeline/pipeline.js';
import { RouteTestFiles } from '../../src/plan/route-test-files.js';
import { isInside, withSlashes } from '../../src/system/files.js';
import { patternAsTyped } from '../../src/system/git-bash.js';
import { updateModeOf } from '../update-mode.js';
import { attachImagesToJunit } from './junit.js';
import { requireRouteTests } from './require-route-tests.js';
import { ignoredBy, namesFiles, sequenced, shardOf } from './selection.js';

export { requireRouteTestsOfEmptyRun } from './require-route-tests.js';

let owner: Owner | undefined;

export async function setUp(globalConfig: Config.GlobalConfig, project: Config.ProjectConfig): Promise<void> {
  const shard = shardOf(globalConfig);
  const routeTests = new RouteTestFiles(project.rootDir, 'jest', shard?.count);
  const wereThere = routeTests.files.every((file) => existsSync(file));
  owner = new Owner(project.rootDir, () => ({
    mode: updateModeOf('Jest', globalConfig.updateSnapshot),
    shard,
    whenHeld: 'refuse',
  }));
  try {
    process.env[CHANNEL_VARIABLE] = await owner.listen();
    const run = await owner.run();
    routeTests.reserve();
    routeTests.write(run.shards);
    if (run.checks.length > 0)
      requireFound(routeTests.files[(shard?.index ?? 1) - 1] ?? '', wereThere, project, globalConfig);
    // A run of some files may hold only unit tests.
    if (!namesFiles(globalConfig)) await ensureBrowsers(run);
    if (!namesFiles(globalConfig) && !globalConfig.testNamePattern) warmUp(run);
  } catch (error) {
    await owner.close();
    throw error;
  }
}

export async function tearDown(
  globalConfig: Config.GlobalConfig,
  project: Config.ProjectConfig,
): Promise<void> {
  const { testNamePattern, onlyChanged, onlyFailures, bail } = globalConfig;
  const isWhole = !namesFiles(globalConfig) && !testNamePattern && !onlyChanged && !onlyFailures && !bail;
  if (testNamePattern && owner?.selectedTests === 0)
    await owner.warnOfEmptySelection(patternAsTyped(new RegExp(testNamePattern, 'i')));
  if (owner) attachImagesToJunit(globalConfig, owner.homeFolder);
  if (owner) await requireRouteTests(owner, globalConfig, project);
  await owner?.endRun({ isWhole, specs: owner.endedSpecs });
  await owner?.close();
  if (process.exitCode && globalConfig.forceExit) keepExitCode(process.exitCode);
}

/** Under `--forceExit`, Jest exits with the code of its tests alone, though a plugin's hook may have failed the run. */
function keepExitCode(code: number | string): void {
  process.once('exit', () => {
    process.exitCode ||= code;
  });
}

/** Route tests that Jest does not see would pass by being absent. */
function requireFound(
  file: string,
  wasThere: boolean,
  project: Config.ProjectConfig,
  globalConfig: Config.GlobalConfig,
): void {
  const { roots, testMatch, testRegex } = project;
  if (sequenced().files?.includes(file)) return;
  const ignored = ignoredBy(file, project);
  if (ignored?.isDeliberate)
    return logger.info(`The route tests do not run, since Jest is to ignore ${ignored.pattern}.`);
  if (ignored && namesFiles(globalConfig)) return;
  const negated = testMatch.find(
    (glob) => glob.startsWith('!') && picomatch.isMatch(withSlashes(file), glob.slice(1), { dot: true }),
  );
  const isMatched =
    testMatch.length > 0
      ? picomatch.isMatch(
          withSlashes(file),
          testMatch.filter((glob) => !glob.startsWith('!')),
          { dot: true },
        )
      : testRegex.some((pattern) => new RegExp(pattern).test(file));
  const hiding = ignored?.pattern ?? negated;
  const remedy = hiding
    ? `The pattern ${hiding} hides them. Narrow it.`
    : !roots.some((root) => isInside(root, file))
      ? "Add '<rootDir>/.routeproof/jest' to roots."
      : !isMatched
        ? "Add '**/.routeproof/jest/__tests__/*.js' to testMatch."
        : !wasThere && 'They are written now, so run it again.';
  if (remedy)
    throw new RouteproofError('Jest does not find the route tests.', {
      remedy: `${remedy} To have none, set routeTests: false.`,
    });
}
