import { mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import path from 'node:path';
import { createOutputFolder, outputFolder } from '../../config/output-folder.js';
import { IMAGES, REPORT_PAGE } from '../../report/results-file.js';
import type { Images } from '../../report/results.js';
import { writeFileSync } from '../../system/full-disk.js';

const SCRATCH = 'scratch';

/** A run's files in the output folder. They are read and written at once, since plugins get at them through getters. */
export class OutputFiles {
  readonly folder: string;
  readonly #uses = new Map<string, number>();
  #isCleared = false;

  constructor(
    readonly homeFolder: string,
    readonly keepsImages = false,
  ) {
    this.folder = outputFolder(homeFolder);
  }

  /** Removes what the last run left. A run that only lists tests never gets here. */
  clear(): void {
    if (this.#isCleared) return;
    this.#isCleared = true;
    // Within one process, another run may be writing one.
    const isLeftOver = (name: string): boolean =>
      name.endsWith('.tmp') &&
      (statSync(this.pathOf(name), { throwIfNoEntry: false })?.mtimeMs ?? Infinity) < performance.timeOrigin;
    const leftOver = readdirSync(createOutputFolder(this.homeFolder)).filter(isLeftOver);
    const report = this.keepsImages ? REPORT_PAGE : 'report';
    for (const name of [report, SCRATCH, 'results.json', 'summary.md', ...leftOver])
      rmSync(this.pathOf(name), { recursive: true, force: true });
    for (const name of [IMAGES, SCRATCH]) mkdirSync(this.pathOf(name), { recursive: true });
  }

  /** A name for a check's files that no other check of the run has. */
  stemFor(id: string): string {
    const uses = (this.#uses.get(id) ?? 0) + 1;
    this.#uses.set(id, uses);
    return id.replace('/', '-').replace(/\.png$/, uses > 1 ? `-${uses}` : '');
  }

  /** `baselineRole` names the first image's file, for when it is not the baseline. */
  saveImages(
    stem: string,
    pngs: Partial<Record<keyof Images, Uint8Array>>,
    baselineRole = 'baseline',
  ): Images {
    const save = (role: string, png?: Uint8Array): string | undefined =>
      png && this.#save(`${IMAGES}/${stem}-${role}.png`, png);
    return {
      baseline: save(baselineRole, pngs.baseline),
      current: save('current', pngs.current),
      diff: save('diff', pngs.diff),
    };
  }

  /** For what is needed only until the run ends. */
  saveScratch(name: string, data: string | Uint8Array): string {
    return this.#save(`${SCRATCH}/${name}`, data);
  }

  /** Like `saveScratch`, and gives the function that reads the file. */
  keep(name: string, data: Uint8Array): () => Buffer {
    const file = this.saveScratch(name, data);
    return () => this.read(file);
  }

  read(file: string): Buffer {
    return readFileSync(this.pathOf(file));
  }

  remove(...files: (string | undefined)[]): void {
    for (const file of files) if (file) rmSync(this.pathOf(file), { force: true });
  }

  dropScratch(): void {
    rmSync(this.pathOf(SCRATCH), { recursive: true, force: true });
  }

  pathOf(file: string): string {
    return path.join(this.folder, file);
  }

  #save(file: string, data: string | Uint8Array): string {
    writeFileSync(this.pathOf(file), data);
    return file;
  }
}
