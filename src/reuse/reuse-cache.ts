import { readdir, readFile, rm } from 'node:fs/promises';
import path from 'node:path';
import type { Dependency } from '../capture/network/recording.js';
import { messageOf } from '../messages/errors.js';
import { logger } from '../messages/logger.js';
import type { RunWarning } from '../messages/run-warning.js';
import { hasTraceOfSecret, redactedJson } from '../messages/secrets.js';
import type { Finding } from '../model/results.js';
import type { Control } from '../model/states.js';
import type { Visibility } from '../model/off-screen.js';
import { writeAtomically } from '../system/files.js';
import { isFullDisk } from '../system/full-disk.js';
import { sha256 } from '../system/hash.js';
import type { StoredCoverage } from './stored-coverage.js';
import { Sources } from './sources.js';

/** Up to this many passes, reading them all to tidy up is too quick to put off. */
const FEW_PASSES = 1000;
const SOURCES = 'sources';

/** What the plugins and the report are told about a page. */
export interface PageFacts {
  warnings: string[];
  consoleErrors: string[];
  html?: string;
  visibility?: Visibility;
  findings?: Finding[];
}

/** A pass, with the responses that it rests on. */
export interface EarlierPass extends PageFacts {
  dependencies: Dependency[];
  coverage?: StoredCoverage;
  /** Other responses that have proved to give the same page. */
  equivalent?: Dependency[];
  /** The baseline that the page matched. Missing if the page matched a base. */
  baselineHash?: string;
  /** `-u` would save that baseline anew, though it matches. */
  isOutdated?: boolean;
  /** What that baseline is too old to check. */
  gaps?: RunWarning[];
  /** In place of a pass: the page does not have the check's state. */
  isStateAbsent?: boolean;
  /** In place of a pass: what `states: 'auto'` found on the page. */
  controls?: Control[];
}

/**
 * One file for each baseline. It starts with a hash over its content and over the conditions of the pass,
 * so a file that is damaged and one from other conditions are both a miss.
 */
export class ReuseCache {
  #hasWarned = false;
  readonly sources: Sources;

  constructor(readonly folder: string) {
    this.sources = new Sources(path.join(folder, SOURCES));
  }

  async read(id: string, conditions: string): Promise<EarlierPass | undefined> {
    const [hash, json = ''] = await this.#lines(id);
    return hash === sha256(conditions + json) ? (JSON.parse(json) as EarlierPass) : undefined;
  }

  /** What a page loaded last time, under whatever conditions. It is good for a guess only. */
  async peek(id: string): Promise<Dependency[] | undefined> {
    const [, json = ''] = await this.#lines(id);
    try {
      const { equivalent, dependencies } = JSON.parse(json) as EarlierPass;
      return [...(equivalent ?? dependencies)];
    } catch {
      return undefined;
    }
  }

  async write(id: string, conditions: string, pass: EarlierPass): Promise<void> {
    // Coverage with `[secret]` in place of a class would hide that class's rules. With none, only equal bytes are reused.
    const mayKeepCoverage = !hasTraceOfSecret(JSON.stringify(pass.coverage ?? {}));
    const json = redactedJson(mayKeepCoverage ? pass : { ...pass, coverage: undefined });
    // A request whose URL holds a secret can be neither stored nor replayed.
    if (redactedJson(pass.dependencies) !== JSON.stringify(pass.dependencies)) return;
    const write = (): Promise<void> =>
      writeAtomically(this.#file(id), `${sha256(conditions + json)}\n${json}`);
    await write()
      .catch(() => rm(this.#file(id), { recursive: true, force: true }).then(write))
      .catch((error: unknown) => this.#notWritten(error));
  }

  /** A run needs no cache, so only a full disk is worth a warning, and only one. */
  #notWritten(error: unknown): void {
    if (!isFullDisk(error) || this.#hasWarned) return logger.debug('The cache was not written:', error);
    this.#hasWarned = true;
    logger.warn(`The cache was not written. ${messageOf(error)}.`);
  }

  /** Removes the sources that no pass rests on. */
  async tidy(): Promise<void> {
    if (!this.sources.hasGrown) return;
    try {
      const passes = (await readdir(this.folder)).filter((name) => name !== SOURCES);
      if (passes.length > FEW_PASSES && (await readdir(this.sources.folder)).length < passes.length / 10)
        return;
      const needed = new Set<string>();
      for (const name of passes) {
        const text = await readFile(path.join(this.folder, name), 'utf8').catch(() => '');
        for (const [, hash = ''] of text.matchAll(/"hash":"(\w+)"/g)) needed.add(hash);
      }
      await this.sources.keepOnly(needed);
    } catch (error) {
      logger.debug('The cache was not tidied:', error);
    }
  }

  async #lines(id: string): Promise<string[]> {
    return (await readFile(this.#file(id), 'utf8').catch(() => '')).split('\n');
  }

  #file(id: string): string {
    return path.join(this.folder, sha256(id).slice(0, 24));
  }
}
