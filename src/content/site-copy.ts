import { statSync } from 'node:fs';
import { copyFile, mkdir, rm } from 'node:fs/promises';
import path from 'node:path';
import { glob } from 'tinyglobby';
import type { ResolvedConfig } from '../config/types.js';
import { RouteproofError } from '../messages/errors.js';
import { PRIVATE_NAME } from '../site/find-file.js';
import { isInside, shownPath, staysInside } from '../system/files.js';

/** The served folder's files in `outDir`, for one run. What a plugin writes there during the run is kept. */
export class SiteCopy {
  /** The stamps of the files in the folder, as they were found or copied. */
  readonly #targets = new Map<string, string | undefined>();
  /** The stamps of the served files when they were copied. */
  readonly #sources = new Map<string, string | undefined>();

  private constructor(readonly folder: string) {}

  /** Makes the folder, and notes what it holds from earlier runs. */
  static async open(folder: string, config: ResolvedConfig): Promise<SiteCopy> {
    await requireOwnFolder(folder, config);
    await mkdir(folder, { recursive: true });
    const copy = new SiteCopy(folder);
    for (const name of await filesIn(folder)) {
      const file = path.join(folder, name);
      copy.#targets.set(file, stampOf(file));
    }
    return copy;
  }

  /** Copies what is new since the last call. A file in `spared` is left as it is, if it exists. */
  async update(config: ResolvedConfig, spared = new Set<string>()): Promise<void> {
    await requireOwnFolder(this.folder, config);
    const source = config.serve?.dir;
    if (!source) return;
    for (const name of await filesIn(source)) {
      const from = path.join(source, name);
      if (name.split('/').some((part) => PRIVATE_NAME.test(part))) continue;
      if (isInside(this.folder, from) || isInside(config.baselineDir, from)) continue;
      const target = await this.inside(name);
      const stamp = stampOf(from);
      if (this.#sources.get(target) === stamp || this.#isFromPlugin(target)) continue;
      if (spared.has(target) && stampOf(target)) continue;
      await mkdir(path.dirname(target), { recursive: true });
      await copyFile(from, target);
      this.#sources.set(target, stamp);
      this.#targets.set(target, stampOf(target));
    }
  }

  async remove(file: string): Promise<void> {
    if (this.#isFromPlugin(file)) return;
    this.#sources.delete(file);
    await rm(file);
  }

  /** The full path of a file in the folder. Throws if that would be elsewhere. */
  async inside(relative: string): Promise<string> {
    const file = path.join(this.folder, relative);
    if (!relative.split(/[/\\]/).includes('..') && (await staysInside(this.folder, file))) return file;
    throw new RouteproofError(`${relative} would be written outside outDir, so it was not written.`);
  }

  #isFromPlugin(file: string): boolean {
    const stamp = stampOf(file);
    return stamp !== undefined && stamp !== this.#targets.get(file);
  }
}

async function requireOwnFolder(folder: string, { serve, homeFolder }: ResolvedConfig): Promise<void> {
  for (const own of [serve?.dir, homeFolder]) {
    if (own && (await staysInside(folder, own))) {
      throw new RouteproofError(
        `outDir (${shownPath(folder)}) holds ${shownPath(own)}, whose files it would overwrite.`,
        { remedy: 'Give it a folder of its own.' },
      );
    }
  }
}

function filesIn(folder: string): Promise<string[]> {
  return glob('**', { cwd: folder, dot: true, followSymbolicLinks: false, ignore: ['**/node_modules/**'] });
}

/** Changes whenever the file is written. */
function stampOf(file: string): string | undefined {
  const stats = statSync(file, { throwIfNoEntry: false });
  return stats?.isFile() ? `${stats.ino} ${stats.size} ${stats.ctimeMs}` : undefined;
}
