import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import path from 'node:path';
import { RouteproofError } from '../../messages/errors.js';
import type { BrowserName } from '../../model/viewport.js';

const LIMIT_MS = 20 * 60_000;

/**
 * Has Playwright download its own build of each browser, unless that is there. Its progress goes to stderr, since
 * stdout may be a reporter's. With `withLibraries`, it also installs the system's packages that they need.
 */
export async function downloadBrowsers(names: BrowserName[], withLibraries = false): Promise<void> {
  const manifest = createRequire(import.meta.url).resolve('playwright/package.json');
  const args = [
    path.join(path.dirname(manifest), 'cli.js'),
    'install',
    ...(withLibraries ? ['--with-deps'] : []),
    ...names,
  ];
  const child = spawn(process.execPath, args, {
    stdio: [withLibraries ? 'inherit' : 'ignore', 2, 2],
    timeout: LIMIT_MS,
  });
  const stop = (): boolean => child.kill();
  process.once('exit', stop);
  const [code] = (await once(child, 'close').finally(() => process.off('exit', stop))) as [number | null];
  if (code !== 0)
    throw new RouteproofError(`Playwright could not download ${names.join(' and ')}.`, {
      remedy: 'Mend what it printed above. PLAYWRIGHT_DOWNLOAD_HOST names a mirror, and HTTPS_PROXY a proxy.',
    });
}
