import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import type { Pins } from '../config/keys.js';
import { allowsShortCuts } from '../config/short-cuts.js';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { logger } from '../messages/logger.js';
import { commandEnv } from '../site/command-env.js';
import { runToEnd } from '../site/run-build.js';
import { foldersInRepository } from '../system/folders-up.js';
import { FULL_DISK_REMEDY, tellsOfFullDisk, writeFile } from '../system/full-disk.js';
import type { Commit } from './base-commit.js';
import { checkOut } from './check-out.js';
import { askGit, git } from './git.js';
import { planInstall } from './install.js';
import { keptCheckout } from './kept-checkouts.js';

/** The variables that bundlers write into what they build. */
const BUILT_IN = /^(VITE|NEXT_PUBLIC|NUXT|PUBLIC|REACT_APP|GATSBY|STORYBOOK)_/;

/** In a build's key, this keeps the build from being found by any other process. */
const THIS_PROCESS = randomUUID();

export interface Recipe {
  install?: string;
  /** A function gets the checkout's counterpart of the home folder. */
  build?: string | ((home: string) => string | undefined);
  /** Where to build, from the home folder. */
  cwd?: string;
  env?: Record<string, string>;
  pin: Pins;
}

export interface Checkout {
  root: string;
  /** Its counterpart of the home folder. */
  home: string;
}

/** Checks a commit out apart, installs it and builds it, unless that has been done for the same tree. */
export async function buildCommit(commit: Commit, ownHome: string, recipe: Recipe): Promise<Checkout> {
  const { hash, label } = commit;
  const [repository, project] = [realpathSync(commit.repository), realpathSync(ownHome)];
  const homeIn = (root: string): string => path.join(root, path.relative(repository, project));
  const settings = await ignoredSettings(repository, project);
  const key = [
    await git(repository, ['rev-parse', `${hash}^{tree}`]),
    { ...recipe, build: String(recipe.build), pin: recipe.pin.server && recipe.pin },
    settings,
    Object.entries(process.env)
      .filter(([name]) => BUILT_IN.test(name))
      .sort(),
    process.versions.modules,
    ...(allowsShortCuts() ? [] : [THIS_PROCESS]),
  ];

  const root = await keptCheckout(project, key, async (folder) => {
    const step = (doing: string, remedy: string, work: Promise<unknown>): Promise<unknown> =>
      work.catch((error: unknown) => {
        const said = messageOf(error);
        const advice = tellsOfFullDisk(said)
          ? `${FULL_DISK_REMEDY}, or name another folder with ROUTEPROOF_BASES.`
          : remedy;
        throw new RouteproofError(`Could not ${doing} ${label} in ${folder}. ${advice}\n${said}`);
      });
    const home = homeIn(folder);
    logger.info(`Checking out ${label}`);
    await step('check out', 'Fetch all of that commit.', checkOut(repository, hash, folder));
    if (!existsSync(home))
      throw new RouteproofError(
        `${label} has no folder ${path.relative(repository, project)}, so there is nothing to compare with.`,
        { remedy: 'Merge the site first, or compare with a folder or a URL.' },
      );
    for (const [name, text] of settings)
      if (!existsSync(path.join(folder, name)))
        await writeFile(path.join(folder, name), text, { mode: 0o600 });

    const install = recipe.install
      ? { command: recipe.install, cwd: home }
      : await planInstall(home, { own: repository, checkout: folder });
    if (install) {
      logger.info(`Installing ${label}: ${install.command}`);
      const env = commandEnv(install.cwd, { ...recipe.pin, server: false });
      const remedy = 'Mend that commit, or give the right command as against.install.';
      await step('install', remedy, runToEnd('The command', install.command, install.cwd, env));
    }

    const build = typeof recipe.build === 'function' ? recipe.build(home) : recipe.build;
    if (!build) return;
    logger.info(`Building ${label}: ${build}`);
    const cwd = path.join(home, recipe.cwd ?? '.');
    const remedy = 'Mend that commit, or give the right command as against.build.';
    await step('build', remedy, runToEnd('The command', build, cwd, commandEnv(cwd, recipe.pin, recipe.env)));
  });
  return { root, home: homeIn(root) };
}

/** The `.env` files that git ignores, by their path from its root. A build needs them on both sides. */
async function ignoredSettings(repository: string, home: string): Promise<[name: string, text: string][]> {
  const files = foldersInRepository(home).flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => /^\.env($|\.)/.test(name))
      .map((name) => path.join(folder, name))
      .filter((file) => statSync(file, { throwIfNoEntry: false })?.isFile()),
  );
  const settings: [string, string][] = [];
  for (const file of files) {
    if (await askGit(repository, ['check-ignore', '--', file]))
      settings.push([path.relative(repository, file), readFileSync(file, 'utf8')]);
  }
  return settings;
}
