import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { foldersInRepository, repositoryOf } from '../system/folders-up.js';
import { manifestOf } from './project.js';

export interface PackageManager {
  name: string;
  /** The folder with the lock file. In a workspace, that is its root. */
  root: string;
  /** The lock file in `root`, if there is one. */
  lockFile?: string;
  /** Installs exactly what the lock file says. */
  install: string;
  add: string;
  /** Runs an installed program, and never fetches one of that name. */
  exec: string;
  run(script: string, args?: string): string;
}

export const BUILD_SCRIPTS = ['build', 'docs:build'];

const LOCK_FILES = {
  'pnpm-lock.yaml': 'pnpm',
  'yarn.lock': 'yarn',
  'bun.lock': 'bun',
  'bun.lockb': 'bun',
  'package-lock.json': 'npm',
  'npm-shrinkwrap.json': 'npm',
  'pnpm-workspace.yaml': 'pnpm',
};

/** The nearest folder that has a lock file or names its manager decides. */
export function packageManagerOf(home: string): PackageManager {
  // Outside a repository, a lock file further up is likely a stray one, unless it is a workspace's.
  const mayDecide = (folder: string): boolean =>
    folder === home ||
    Boolean(repositoryOf(home) ?? manifestOf(folder).workspaces) ||
    existsSync(path.join(folder, 'pnpm-workspace.yaml'));
  for (const folder of foldersInRepository(home).filter(mayDecide)) {
    const name =
      /^(npm|pnpm|yarn|bun)@/.exec(manifestOf(folder).packageManager ?? '')?.[1] ??
      Object.entries(LOCK_FILES).find(([file]) => existsSync(path.join(folder, file)))?.[1];
    if (name) return manager(name, folder);
  }
  return manager('npm', home);
}

/** The command that runs a project's build script, if it has one. */
export function buildCommandOf(home: string): string | undefined {
  const script = BUILD_SCRIPTS.find((name) => manifestOf(home).scripts?.[name]);
  return script && packageManagerOf(home).run(script);
}

function manager(name: string, root: string): PackageManager {
  const frozen = name === 'yarn' && isModernYarn(root) ? '--immutable' : '--frozen-lockfile';
  return {
    name,
    root,
    lockFile: Object.entries(LOCK_FILES).find(
      ([file, owner]) => owner === name && /lock|shrinkwrap/.test(file) && existsSync(path.join(root, file)),
    )?.[0],
    install: name === 'npm' ? 'npm ci' : `${name} install ${frozen}`,
    add: `${name} ${name === 'npm' ? 'install' : 'add'} -D`,
    exec: { npm: 'npx --no', pnpm: 'pnpm exec' }[name] ?? `${name} run`,
    // Only npm needs the dashes, and the others would hand them on.
    run: (script, args) =>
      [name, 'run', script, args && name === 'npm' && '--', args].filter(Boolean).join(' '),
  };
}

export function isModernYarn(root: string): boolean {
  const lock = path.join(root, 'yarn.lock');
  return (
    /^yarn@(?!1\.)/.test(manifestOf(root).packageManager ?? '') ||
    (existsSync(lock) && /^__metadata:/m.test(readFileSync(lock, 'utf8')))
  );
}
