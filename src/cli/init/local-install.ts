import path from 'node:path';
import { manifestOf } from '../../config/project.js';
import { isInside } from '../../system/files.js';
import { repositoryOf } from '../../system/folders-up.js';
import type { PackageManager } from '../../config/package-manager.js';

/** A warning, if Routeproof was installed from a place that only this machine has. */
export function localInstallWarning(home: string, { root, add }: PackageManager): string | undefined {
  for (const folder of [home, root]) {
    const { dependencies, devDependencies } = manifestOf(folder);
    const source = { ...dependencies, ...devDependencies }.routeproof ?? '';
    const [, isGit, place] =
      /^(?:(git\+)?file:(?:\/\/)?|link:|portal:|(?=\.|\/|[A-Z]:))([^#]+)/.exec(source) ?? [];
    if (!place || (!isGit && isInside(repositoryOf(home) ?? root, path.resolve(folder, place)))) continue;
    return (
      `Routeproof is installed from ${source}, which is outside this repository, so CI and other machines cannot install it. ` +
      `Run "npm pack" in its clone, commit the tarball here, and install that: ${add} ./vendor/routeproof-<version>.tgz`
    );
  }
  return undefined;
}
