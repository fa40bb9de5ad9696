import type { Capture } from '../capture/capture.js';
import type { Dependency } from '../capture/network/recording.js';
import type { Take } from '../capture/take/take-route.js';
import type { PlainRequest, PlainResponse } from '../model/http.js';
import { footprintOf, type Footprint } from './footprint.js';
import { Replay } from './replay.js';
import type { EarlierPass } from './reuse-cache.js';
import { UseJudge } from './same-use.js';
import type { Sources } from './sources.js';

type Pass = Partial<EarlierPass> & Pick<EarlierPass, 'dependencies'>;

/** One side's answers during one batch, set beside those that a page once got. */
export class Answerer {
  readonly #replay: Replay;
  readonly #judge: UseJudge;

  constructor(
    { settings, answer: mocked }: Pick<Capture, 'settings' | 'answer'>,
    /** What a served folder answers. */
    served: (request: PlainRequest) => PlainResponse | undefined,
    readonly sources: Sources,
    /** It is asked for what another host's page loaded. */
    readonly isForeign = false,
  ) {
    this.#replay = new Replay(settings, async (request) => (await mocked?.(request)) ?? served(request));
    this.#judge = new UseJudge(this.#replay, sources);
  }

  /** The pass, if a load would give it again. It is a copy if there is more to remember of it. */
  async givesAgain<Given extends Pass>(pass: Given): Promise<Given | undefined> {
    const { dependencies, equivalent: known, footprint, warnings, consoleErrors, html, findings } = pass;
    for (const list of [known, dependencies]) if (list && (await this.#isUnchanged(list))) return pass;
    if (this.isForeign) return undefined;
    const equivalent = await this.#judge.equivalentOf({
      dependencies,
      footprint,
      notes: [warnings, consoleErrors, html, findings],
    });
    return equivalent && { ...pass, equivalent };
  }

  footprintOf(take: Take): Promise<Footprint | undefined> {
    // With only some of its headers, a request is answered from a folder or a mock, or not at all.
    const read = async (dependency: Dependency): Promise<Buffer | undefined> =>
      (await this.#replay.ask({ ...dependency, isPartial: true }))?.body;
    return footprintOf(take, this.sources, read);
  }

  async #isUnchanged(dependencies: Dependency[]): Promise<boolean> {
    if (!this.isForeign) return this.#replay.isUnchanged(dependencies);
    // One by one, so that a request which holds a token is sent only after the host has itself given that token.
    for (const dependency of dependencies) if (!(await this.#replay.isUnchanged([dependency]))) return false;
    return dependencies.length > 0;
  }
}
