import { readdir, readFile, rm, rmdir } from 'node:fs/promises';
import path from 'node:path';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { readIfPresent, shownPath, staysInside, writeAtomically } from '../system/files.js';
import { sha256 } from '../system/hash.js';
import { decodeScreenshot, FORMAT_VERSION, type StoredScreenshot } from './format.js';
import { isBaselinePath } from './names.js';

export interface Baseline extends StoredScreenshot {
  bytes: Buffer;
  hash: string;
}

/** The baselines of a project. Each is known by its path below the folder, such as `linux/about-1a2b3c4d5e/375-chromium.png`. */
export class BaselineStore {
  constructor(
    readonly folder: string,
    /** Where a file is written before it is moved in, so that a kill leaves nothing among the baselines. */
    readonly scratch?: string,
  ) {}

  pathOf(file: string): string {
    if (!isBaselinePath(file)) throw new RouteproofError(`"${file}" is not the name of a baseline.`);
    return path.join(this.folder, file);
  }

  /** Gives nothing only if there is no such file. One that cannot be used is an error. */
  async read(file: string): Promise<Baseline | undefined> {
    let bytes: Buffer | undefined;
    let screenshot: StoredScreenshot | undefined;
    try {
      bytes = await readIfPresent(this.pathOf(file));
      screenshot = bytes && decodeScreenshot(bytes);
    } catch (error) {
      if (!bytes?.toString('latin1', 0, 100).includes('git-lfs')) throw this.unusable(file, messageOf(error));
      throw new RouteproofError(
        `The baseline ${shownPath(this.pathOf(file))} is a Git LFS pointer, not a screenshot.`,
        { remedy: 'Run "git lfs pull", or check out with "lfs: true" in CI.' },
      );
    }
    if ((screenshot?.metadata?.version ?? 0) > FORMAT_VERSION) {
      throw new RouteproofError(
        `The baseline ${shownPath(this.pathOf(file))} has format version ${screenshot?.metadata?.version}, and this Routeproof reads up to ${FORMAT_VERSION}.`,
        { remedy: 'Upgrade Routeproof.' },
      );
    }
    return bytes && screenshot && { ...screenshot, bytes, hash: sha256(bytes) };
  }

  /** The hash that `read` gives, without checking the screenshot. Nothing if the file cannot be read. */
  hashOf(file: string): Promise<string | undefined> {
    return readFile(this.pathOf(file)).then(sha256, () => undefined);
  }

  unusable(file: string, reason: string): Error {
    return new RouteproofError(`The baseline ${shownPath(this.pathOf(file))} cannot be read: ${reason}.`, {
      remedy: 'Restore it from version control, or delete it to record it anew.',
    });
  }

  async write(file: string, bytes: Buffer): Promise<void> {
    const target = await this.#inside(file);
    await writeAtomically(target, bytes, { durable: true, via: this.scratch }).catch((error: unknown) => {
      throw new RouteproofError(
        `Could not write the baseline ${shownPath(target)}: ${messageOf(error)}. The old one, if any, is unchanged.`,
      );
    });
  }

  async remove(file: string): Promise<void> {
    const target = await this.#inside(file);
    await rm(target, { force: true });
    // It fails while other viewports remain.
    await rmdir(path.dirname(target)).catch(() => undefined);
  }

  async platforms(): Promise<string[]> {
    const entries = await readdir(this.folder, { withFileTypes: true }).catch(() => []);
    return entries.filter((entry) => entry.isDirectory()).map((entry) => entry.name);
  }

  /** Files that Routeproof did not name are never listed, and so never pruned. */
  async list(platform: string): Promise<string[]> {
    return (await this.#filesOf(platform)).filter(isBaselinePath).sort();
  }

  /** Removes the temporary files of a run that was killed. No other run may be writing. */
  async sweep(): Promise<void> {
    const files = (
      await Promise.all((await this.platforms()).map((platform) => this.#filesOf(platform)))
    ).flat();
    const left = files.filter(
      (file) => file.endsWith('.tmp') && isBaselinePath(file.replace(/\.[\da-f]{8}\.tmp$/, '')),
    );
    for (const file of left) {
      if (!(await staysInside(this.folder, path.join(this.folder, file)))) continue;
      await rm(path.join(this.folder, file), { force: true });
      await rmdir(path.join(this.folder, path.dirname(file))).catch(() => undefined);
    }
  }

  async #filesOf(platform: string): Promise<string[]> {
    const namesIn = (folder: string): Promise<string[]> =>
      readdir(path.join(this.folder, folder)).then(
        (names) => names.map((name) => `${folder}/${name.normalize()}`),
        () => [],
      );
    return (await Promise.all((await namesIn(platform)).map(namesIn))).flat();
  }

  async #inside(file: string): Promise<string> {
    const target = this.pathOf(file);
    if (await staysInside(this.folder, target)) return target;
    throw new RouteproofError(`${shownPath(target)} leads out of the baseline folder through a link.`, {
      remedy: 'Remove the link.',
    });
  }
}
