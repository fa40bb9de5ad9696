import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { loadVersioned, save } from '../shared/files.js';
import type { FigmaApi, Frame } from './api.js';
import { findFrames } from './find-frames.js';
import { inParts, TooMuchError } from './split.js';

const FORMAT_VERSION = 1;

interface Index {
  version: number;
  frames?: Frame[];
  /** Files for which Figma gave no image. They too are asked for again only on a refresh. */
  unrenderable: string[];
  /** Those of them that Figma timed out on, though they were asked for alone. */
  timedOut?: string[];
}

/** A Figma file's frames, kept on disk. Figma is asked only for what is missing, or for all on a refresh. */
export class Exports {
  readonly #problems = new Map<string, string>();

  private constructor(
    readonly folder: string,
    readonly api: FigmaApi,
    readonly scale: number,
    readonly isRefresh: boolean,
    readonly index: Index,
  ) {}

  static async open(folder: string, api: FigmaApi, scale: number, isRefresh: boolean): Promise<Exports> {
    const index = await loadVersioned<Index>(path.join(folder, 'index.json'), FORMAT_VERSION);
    return new Exports(folder, api, scale, isRefresh, index ?? { version: FORMAT_VERSION, unrenderable: [] });
  }

  async frames(): Promise<Frame[]> {
    if (this.index.frames && !this.isRefresh) return this.index.frames;
    this.index.frames = await findFrames(this.api);
    await this.#saveIndex();
    return this.index.frames;
  }

  /** A node that cannot be fetched keeps its old export, and `read` tells of the error. */
  async fetch(ids: string[]): Promise<void> {
    const isKnown = (id: string): boolean =>
      existsSync(this.#file(id)) || this.index.unrenderable.includes(this.#name(id));
    const wanted = [...new Set(ids)].filter((id) => this.isRefresh || !isKnown(id));
    if (wanted.length === 0) return;
    for await (const part of inParts(wanted, (some) => this.api.imageUrls(some, this.scale))) {
      for (const id of part.ids) {
        try {
          if ('reply' in part) await this.#keep(id, part.reply[id]);
          else if (part.error instanceof TooMuchError && part.error.isCertain) this.#note(id, 'timedOut');
          else throw part.error;
        } catch (error) {
          this.#problems.set(id, (error as Error).message);
        }
      }
      if (part.ids.some((id) => !this.#problems.has(id))) await this.#saveIndex();
    }
  }

  async read(id: string): Promise<Buffer> {
    const name = this.#name(id);
    if (this.#problems.has(id)) throw new Error(this.#problems.get(id));
    if (this.index.timedOut?.includes(name))
      throw new Error(
        'Figma timed out on this frame alone. Lower "scale", or simplify the frame and refresh',
      );
    if (this.index.unrenderable.includes(name))
      throw new Error(
        'Figma could not render it (a null image). Check that the node exists and is visible, then refresh',
      );
    return readFile(this.#file(id));
  }

  async #keep(id: string, url: string | null | undefined): Promise<void> {
    if (url) await save(this.#file(id), await this.api.download(url));
    this.#note(id, url ? 'exported' : 'null');
  }

  #note(id: string, outcome: 'exported' | 'null' | 'timedOut'): void {
    const name = this.#name(id);
    const listed = (names: string[], isListed: boolean): string[] =>
      [...names.filter((other) => other !== name), ...(isListed ? [name] : [])].sort();
    this.index.unrenderable = listed(this.index.unrenderable, outcome !== 'exported');
    const timedOut = listed(this.index.timedOut ?? [], outcome === 'timedOut');
    this.index.timedOut = timedOut.length > 0 ? timedOut : undefined;
  }

  #name(id: string): string {
    return `${id.replace(/\W/g, '-')}@${this.scale}x.png`;
  }

  #file(id: string): string {
    return path.join(this.folder, this.#name(id));
  }

  #saveIndex(): Promise<void> {
    return save(path.join(this.folder, 'index.json'), `${JSON.stringify(this.index, null, 2)}\n`);
  }
}
