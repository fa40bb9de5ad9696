import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import type { Pins } from '../config/keys.js';
import { buildCommandOf } from '../config/package-manager.js';
import { allowsShortCuts } from '../config/short-cuts.js';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { logger } from '../messages/logger.js';
import { intoCheckout } from '../site/checkout-env.js';
import { commandEnv } from '../site/command-env.js';
import { JOURNAL_VARIABLE, TREES_VARIABLE, type Trees } from '../site/preload/protocol.js';
import { runToEnd } from '../site/run-build.js';
import { foldersInRepository } from '../system/folders-up.js';
import { FULL_DISK_REMEDY, tellsOfFullDisk, writeFile } from '../system/full-disk.js';
import { absentFiles } from './absent-files.js';
import type { Commit } from './base-commit.js';
import { checkOut } from './check-out.js';
import { askGit, git } from './git.js';
import { planInstall } from './install.js';
import { newJournal, requireOwnFiles, requireOwnServers } from './journal-file.js';
import { keptCheckout } from './kept-checkouts.js';
import { turnLinksInward } from './links.js';

/** The variables that bundlers write into what they build. */
const BUILT_IN = /^(VITE|NEXT_PUBLIC|NUXT|PUBLIC|REACT_APP|GATSBY|STORYBOOK)_/;
/** Raised when checkouts that an earlier release has kept may no longer be used. */
const CHECKOUT_FORMAT = 3;

/** In a build's key, this keeps the build from being found by any other process. */
const THIS_PROCESS = randomUUID();

export interface Recipe {
  install?: string;
  /** A function gets the checkout's counterpart of the home folder. */
  build?: string | ((home: string) => string | undefined);
  /** For a recipe with no `build`: the commit's build script is run if the commit lacks this folder. */
  output?: string;
  /** Where to build, from the home folder. */
  cwd?: string;
  env?: Record<string, string>;
  pin: Pins;
}

export interface Checkout {
  root: string;
  /** Its counterpart of the home folder. */
  home: string;
  trees: Trees;
}

/** The variables that the config sets for a command, as a command in the checkout gets them. */
export function checkoutVariables(trees: Trees, env: Record<string, string> = {}): Record<string, string> {
  const moved = Object.entries(env).map(([name, value]) => [name, intoCheckout(value, trees)] as const);
  return { ...Object.fromEntries(moved), [TREES_VARIABLE]: JSON.stringify(trees) };
}

/** Checks a commit out apart, installs it and builds it, unless that has been done for the same tree. */
export async function buildCommit(commit: Commit, ownHome: string, recipe: Recipe): Promise<Checkout> {
  const { hash, label } = commit;
  const [repository, project] = [realpathSync(commit.repository), realpathSync(ownHome)];
  const homeIn = (root: string): string => path.join(root, path.relative(repository, project));
  const settings = await ignoredSettings(repository, project);
  const rootAsGiven = path.resolve(ownHome, path.relative(project, repository));
  const isAlias = rootAsGiven !== repository && realpathSync(rootAsGiven) === repository;
  const treesOf = (root: string): Trees => ({
    own: isAlias ? [repository, rootAsGiven] : [repository],
    checkout: realpathSync(root),
  });
  const key = [
    CHECKOUT_FORMAT,
    await git(repository, ['rev-parse', `${hash}^{tree}`]),
    // A build may print its version with `git describe`.
    await git(repository, ['for-each-ref', `--merged=${hash}`, 'refs/tags']),
    await absentFiles(repository),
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
    logger.info(`Checking out ${label}`);
    await step('check out', 'Fetch all of that commit.', checkOut(repository, hash, folder));
    const trees = treesOf(folder);
    const home = homeIn(trees.checkout);
    await turnLinksInward(trees);
    if (!existsSync(home))
      throw new RouteproofError(
        `${label} has no folder ${path.relative(repository, project)}, so there is nothing to compare with.`,
        { remedy: 'Merge the site first, or compare with a folder or a URL.' },
      );
    for (const [name, text] of settings)
      if (!existsSync(path.join(folder, name)))
        await writeFile(path.join(folder, name), intoCheckout(text, trees), { mode: 0o600 });

    const run = async (command: string, cwd: string, pin: Pins, own?: Recipe['env']): Promise<void> => {
      const journal = newJournal();
      const env = commandEnv(cwd, pin, {
        ...checkoutVariables(trees, own),
        [JOURNAL_VARIABLE]: journal.file,
      });
      await runToEnd('The command', intoCheckout(command, trees), cwd, env).finally(() =>
        requireOwnFiles(journal, label),
      );
      requireOwnServers(journal, label);
      await turnLinksInward(trees);
    };

    const install = recipe.install ? { command: recipe.install, cwd: home } : await planInstall(home, trees);
    if (install) {
      logger.info(`Installing ${label}: ${install.command}`);
      const remedy = 'Mend that commit, or give the right command as against.install.';
      await step('install', remedy, run(install.command, install.cwd, { ...recipe.pin, server: false }));
    }

    const build = buildCommandIn(home, recipe);
    if (!build) return;
    logger.info(`Building ${label}: ${build}`);
    const remedy = 'Mend that commit, or give the right command as against.build.';
    await step('build', remedy, run(build, path.join(home, recipe.cwd ?? '.'), recipe.pin, recipe.env));
  });
  return { root, home: homeIn(root), trees: treesOf(root) };
}

function buildCommandIn(home: string, { build, output }: Recipe): string | undefined {
  if (output !== undefined && !existsSync(path.resolve(home, output))) return buildCommandOf(home);
  return typeof build === 'function' ? build(home) : build;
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
