import path from 'node:path';
import { manifestOf } from '../../config/project.js';
import { shellWord } from '../../messages/own-command.js';
import { isInside, withSlashes } from '../../system/files.js';
import { repositoryOf } from '../../system/folders-up.js';
import type { PackageManager } from '../../config/package-manager.js';
import { isIgnored } from './is-ignored.js';

/** A warning, if Routeproof was installed from a place that only this machine has. */
export async function localInstallWarning(
  home: string,
  { root, add }: PackageManager,
): Promise<string | undefined> {
  for (const folder of [home, root]) {
    const { dependencies, devDependencies } = manifestOf(folder);
    const source = { ...dependencies, ...devDependencies }.routeproof ?? '';
    const [, isGit, place] =
      /^(?:(git\+)?file:(?:\/\/)?|link:|portal:|(?=\.|\/|[A-Z]:))([^#]+)/.exec(source) ?? [];
    if (!place) continue;
    const file = path.resolve(folder, place);
    if (!isGit && isInside(repositoryOf(home) ?? root, file)) {
      if (!(await isIgnored(home, file))) continue;
      const name = withSlashes(path.relative(home, file));
      return `Git ignores ${name}, from which Routeproof is installed, so CI and other machines cannot install it. Commit it all the same: git add --force ${shellWord(name)}`;
    }
    return (
      `Routeproof is installed from ${source}, which is outside this repository, so CI and other machines cannot install it. ` +
      `Run "npm pack" in its clone, commit the tarball here, and install that: ${add} ./vendor/routeproof-<version>.tgz`
    );
  }
  return undefined;
}
