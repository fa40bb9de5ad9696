import type { Capture } from '../capture/capture.js';
import type { Dependency } from '../capture/network/recording.js';
import type { Attempt } from '../capture/attempt/capture-route.js';
import type { PlainRequest, PlainResponse } from '../model/http.js';
import { coverageOf, type StoredCoverage } from './stored-coverage.js';
import { Replay, type Reply } from './replay.js';
import type { EarlierPass } from './reuse-cache.js';
import { Equivalence } from './equivalence.js';
import type { Sources } from './sources.js';

/** A page, by what it loaded and used. */
export type LoadedPage = Partial<EarlierPass> & Pick<EarlierPass, 'dependencies'>;

/** One side's answers during one batch, set beside those that a page once got. */
export class Freshness {
  readonly #replay: Replay;
  readonly #coverages = new WeakMap<Attempt, Promise<StoredCoverage | undefined>>();
  readonly #judge: Equivalence;

  constructor(
    { settings, answer: mocked, seen }: Pick<Capture, 'settings' | 'answer' | 'seen'>,
    /** What a served folder answers. */
    served: (request: PlainRequest) => PlainResponse | undefined,
    readonly sources: Sources,
    /** It is asked for what another host's page loaded. */
    readonly isForeign = false,
  ) {
    this.#replay = new Replay(settings, async (request) => (await mocked?.(request)) ?? served(request), {
      seen,
    });
    this.#judge = new Equivalence(this.#replay, sources);
  }

  /** The pass, if a load would give it again. It is a copy if there is more to remember of it. */
  async confirm<Given extends LoadedPage>(pass: Given): Promise<Given | undefined> {
    const { dependencies, equivalent: known, coverage, warnings, consoleErrors, html, findings } = pass;
    for (const list of [known, dependencies])
      if (list && (await this.#isUnchanged(list)))
        return (await this.#replay.areReadAsUtf8(list)) ? pass : undefined;
    if (this.isForeign) return undefined;
    const equivalent = await this.#judge.equivalentOf({
      dependencies,
      coverage,
      notes: [warnings, consoleErrors, html, findings],
    });
    return equivalent && (await this.#replay.areReadAsUtf8(equivalent)) ? { ...pass, equivalent } : undefined;
  }

  /** The answer to a recorded request, as it is now. */
  askAgain(dependency: Dependency): Promise<Reply | undefined> {
    return this.#replay.ask(dependency);
  }

  coverageOf(attempt: Attempt): Promise<StoredCoverage | undefined> {
    // With only some of its headers, a request is answered from a folder or a mock, or not at all.
    const read = async (dependency: Dependency): Promise<Buffer | undefined> =>
      (await this.#replay.ask({ ...dependency, isPartial: true }))?.body;
    const coverage = this.#coverages.get(attempt) ?? coverageOf(attempt, this.sources, read);
    this.#coverages.set(attempt, coverage);
    return coverage;
  }

  async #isUnchanged(dependencies: Dependency[]): Promise<boolean> {
    if (!this.isForeign) return this.#replay.isUnchanged(dependencies);
    // One by one, so that a request which holds a token is sent only after the host has itself given that token.
    for (const dependency of dependencies) if (!(await this.#replay.isUnchanged([dependency]))) return false;
    return dependencies.length > 0;
  }
}
