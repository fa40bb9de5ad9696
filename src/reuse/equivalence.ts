// Whether a page would come out as it did although some of its responses have changed. In any doubt, it would not.
import { isUtf8 } from 'node:buffer';
import { digestOf, type Dependency } from '../capture/network/recording.js';
import { logger } from '../messages/logger.js';
import { sha256 } from '../system/hash.js';
import type { StoredCoverage } from './stored-coverage.js';
import { leadsTo, Renames, shapeOf, withoutVersion } from './renames.js';
import type { Replay, Reply } from './replay.js';
import { FileEquivalence, Version } from './same-file.js';
import { MAX_SOURCE_BYTES, type Sources } from './sources.js';

/** A page as it was loaded. */
export interface Use {
  dependencies: Dependency[];
  coverage?: StoredCoverage;
  /** All that was said of it, which must not name a file that is gone. */
  notes: unknown;
}

/** It asks for each file once, so it is good for one batch. */
export class Equivalence {
  readonly #versions = new Map<string, Promise<Version | undefined>>();
  readonly #replies = new Map<string, Promise<Reply | undefined>>();

  constructor(
    readonly replay: Replay,
    readonly sources: Sources,
  ) {}

  /** What the page would load now, if that is the same in all that it uses. */
  async equivalentOf({ dependencies, coverage, notes }: Use): Promise<Dependency[] | undefined> {
    if (!coverage) return undefined;
    try {
      return await this.#follow(dependencies, coverage, notes);
    } catch (error) {
      logger.debug('A changed file could not be compared:', error);
      return undefined;
    }
  }

  /** A file is named by one that was asked for earlier, so its new name is known by its turn. */
  async #follow(
    before: Dependency[],
    coverage: StoredCoverage,
    notes: unknown,
  ): Promise<Dependency[] | undefined> {
    const renames = new Renames();
    const judge = new FileEquivalence(coverage, renames);
    const now: Dependency[] = [];
    for (const old of before) {
      const asked = renamed(old, renames);
      const digest = await this.replay.digestOf(asked);
      const next = digest === old.digest ? asked : digest && (await this.#changed(old, asked, judge));
      if (!next) return void logger.debug(`${asked.url} has changed in what a page uses.`);
      now.push(next);
    }

    const moved = before.flatMap(({ url }, index) => (url === now[index]?.url ? [] : { url, index }));
    const kept = before
      .filter(({ url }, index) => url === now[index]?.url)
      .map(({ url }) => withoutVersion(url));
    const distinct = (list: Dependency[]): number => new Set(list.map(({ url }) => url)).size;
    if (
      before.some(({ url }, index) => renames.apply(url) !== now[index]?.url) ||
      moved.some(({ url }) => !url.startsWith('/')) ||
      distinct(before) !== distinct(now) ||
      renames.areShownIn(JSON.stringify([coverage.words, kept, notes]))
    )
      return undefined;

    // A file that still names the old one would load that, and not the new one.
    for (const { source } of moved.length > 0 ? now : []) {
      if (!source) continue;
      const text =
        source.kind === 'document'
          ? (judge.document ?? coverage.document)?.names.map((name) => `import "${name}"`).join()
          : (await this.#version(source.hash))?.text;
      if (text === undefined || moved.some(({ url }) => leadsTo(text, url, renames.apply(url))))
        return undefined;
    }
    return now;
  }

  /** The new response as a dependency, if the page cannot tell it from the old one. */
  async #changed(
    old: Dependency,
    asked: Dependency,
    judge: FileEquivalence,
  ): Promise<Dependency | undefined> {
    const { source } = old;
    if (!source || judge.coverage.exact.includes(old.url)) return undefined;
    const reply = await (source.kind === 'document' ? this.replay.ask(asked) : this.#reply(asked));
    const { origin } = this.replay.settings;
    if (!reply || digestOf(reply.status, reply.headers, source.hash, origin) !== old.digest) return undefined;
    const next = { ...asked, digest: reply.digest, source: { ...source, hash: reply.hash } };
    if (source.kind === 'document')
      return isUtf8(reply.body) && judge.sameDocument(shapeOf(reply.body.toString())) ? next : undefined;
    const [before, after] = [await this.#version(source.hash), await this.#version(reply.hash, reply.body)];
    if (!before || !after) return undefined;
    const isSame =
      source.kind === 'script'
        ? await judge.sameScript(old.url, before, after)
        : judge.sameStyles(before, after);
    return isSame ? next : undefined;
  }

  #reply(asked: Dependency): Promise<Reply | undefined> {
    const key = JSON.stringify([asked.url, asked.headers]);
    if (!this.#replies.has(key)) this.#replies.set(key, this.replay.ask(asked));
    return this.#replies.get(key) as Promise<Reply | undefined>;
  }

  async #version(hash: string, given?: Buffer): Promise<Version | undefined> {
    const read = async (): Promise<Version | undefined> => {
      const body = given ?? (await this.sources.read(hash));
      return body && body.length <= MAX_SOURCE_BYTES && isUtf8(body) && sha256(body) === hash
        ? new Version(new TextDecoder().decode(body))
        : undefined;
    };
    const known = this.#versions.get(hash);
    if (known && ((await known) || !given)) return known;
    const version = read();
    this.#versions.set(hash, version);
    return version;
  }
}

function renamed(dependency: Dependency, renames: Renames): Dependency {
  const { url, headers } = dependency;
  return {
    ...dependency,
    url: renames.apply(url),
    headers: headers.referer ? { ...headers, referer: renames.apply(headers.referer) } : headers,
  };
}
