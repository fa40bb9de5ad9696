// Whether a page would come out as it did although some of its responses have changed. In any doubt, it would not.
import { isUtf8 } from 'node:buffer';
import { digestOf, type Dependency } from '../capture/network/recording.js';
import { logger } from '../messages/logger.js';
import { sha256 } from '../system/hash.js';
import { Budget, MAX_PARSED_BYTES } from './budget.js';
import { leadsTo, readsOwnAddress, selectsBy } from './names/mentions.js';
import { Renames } from './names/renames.js';
import type { Replay, Reply } from './replay.js';
import { FileEquivalence, Version } from './same-file.js';
import type { Sources } from './sources.js';
import type { StoredCoverage } from './stored-coverage.js';

/** A page as it was loaded. */
export interface Use {
  dependencies: Dependency[];
  coverage?: StoredCoverage;
  /** All that was said of it, which must not name a file that is gone. */
  notes: unknown;
}

/** It asks for each file once, so it is good for one batch. */
export class Equivalence {
  readonly #budget = new Budget();
  /** By hash. */
  readonly #versions = new Map<string, Version>();
  readonly #stored = new Map<string, Promise<Version | undefined>>();
  readonly #replies = new Map<string, Promise<Omit<Reply, 'body'> | undefined>>();

  constructor(
    readonly replay: Replay,
    readonly sources: Sources,
  ) {}

  /** What the page would load now, if that is the same in all that it uses. */
  async equivalentOf({ dependencies, coverage, notes }: Use): Promise<Dependency[] | undefined> {
    if (!coverage) return undefined;
    this.#budget.addPage();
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
    // A request without a source may be a redirect, which hides the file that `integrity` is about.
    if (before.some(({ url, source }) => !source && coverage.exact.includes(url))) return undefined;
    const renames = new Renames(new Set(before.map(({ url }) => url)));
    const judge = new FileEquivalence(coverage, renames, this.#budget);
    const now: Dependency[] = [];
    for (const old of before) {
      const asked = renamed(old, renames);
      const digest = await this.replay.digestOf(asked);
      const next = digest === old.digest ? asked : digest && (await this.#changed(old, asked, judge));
      if (!next) {
        logger.debug(`${asked.url} has changed in what a page uses.`);
        return undefined;
      }
      now.push(next);
    }
    if (renames.moved.size === 0) return now;

    const distinct = (list: Dependency[]): number => new Set(list.map(({ url }) => url)).size;
    const isFollowed =
      before.every(({ url }, index) => renames.apply(url) === now[index]?.url) &&
      distinct(before) === distinct(now);
    const isUnseen =
      before.every((old) => !renames.moved.has(old.url) || mayMove(old, coverage)) &&
      !renames.areShownIn(JSON.stringify([coverage.words, notes]));
    if (isFollowed && isUnseen && !(await this.#isMentioned(now, renames))) return now;
    logger.debug(`A page may tell that ${[...renames.moved.keys()].join(', ')} had another name.`);
    return undefined;
  }

  /** Whether one of the page's files still names an old address, selects by it, or reads its own new one. */
  async #isMentioned(dependencies: Dependency[], { moved }: Renames): Promise<boolean> {
    const newUrls = new Set(moved.values());
    for (const dependency of dependencies) {
      const { url, source } = dependency;
      if (!source) continue;
      const version =
        source.kind === 'document' ? await this.#documentOf(dependency) : await this.#version(source.hash);
      if (!version) return true;
      const { text } = version;
      const tells = ([before, after]: [string, string]): boolean =>
        version.once(
          JSON.stringify([url, before, after]),
          () =>
            leadsTo(text, url, before, after) || selectsBy(text, source.kind === 'stylesheet', before, after),
        );
      const isMentioned = this.#budget.spend(
        () =>
          [...moved].some(tells) ||
          (newUrls.has(url) && version.once(readsOwnAddress, () => readsOwnAddress(text))),
      );
      if (isMentioned) return true;
    }
    return false;
  }

  /** With the headers, since a policy or a `Link` may name a file too. */
  async #documentOf(dependency: Dependency): Promise<Version | undefined> {
    const reply = await this.replay.ask(dependency);
    if (reply?.digest !== dependency.digest) return undefined;
    return new Version(`${Object.values(reply.headers).join('\n')}\n${reply.body.toString()}`);
  }

  /** The new response as a dependency, if the page cannot tell it from the old one. */
  async #changed(
    old: Dependency,
    asked: Dependency,
    judge: FileEquivalence,
  ): Promise<Dependency | undefined> {
    const { url, source } = old;
    if (!source || judge.coverage.exact.includes(url)) return undefined;
    const page = source.kind === 'document' ? await this.replay.ask(asked) : undefined;
    const reply = source.kind === 'document' ? page : await this.#reply(asked);
    const { origin } = this.replay.settings;
    if (!reply || digestOf(reply.status, reply.headers, source.hash, origin) !== old.digest) return undefined;
    const next = { ...asked, digest: reply.digest, source: { ...source, hash: reply.hash } };
    const contentType = reply.headers['content-type'] ?? '';
    if (page)
      return isUtf8(page.body) && judge.sameDocument(url, contentType, page.body.toString())
        ? next
        : undefined;
    const after = this.#versions.get(reply.hash);
    const before = after && (await this.#version(source.hash));
    if (!before || !after) return undefined;
    const change = { url, contentType, before, after };
    const isSame = source.kind === 'script' ? await judge.sameScript(change) : judge.sameStyles(change);
    return isSame ? next : undefined;
  }

  /** The body is kept as a version, if it is small enough to be compared. */
  #reply(asked: Dependency): Promise<Omit<Reply, 'body'> | undefined> {
    const ask = async (): Promise<Omit<Reply, 'body'> | undefined> => {
      const reply = await this.replay.ask(asked);
      if (!reply) return undefined;
      const { body, ...rest } = reply;
      if (body.length <= MAX_PARSED_BYTES) this.#keep(rest.hash, body);
      return rest;
    };
    const key = JSON.stringify([asked.url, asked.headers]);
    const reply = this.#replies.get(key) ?? ask();
    this.#replies.set(key, reply);
    return reply;
  }

  async #version(hash: string): Promise<Version | undefined> {
    if (this.#versions.has(hash)) return this.#versions.get(hash);
    const stored =
      this.#stored.get(hash) ?? this.sources.read(hash).then((body) => body && this.#keep(hash, body));
    this.#stored.set(hash, stored);
    const version = await stored;
    // Against a base, another page of this batch may store the file later.
    if (!version) this.#stored.delete(hash);
    return version;
  }

  #keep(hash: string, body: Buffer): Version | undefined {
    if (!this.#versions.has(hash) && isUtf8(body) && sha256(body) === hash) {
      this.#budget.hold(body.length);
      this.#versions.set(hash, new Version(body.toString()));
    }
    return this.#versions.get(hash);
  }
}

/** Only a script or a stylesheet may get another address, and only if the page has not read the old one. */
function mayMove({ url, source }: Dependency, { readAddresses, readsStacks }: StoredCoverage): boolean {
  if (!readAddresses || readAddresses.includes(url)) return false;
  return source?.kind === 'stylesheet' || (source?.kind === 'script' && !readsStacks);
}

function renamed(dependency: Dependency, renames: Renames): Dependency {
  const { url, headers } = dependency;
  const { referer } = headers;
  const moved = [...renames.moved].find(([before]) => referer?.endsWith(before));
  return {
    ...dependency,
    url: renames.apply(url),
    headers:
      referer && moved ? { ...headers, referer: referer.slice(0, -moved[0].length) + moved[1] } : headers,
  };
}
