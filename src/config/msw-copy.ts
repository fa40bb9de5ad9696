// Which copy of msw a project's mocks run on. Routeproof has msw 2 built in, since that package has an install script,
// which pnpm refuses. The package that is installed beside Routeproof may be msw 2, msw 3 or none.
import { createRequire } from 'node:module';
import path from 'node:path';
import { foldersInRepository } from '../system/folders-up.js';
import { builtFile } from '../system/own-package.js';
import { dependenciesOf } from './project.js';

/** Earlier versions of msw 2 may not resolve a handler's path against the site's address. */
const OLDEST_MINOR = 15;

type MswFiles = Record<'msw' | 'msw/node', string>;

/** The files of the msw that an import in `folder` gets, if Routeproof can run on that version. */
export function installedMsw(folder: string): MswFiles | undefined {
  const require = createRequire(path.join(folder, 'package.json'));
  try {
    const [major, minor = 0] = (require('msw/package.json') as { version: string }).version
      .split('.')
      .map(Number);
    if (major !== 2 || minor < OLDEST_MINOR) return undefined;
    return { msw: require.resolve('msw'), 'msw/node': require.resolve('msw/node') };
  } catch {
    return undefined;
  }
}

/** Leads the imports of a config in `folder` to the copy that Routeproof uses, unless the project has chosen its own. */
export function mswAliases(folder: string): MswFiles | undefined {
  if (foldersInRepository(folder).some((one) => dependenciesOf(one).includes('msw'))) return undefined;
  if (installedMsw(folder)) return undefined;
  return { msw: builtFile('libraries/msw.js'), 'msw/node': builtFile('libraries/msw-node.js') };
}
