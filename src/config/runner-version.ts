// Which versions of Vitest and Jest are supported, and what to do about another.
import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { RouteproofError } from '../messages/errors.js';
import { logger } from '../messages/logger.js';
import { ROUTEPROOF } from '../messages/own-command.js';
import { packageManagerOf } from './package-manager.js';

export type Runner = 'vitest' | 'jest';

/** Below `refusedBelow`, the runner lacks what Routeproof is wired in by, so no route test could run. */
const SUPPORTED = {
  vitest: { title: 'Vitest', refusedBelow: '3.1', oldest: '3.2', newestMajor: 5 },
  jest: { title: 'Jest', refusedBelow: '28', oldest: '29', newestMajor: 30 },
};

/** Vitest 5 needs Node 22. */
export const VITEST_TO_INSTALL = parseInt(process.versions.node) < 22 ? 'vitest@4' : 'vitest';

export interface VersionProblem {
  /** Otherwise the version is untested and may work, so the message is a warning. */
  isRefused: boolean;
  message: string;
}

/** What is wrong with the version that the project has installed, if anything. */
export function installedRunnerProblem(runner: Runner, home: string): VersionProblem | undefined {
  return problemOf(runner, versionSeenFrom(path.join(home, 'package.json'), runner), home);
}

/** Throws if the runner that started this process cannot work, and warns if it is untested. */
export function requireSupportedRunner(runner: Runner, home: string): void {
  // An editor starts the project's runner from a script of its own.
  const version =
    versionSeenFrom(process.argv[1] ?? '', runner) ??
    versionSeenFrom(path.resolve(home, 'package.json'), runner);
  const problem = problemOf(runner, version, home);
  if (problem?.isRefused) throw new RouteproofError(problem.message);
  if (problem) logger.warn(problem.message);
}

function versionSeenFrom(file: string, runner: Runner): string | undefined {
  try {
    return (createRequire(realpathSync(file))(`${runner}/package.json`) as { version: string }).version;
  } catch {
    return undefined;
  }
}

function problemOf(runner: Runner, version: string | undefined, home: string): VersionProblem | undefined {
  if (!version) return undefined;
  const { title, refusedBelow, oldest, newestMajor } = SUPPORTED[runner];
  const isBelow = (limit: string): boolean => version.localeCompare(limit, 'en', { numeric: true }) < 0;
  if (isBelow(oldest)) {
    return {
      isRefused: isBelow(refusedBelow),
      message: `Routeproof needs ${title} ${oldest} or later, and this is ${title} ${version}. Upgrade it, or ${besideOlder(runner, home)}`,
    };
  }
  if (parseInt(version) <= newestMajor) return undefined;
  return {
    isRefused: false,
    message: `Routeproof is tested up to ${title} ${newestMajor}, and this is ${title} ${version}. If a run goes wrong, upgrade Routeproof or use ${title} ${newestMajor}.`,
  };
}

/** Two versions of a runner in one package would compete for its command and for imports of its name. */
function besideOlder(runner: Runner, home: string): string {
  const install = `${packageManagerOf(home).add} ${VITEST_TO_INSTALL}`;
  return runner === 'jest'
    ? `keep it for your own tests and run Routeproof in Vitest: run "${install}", and then "${ROUTEPROOF} init".`
    : `run a newer one beside it: make a folder such as visual/ with a package.json of its own, install Routeproof there, and run "${install}" and "${ROUTEPROOF} init" in it. In its config, point at your site, as with serve: { dir: '../dist' }.`;
}
