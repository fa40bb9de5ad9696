import type { Sheet } from '../capture/attempt/cascade.js';
import type { ServeOptions } from '../config/keys.js';
import type { ResolvedConfig } from '../config/types.js';
import { findFile } from '../site/find-file.js';

/** What the search for sources needs of a config. It holds no function, so it can be sent to a thread. */
export interface Project extends Pick<
  ResolvedConfig,
  'homeFolder' | 'baseUrl' | 'outDir' | 'headers' | 'ignoreHTTPSErrors'
> {
  serve?: Pick<ServeOptions, 'dir' | 'base' | 'build'>;
  hasWebServer: boolean;
}

export function projectOf(config: ResolvedConfig): Project {
  const { homeFolder, baseUrl, outDir, headers, ignoreHTTPSErrors, serve, webServer } = config;
  return {
    homeFolder,
    baseUrl,
    outDir,
    headers,
    ignoreHTTPSErrors,
    serve: serve && { dir: serve.dir, base: serve.base, build: serve.build },
    hasWebServer: webServer !== undefined,
  };
}

/** The file that the project's served folder has at a URL. */
export function fileAt(
  { serve, baseUrl }: Pick<Project, 'serve' | 'baseUrl'>,
  url: string,
): string | undefined {
  const { origin, pathname } = new URL(url);
  if (!serve || origin !== new URL(baseUrl ?? url).origin) return undefined;
  const found = findFile(serve, pathname);
  return found && 'file' in found ? found.file : undefined;
}

/** The file that a dev server says a sheet is. */
export function devFileOf(sheet: Sheet): string | undefined {
  return sheet.devFile?.replace(/\?.*/, '');
}
