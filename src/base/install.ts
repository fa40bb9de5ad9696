import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { packageManagerOf } from '../config/package-manager.js';
import { manifestOf } from '../config/project.js';
import type { Trees } from '../site/preload/protocol.js';
import { foldersInRepository } from '../system/folders-up.js';
import { copyPackages } from './copy-packages.js';
import { git } from './git.js';

/** The files that decide what an install gives, beside the manifests. */
const INSTALL_SETTINGS =
  /(^|\/)(\.npmrc|\.yarnrc.*|\.yarn\/.*|\.?pnpm.*|bunfig\.toml|bun\.lockb?|yarn\.lock|package-lock\.json|npm-shrinkwrap\.json|patches\/.*|.*\.patch)$/;
const MANIFEST = /(^|\/)package\.json$/;
/** An install runs these scripts of the project's own packages, and they may read any file. */
const INSTALL_SCRIPT = /^((pre|post)?(install|prepare)|prepublish|dependencies)$/;
/** Adding these tests to a project does not change its site. */
const TEST_TOOL = /^(routeproof|vitest|jest)$/;
/** The fields of a manifest that are known to decide no package. Every other field may. */
const IDLE_FIELD = /^(description|private|type|scripts|jest)$/;

/** Gives a checkout the user's packages where it may have them. Gives the command that is still to run, if any. */
export async function planInstall(
  home: string,
  trees: Trees,
): Promise<{ command: string; cwd: string } | undefined> {
  const { name, root, install, lockFile } = packageManagerOf(home);
  if (lockFile)
    return { command: name === 'npm' ? 'npm ci --prefer-offline --no-audit' : install, cwd: root };

  const {
    own: [own],
    checkout,
  } = trees;
  const top = foldersInRepository(home).findLast((folder) => existsSync(path.join(folder, 'package.json')));
  const cwd = top ?? home;
  // A lock file that git ignores tells which manager the user has.
  const manager =
    name === 'npm' ? packageManagerOf(path.join(own, path.relative(checkout, home))).name : name;
  const files = [...new Set([...(await filesOf(own)), ...(await filesOf(checkout))])];
  const folders = files.filter((file) => MANIFEST.test(file)).map((file) => path.dirname(file));
  const isSame =
    folders.every((folder) => hasSamePackages(path.join(own, folder), path.join(checkout, folder))) &&
    files.filter((file) => INSTALL_SETTINGS.test(file)).every((file) => hasSameBytes(file, own, checkout));
  if (manager !== 'npm' || !isSame) return top ? { command: `${manager} install`, cwd } : undefined;

  // With no lock file, an install would take newer versions than the user has, and they would be blamed on the change.
  const above = foldersInRepository(home).map((folder) => path.relative(checkout, folder) || '.');
  const scripted = await copyPackages([...new Set([...above, ...folders])], trees);
  // A package's install script may read the project, as Prisma's reads the schema.
  return scripted.length > 0 ? { command: `npm rebuild ${scripted.join(' ')}`, cwd } : undefined;
}

/** The files that git has or would add, by their paths from the root. */
async function filesOf(root: string): Promise<string[]> {
  const lists = await Promise.all([
    git(root, ['ls-files', '-z', '--recurse-submodules']),
    git(root, ['ls-files', '-z', '--others', '--exclude-standard', '--exclude=node_modules']),
  ]);
  return lists.join('\0').split('\0').filter(Boolean);
}

function hasSameBytes(file: string, ...roots: [string, string]): boolean {
  const [one, other] = roots
    .map((root) => path.join(root, file))
    .map((name) => existsSync(name) && readFileSync(name));
  return isDeepStrictEqual(one, other);
}

function hasSamePackages(...folders: [string, string]): boolean {
  const [one, other] = folders.map(decidingFields);
  return one !== undefined && isDeepStrictEqual(one, other);
}

/** What decides a folder's packages. Nothing if its manifest alone does not tell. */
function decidingFields(folder: string): object | undefined {
  const { dependencies, devDependencies, ...rest } = manifestOf(folder);
  if (Object.keys(rest.scripts ?? {}).some((script) => INSTALL_SCRIPT.test(script))) return undefined;
  const wanted = Object.entries({ ...dependencies, ...devDependencies }).filter(
    ([name]) => !TEST_TOOL.test(name),
  );
  const others = Object.entries(rest).filter(([field]) => !IDLE_FIELD.test(field));
  const fields = { ...Object.fromEntries(others), wanted: Object.fromEntries(wanted) };
  // A package from a file or a folder of the project may have been installed as a copy.
  return /"(file:|git\+file:)|\.(tgz|tar|tar\.gz)"/.test(JSON.stringify(fields)) ||
    Object.values(fields.wanted).some((version) => /^[./]/.test(version))
    ? undefined
    : fields;
}
