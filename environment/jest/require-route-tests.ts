// sequencer.ts leans on Jest running a file that a sequencer adds, which an upgrade may change without an error.
// This file fails a run that would then be green. What is due follows from the user's options alone, and what ran
// is counted by our own main process.
import { execFile } from 'node:child_process';
import { writeSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import type { Config } from '@jest/types';
import { messageOf } from '../../src/messages/errors.js';
import { logger } from '../../src/messages/logger.js';
import { Owner } from '../../src/owner/owner.js';
import { RouteTestFiles } from '../../src/plan/route-test-files.js';
import { builtFile } from '../../src/system/own-package.js';
import { discoverRouteTests, failForMissed, missedMessage } from '../missed-route-tests.js';
import { ignoredBy, namesFiles, shardOf } from './selection.js';

/** What `jest --showConfig` prints. */
interface Shown {
  globalConfig: Config.GlobalConfig;
  configs: Config.ProjectConfig[];
}

/** For the global teardown. */
export async function requireRouteTests(
  owner: Owner,
  globalConfig: Config.GlobalConfig,
  project: Config.ProjectConfig,
): Promise<void> {
  if (!areDue(globalConfig, project)) return;
  const missed = (await owner.run()).checks.length - owner.routeTestsBegun;
  if (missed <= 0) return;
  // Only the exit code tells that `--bail` has cut the run short. By then, `--forceExit` has muted `process.stderr`.
  process.once('exit', (code) => {
    if (code !== 0) return;
    process.exitCode = 1;
    writeSync(process.stderr.fd, `routeproof error: ${missedMessage(missed, remedyFor(globalConfig))}\n`);
  });
}

/** With no file to run, Jest calls no global setup or teardown, and under `--onlyChanged` still exits with 0. */
export async function requireRouteTestsOfEmptyRun(): Promise<void> {
  const shown = await showConfig();
  if (!shown) return;
  const { globalConfig, configs } = shown;
  for (const project of configs) {
    if (project.globalSetup !== builtFile('jest-global-setup.cjs') || !areDue(globalConfig, project))
      continue;
    const owner = new Owner(project.rootDir, () => ({ mode: 'none', shard: shardOf(globalConfig) }));
    const missed = await discoverRouteTests(owner).finally(() => owner.close());
    if (missed > 0) failForMissed(missed, remedyFor(globalConfig));
  }
}

/** Jest gives a results processor no config, so the same command is asked for it. */
async function showConfig(): Promise<Shown | undefined> {
  const [, program = '', ...args] = process.argv;
  const isJest = /^jest(\.js)?$/.test(path.basename(program));
  if (!isJest || args.some((arg) => /^--(watch(-?all)?(=true)?$|(select|ignore)-?projects)/i.test(arg)))
    return undefined;
  try {
    const command = [...process.execArgv.filter((arg) => !arg.startsWith('--inspect')), program];
    const { stdout } = await promisify(execFile)(process.execPath, [
      ...command,
      '--showConfig=true',
      ...args,
    ]);
    // A config file may print lines of its own first.
    return JSON.parse(stdout.slice(stdout.lastIndexOf('\n{') + 1)) as Shown;
  } catch (error) {
    logger.warn(`No route test ran, and Jest did not say whether any was due: ${messageOf(error)}`);
    return undefined;
  }
}

function areDue(globalConfig: Config.GlobalConfig, project: Config.ProjectConfig): boolean {
  const { watch, watchAll, testNamePattern, onlyFailures, filter, onlyChanged, testSequencer } = globalConfig;
  if (watch || watchAll || testNamePattern || onlyFailures || filter || namesFiles(globalConfig))
    return false;
  // A user's sequencer may deal the files out to machines in a way of its own.
  if (testSequencer !== builtFile('jest-sequencer.cjs') && !onlyChanged) return false;
  const { files } = new RouteTestFiles(project.rootDir, 'jest', globalConfig.shard?.shardCount);
  return !files.some((file) => ignoredBy(file, project)?.isDeliberate);
}

function remedyFor({ onlyChanged }: Config.GlobalConfig): string {
  return onlyChanged
    ? 'This Jest or its testSequencer leaves them out under --onlyChanged and --changedSince. Run Jest without that flag, or update it.'
    : 'Routeproof may not work with this Jest. Update Routeproof, or go back to the Jest that you had.';
}
