import { isDeepStrictEqual } from 'node:util';
import { findConfigFile } from '../config/find.js';
import { outputFolder } from '../config/output-folder.js';
import type { ResolvedConfig } from '../config/types.js';
import { isLoopback } from '../model/route-path.js';
import { projectOf } from './stale-build.js';
import { watchFiles, type Watched } from './watch-files.js';

export function isLocalServer({ serve, baseUrl }: Partial<ResolvedConfig>): boolean {
  return !serve && baseUrl !== undefined && isLoopback(new URL(baseUrl).hostname);
}

/** Watches what a site is made from: the config, the served folder, and the sources of a build or a local server. */
export class SiteWatch {
  readonly #watches = new Map<'sources' | 'served', { watched: Watched; stop: Promise<() => void> }>();
  #isBuiltByUs = false;

  constructor(
    readonly homeFolder: string,
    readonly onChange: () => void,
  ) {}

  /** With no config, as when it cannot be loaded, the last one is followed, or else only the config file. */
  async follow(config?: ResolvedConfig): Promise<void> {
    const { homeFolder } = this;
    const served = this.#watches.get('served');
    if (!config && served) return this.#watch('served', served.watched, this.#isBuiltByUs);
    const { serve, baselineDir, outDir } = config ?? {};
    const leaveOut = [outputFolder(homeFolder), baselineDir, outDir].filter((folder) => folder !== undefined);
    const builtFrom = serve?.build ? (projectOf(serve.dir) ?? homeFolder) : undefined;
    this.#isBuiltByUs = builtFrom !== undefined;
    await this.#watch('sources', {
      project: isLocalServer(config ?? {}) ? homeFolder : builtFrom,
      file: findConfigFile(homeFolder),
      leaveOut: serve?.build ? [...leaveOut, serve.dir] : leaveOut,
    });
    await this.#watch('served', { folder: serve?.dir, leaveOut }, this.#isBuiltByUs);
  }

  /** Until the next `follow`, changes of a folder that `serve.build` writes are not reported. */
  async ignoreOwnBuild(): Promise<void> {
    if (this.#isBuiltByUs) (await this.#watches.get('served')?.stop)?.();
  }

  async close(): Promise<void> {
    for (const { stop } of this.#watches.values()) (await stop)();
  }

  /** A watch that is going on is kept, since a new one would miss what has changed while the routes were discovered. */
  async #watch(name: 'sources' | 'served', watched: Watched, restart = false): Promise<void> {
    const earlier = this.#watches.get(name);
    if (!restart && isDeepStrictEqual(watched, earlier?.watched)) return;
    const stop = watchFiles(watched, this.onChange);
    this.#watches.set(name, { watched, stop });
    (await earlier?.stop)?.();
    await stop;
  }
}
