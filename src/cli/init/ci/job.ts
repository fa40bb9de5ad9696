// What a CI job for this project must do, on whichever service.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { buildCommandOf, packageManagerOf, type PackageManager } from '../../../config/package-manager.js';
import type { Config } from '../../../config/types.js';
import { withSlashes } from '../../../system/files.js';
import { foldersInRepository, repositoryOf } from '../../../system/folders-up.js';
import { packagesOf, type Packages } from './packages.js';

export const SINGLE_FILE = '.routeproof/routeproof-report.html';

export interface Tests {
  /** The command that runs the tests, as a package script has it. */
  runner: string;
  /** The name of that script, if there is one. */
  script?: string;
}

export interface Job {
  /** The repository's root. */
  root: string;
  home: string;
  /** A path from the repository's root, with slashes. The root itself is the empty text. */
  fromRoot: (...names: string[]) => string;
  manager: PackageManager;
  packages: Packages;
  /** An `.nvmrc` or a `.node-version`. */
  nodeVersionFile?: string;
  /** What builds the site, where the config does not. */
  build?: string;
  runner: string;
  test: (args?: string) => string;
  /** The config names no base, so the job does. */
  namesBase: boolean;
  /** The config has a browser besides Chromium. */
  hasOtherBrowsers: boolean;
  variables: Record<string, string>;
}

export interface JobFile {
  file: string;
  text: string;
  /** What the user must still do. */
  advice?: string;
}

/** `config` is missing if it could not be loaded. One that `isNew` builds the site itself, if there is anything to build. */
export async function planJob(
  home: string,
  { runner, script }: Tests,
  config?: Config,
  isNew = false,
): Promise<Job> {
  const manager = packageManagerOf(home);
  const root = repositoryOf(home) ?? manager.root;
  const packages = await packagesOf(manager);
  // A site that only has an address is not the job's to build, and no commit of it can be served.
  const isServed = !config || Boolean(config.serve ?? config.webServer);
  const buildsItself =
    isNew ||
    Boolean(config?.serve?.build) ||
    /\b(build|dev|develop)\b/.test(config?.webServer?.command ?? '');
  const build = isServed && !buildsItself ? buildCommandOf(home) : undefined;
  // Without the dashes, npx would take the runner's flags for its own.
  const direct = `${manager.exec}${manager.name === 'npm' ? ' --' : ''} ${runner}`;
  return {
    root,
    home,
    fromRoot: (...names) => withSlashes(path.relative(root, path.join(...names))),
    manager,
    packages,
    nodeVersionFile: foldersInRepository(home)
      .filter((folder) => folder.length >= root.length)
      .flatMap((folder) => ['.nvmrc', '.node-version'].map((name) => path.join(folder, name)))
      .find((file) => existsSync(file)),
    build,
    runner,
    test: (args) => (script ? manager.run(script, args) : [direct, args].filter(Boolean).join(' ')),
    namesBase: isServed && !config?.against,
    hasOtherBrowsers: config?.browsers?.some((name) => name !== 'chromium') ?? false,
    variables: { ...packages.variables, ...(build && { ROUTEPROOF_AGAINST_BUILD: build }) },
  };
}

/** Tells the jobs and files of a workspace's packages apart, as in `routeproof-apps-web`. */
export function jobName({ fromRoot, home }: Job): string {
  return ['routeproof', fromRoot(home).replace(/[^\p{L}\p{N}_]+/gu, '-')].filter(Boolean).join('-');
}

/** A text as a YAML value. Most folders and commands need no quotes. */
export function scalar(text: string): string {
  const isPlain = /^[A-Za-z.~][\w ./&=@"$-]*(:\w[\w ./&=-]*)*$/.test(text);
  return isPlain && !/^(true|false|null|yes|no|on|off|~|\.\d.*)$| $/i.test(text)
    ? text
    : JSON.stringify(text);
}

export function indented(spaces: number, lines: string[]): string {
  return lines.map((line) => `${' '.repeat(spaces)}${line}\n`).join('');
}
