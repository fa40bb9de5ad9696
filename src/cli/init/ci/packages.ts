// How a CI job gets the project's package manager and its packages.
import { exec } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { isModernYarn, type PackageManager } from '../../../config/package-manager.js';
import { manifestOf } from '../../../config/project.js';
import { isIgnored } from '../is-ignored.js';

/** For a package manager that is not on this machine, and that package.json gives no version of. */
const USUAL_VERSIONS: Record<string, string> = { pnpm: '10', yarn: '1', '@yarnpkg/cli-dist': '4', bun: '1' };

interface Cache {
  /** Where a package manager keeps its downloads on Linux. */
  folder: string;
  /** The variables that name another folder. */
  variables: string[];
}

const NPM_CACHE: Cache = { folder: '~/.npm/_cacache', variables: ['npm_config_cache'] };
const OTHER_CACHES: Record<string, Cache> = {
  // Version 11 renamed the variable.
  pnpm: { folder: '~/.local/share/pnpm/store', variables: ['npm_config_store_dir', 'pnpm_config_store_dir'] },
  yarn: { folder: '~/.cache/yarn', variables: ['YARN_CACHE_FOLDER'] },
  '@yarnpkg/cli-dist': { folder: '~/.yarn/berry/cache', variables: ['YARN_GLOBAL_FOLDER'] },
  bun: { folder: '~/.bun/install/cache', variables: ['BUN_INSTALL_CACHE_DIR'] },
};

export interface Packages {
  /** The version of the package manager, where the job must name it. */
  version?: string;
  /** The commands that install the package manager. npm comes with Node. */
  setUp: string[];
  install: string;
  /** The file whose change brings other packages. */
  keyFile: string;
  cache: Cache;
  variables: Record<string, string>;
}

export async function packagesOf(manager: PackageManager): Promise<Packages> {
  const { name, root } = manager;
  const lockFile = await committedLockFile(manager);
  const isBerry = name === 'yarn' && isModernYarn(root);
  const program = isBerry ? '@yarnpkg/cli-dist' : name;
  const packages: Packages = {
    cache: OTHER_CACHES[program] ?? NPM_CACHE,
    setUp: [],
    install: lockFile ? manager.install : `${name} install`,
    keyFile: path.join(root, lockFile ?? 'package.json'),
    // In CI, Yarn refuses to make a lock file.
    variables: isBerry && !lockFile ? { YARN_ENABLE_IMMUTABLE_INSTALLS: 'false' } : {},
  };
  if (name === 'npm') return packages;

  const pinned = /^\w+@(\d[\w.-]*)/.exec(manifestOf(root).packageManager ?? '')?.[1];
  // From version 25 on, Node comes without Corepack.
  if (pinned && name !== 'bun')
    return { ...packages, setUp: ['npm install --global --force corepack', 'corepack enable'] };
  const found = pinned ?? (await versionInUse(manager));
  const isOtherYarn = name === 'yarn' && found?.startsWith('1.') === isBerry;
  const version = (isOtherYarn ? undefined : found) ?? USUAL_VERSIONS[program];
  return { ...packages, version, setUp: [`npm install --global --force ${program}@${version}`] };
}

/** The lock file, if a clone will have it and it is kept up to date. */
async function committedLockFile({ name, root, lockFile }: PackageManager): Promise<string | undefined> {
  const npmrc = path.join(root, '.npmrc');
  const settings = existsSync(npmrc) ? readFileSync(npmrc, 'utf8') : '';
  const isTurnedOff = name === 'npm' && /^[ \t]*package-lock *= *false/m.test(settings);
  return !lockFile || isTurnedOff || (await isIgnored(root, lockFile)) ? undefined : lockFile;
}

/** The version that started this command, or else the one on PATH. */
async function versionInUse({ name, root }: PackageManager): Promise<string | undefined> {
  const [, starter, version] = /^(\w+)\/(\d[\w.-]*)/.exec(process.env.npm_config_user_agent ?? '') ?? [];
  if (starter === name) return version;
  // Corepack may stand in for the program, and must neither download it nor edit package.json.
  const env = { ...process.env, COREPACK_ENABLE_NETWORK: '0', COREPACK_ENABLE_AUTO_PIN: '0' };
  const answer = await promisify(exec)(`${name} --version`, { cwd: root, env, timeout: 20_000 }).catch(
    () => undefined,
  );
  return /^\d+\.\d+\.\d[\w.-]*/.exec(answer?.stdout ?? '')?.[0];
}
