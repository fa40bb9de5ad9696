import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { loadVersioned, save } from '../shared/files.js';
import type { FigmaApi, Frame } from './api.js';

const FORMAT_VERSION = 1;

interface Index {
  version: number;
  frames?: Frame[];
  /** Files for which Figma gave no image. They too are asked for again only on a refresh. */
  unrenderable: string[];
}

/** A Figma file's frames, kept on disk. Figma is asked only for what is missing, or for all on a refresh. */
export class Exports {
  readonly #faults = new Map<string, string>();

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
    this.index.frames = await this.api.frames();
    await this.#saveIndex();
    return this.index.frames;
  }

  /** A node that cannot be fetched keeps its old export, and `read` tells of the fault. */
  async fetch(ids: string[]): Promise<void> {
    const isKnown = (id: string): boolean =>
      existsSync(this.#file(id)) || this.index.unrenderable.includes(this.#name(id));
    const wanted = [...new Set(ids)].filter((id) => this.isRefresh || !isKnown(id));
    if (wanted.length === 0) return;
    const asking = this.api.imageUrls(wanted, this.scale);
    const unrenderable = new Set(this.index.unrenderable);
    for (const id of wanted) {
      try {
        const url = (await asking)[id];
        if (url) await save(this.#file(id), await this.api.download(url));
        unrenderable[url ? 'delete' : 'add'](this.#name(id));
      } catch (error) {
        this.#faults.set(id, (error as Error).message);
      }
    }
    this.index.unrenderable = [...unrenderable].sort();
    if (this.#faults.size < wanted.length) await this.#saveIndex();
  }

  async read(id: string): Promise<Buffer> {
    const isUnrenderable = this.index.unrenderable.includes(this.#name(id));
    const fault =
      this.#faults.get(id) ??
      (isUnrenderable &&
        'Figma could not render it (a null image). Check that the node exists and is visible, then refresh');
    if (fault) throw new Error(fault);
    return readFile(this.#file(id));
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
