// From the key `against` to a config whose site is the base.
import { existsSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import type { Against, AgainstFolder, AgainstRef, AgainstUrl } from '../config/keys.js';
import { publicHeaders, resolveConfig } from '../config/resolve.js';
import type { ResolvedConfig } from '../config/types.js';
import { RouteproofError } from '../messages/errors.js';
import { intoCheckout } from '../site/checkout-env.js';
import type { Trees } from '../site/preload/protocol.js';
import { shownPath, staysInside } from '../system/files.js';
import { absentChangeWarning } from './absent-files.js';
import { commitWithEdits, editsUpToFile } from './accepted-commit.js';
import { baseCommit, isCheckedOut, type Commit } from './base-commit.js';
import { editsOfWorkingTree, type BranchEdits } from './branch-edits.js';
import { buildCommit, checkoutVariables, type Recipe } from './build-commit.js';

/** A version of the site. */
export interface Side {
  /** Names it in messages. */
  label: string;
  config: ResolvedConfig;
  /** A checkout has its own sources and content. The others are finished sites, and a URL is not ours to serve. */
  kind: 'checkout' | 'folder' | 'url';
  notice?: string;
  /** For a base that is a ref of the project's own repository. */
  history?: History;
}

/** Git's knowledge of how the site came from its base. */
export interface History {
  /** See `editsOfWorkingTree`. `leftOut` are folders whose files are no part of the site. */
  workingEdits(leftOut: string[]): Promise<BranchEdits | undefined>;
  /** The branch's edits up to the commit that added a file. */
  editsUpTo(file: string): Promise<BranchEdits | undefined>;
  /** The base with these edits, built as the base is. */
  sideWith(edits: BranchEdits): Promise<Side>;
}

const SAME = 'is the site itself, so no change can show. Only that its pages render is checked.';

/** For a config that has `against`. */
export async function planBase(config: ResolvedConfig): Promise<Side> {
  const against = config.against as Against;
  if ('url' in against) {
    const isSame = config.baseUrl !== undefined && new URL(config.baseUrl).href === new URL(against.url).href;
    return { ...urlSide(config, against), notice: isSame ? `The base ${SAME}` : undefined };
  }
  if ('dir' in against) {
    const side = folderSide(config, against);
    const isSame = config.serve && realpathSync(config.serve.dir) === realpathSync(against.dir);
    return { ...side, notice: isSame ? `The base ${SAME}` : undefined };
  }
  if (!config.serve && !config.webServer) {
    throw new RouteproofError(
      `To compare with "${against.ref}", Routeproof must know how to serve that version.`,
      { remedy: 'Set serve or webServer in place of baseUrl, or compare with a URL.' },
    );
  }
  const commit = await baseCommit(config.homeFolder, against.ref);
  const notice = (await isCheckedOut(commit))
    ? `The base ${commit.label} ${SAME}`
    : await absentChangeWarning(commit.repository, commit.hash);
  const history: History = {
    workingEdits: (leftOut) => editsOfWorkingTree(commit, leftOut),
    editsUpTo: (file) => editsUpToFile(commit, realpathSync(file)),
    sideWith: async (edits) => commitSide(config, await commitWithEdits(commit, edits), against),
  };
  return { ...(await commitSide(config, commit, against)), notice, history };
}

const NO_SITE = { baseUrl: undefined, serve: undefined, webServer: undefined, against: undefined };

/** It gets none of the config's secrets but those that `against` names. */
export function urlSide(config: ResolvedConfig, { url, headers, auth }: AgainstUrl): Side {
  const own = { baseUrl: url, auth, headers: { ...publicHeaders(config.headers), ...headers } };
  const resolved = resolveConfig({ ...config, ...NO_SITE, ...own }, config.homeFolder);
  return { kind: 'url', label: resolved.baseUrl ?? url, config: resolved };
}

export function folderSide(config: ResolvedConfig, { dir, spa = config.serve?.spa }: AgainstFolder): Side {
  if (!statSync(dir, { throwIfNoEntry: false })?.isDirectory())
    throw new RouteproofError(`The base ${shownPath(dir)} is not a folder.`, {
      remedy: 'Build it first, or correct the path.',
    });
  const base = config.serve ? config.serve.base : config.baseUrl && new URL(config.baseUrl).pathname;
  return {
    kind: 'folder',
    label: shownPath(dir),
    config: { ...config, ...NO_SITE, serve: { dir, spa, base } },
  };
}

/** A commit, served or started as the config says. */
export async function commitSide(
  config: ResolvedConfig,
  commit: Commit,
  { build, install }: Omit<AgainstRef, 'ref'>,
): Promise<Side> {
  const { serve, webServer, homeFolder, pin } = config;
  // The build in "npm run build && npm start" is kept like any other.
  const [, ownBuild, start] =
    /^((?:(?!\bcd\b)[^;|])*\bbuild\b[^;|&]*) && ([^;|&]+)$/.exec(webServer?.command ?? '') ?? [];
  const named = build ?? serve?.build ?? ownBuild ?? (process.env.ROUTEPROOF_AGAINST_BUILD || undefined);
  const recipe: Recipe = { install, pin, build: named, env: webServer?.env };
  if (!named && serve) recipe.output = path.relative(homeFolder, serve.dir);
  if (!build && ownBuild) recipe.cwd = path.relative(homeFolder, webServer?.cwd ?? homeFolder);
  const { root, home, trees } = await buildCommit(commit, homeFolder, recipe);

  const counterpart = async (key: string, folder: string): Promise<string> => {
    const moved = path.resolve(home, path.relative(homeFolder, folder));
    if (!(await staysInside(root, moved)))
      throw new RouteproofError(
        `${key} (${shownPath(folder)}) leads out of the repository, so ${commit.label} has none of its own.`,
        { remedy: 'Compare with a folder or a URL.' },
      );
    if (existsSync(moved)) return moved;
    throw new RouteproofError(
      `${commit.label} has no folder ${shownPath(folder)}${named ? ` after "${String(named)}"` : ''}.`,
      { remedy: 'Give the command that makes it as against.build.' },
    );
  };
  return {
    kind: 'checkout',
    label: commit.label,
    config: {
      ...config,
      against: undefined,
      homeFolder: home,
      routes: withCheckoutFiles(config.routes, trees),
      discover: withCheckoutFiles(config.discover, trees),
      serve: serve && { ...serve, build: undefined, dir: await counterpart('serve.dir', serve.dir) },
      webServer: webServer && {
        ...webServer,
        command: intoCheckout(start ?? webServer.command, trees),
        env: checkoutVariables(trees, webServer.env),
        cwd: await counterpart('webServer.cwd', webServer.cwd ?? homeFolder),
      },
    },
  };
}

/** The keys of `routes` and `discover` that name files. */
const FILE_KEY = /^(folder|templateFile|files|sitemap|storybook)$/;

/** A part of the config, with each absolute path of a source of routes or content turned to the checkout. */
function withCheckoutFiles<Value>(value: Value, trees: Trees, key = ''): Value {
  if (typeof value === 'string') return FILE_KEY.test(key) ? (intoCheckout(value, trees) as Value) : value;
  if (Array.isArray(value)) return value.map((item: unknown) => withCheckoutFiles(item, trees, key)) as Value;
  // A route's `data` is the user's own, and may be circular.
  if (!value || key === 'data' || Object.getPrototypeOf(value) !== Object.prototype) return value;
  const entries = Object.entries(value).map(([name, item]) => [
    name,
    withCheckoutFiles<unknown>(item, trees, name),
  ]);
  return Object.fromEntries(entries) as Value;
}
