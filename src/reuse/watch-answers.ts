// A dev server gives its last build until the next is done, and nothing tells how long that takes.
// So watch mode keeps asking for what the last run saw, and runs again when an answer has changed.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Capture } from '../capture/capture.js';
import type { SeenAnswer, SeenAnswers } from '../capture/network/seen-answers.js';
import { logger } from '../messages/logger.js';
import { printable } from '../messages/wording.js';
import { Replay, type Reply } from './replay.js';

const FIRST_PAUSE_MS = 250;
/** A pause is this share of the time since the run, so an idle hour has about 40 rounds. */
const BACK_OFF = 0.25;
/** A pause is also this many times as long as the asking took, which leaves the server time to build. */
const REST_PER_ROUND = 3;
/** An answer counts once it has stayed for this long. A clock that shows seconds never does. */
const STEADY_MS = 1100;
/** How many runs the answers to one request may start, with no save between them. */
const MAX_RERUNS = 4;
/** Parts a text so that a nonce, an id or a time stays one piece. */
const BETWEEN_WORDS = /([\s"'<>,;&]+)/;

/** Lasts for a watch session, and follows one run at a time. */
export class AnswerWatch {
  /** By request: the digests that have started a run since the last save. */
  readonly #causes = new Map<string, string[]>();
  #following?: AbortController;
  #hasSeenSave = false;
  #hasWarned = false;

  constructor(readonly onChange: () => void) {}

  noteSave(): void {
    this.#hasSeenSave = true;
    this.#causes.clear();
  }

  /** Asks until an answer has changed, or until `stop`. */
  follow({ settings, answer }: Pick<Capture, 'settings' | 'answer'>, seen: SeenAnswers): void {
    this.stop();
    this.#following = new AbortController();
    const { signal } = this.#following;
    if (seen.unrepeatable) this.#warn(seen.unrepeatable, 'cannot be asked for again');
    const replay = new Replay(settings, answer, { ignoresCookies: true, signal });
    this.#poll(replay, seen, signal).catch((error: unknown) => {
      if (!signal.aborted) logger.debug('The server is no longer asked:', error);
    });
  }

  stop(): void {
    this.#following?.abort();
  }

  async #poll(replay: Replay, seen: SeenAnswers, signal: AbortSignal): Promise<void> {
    const pause = (ms: number): Promise<void> => sleep(ms, undefined, { ref: false, signal });
    const ask = ({ request }: SeenAnswer): Promise<Reply | undefined> =>
      replay.ask({ ...request, isPartial: undefined });
    const since = performance.now();
    for (;;) {
      const start = performance.now();
      const replies = await Promise.all(
        [...seen.byRequest].map(async ([key, earlier]) => {
          const reply = await ask(earlier);
          return reply && this.#isNews(key, earlier, reply) ? { key, earlier, reply } : undefined;
        }),
      );
      const asking = performance.now() - start;
      const suspects = replies.filter((suspect) => suspect !== undefined);
      if (suspects.length > 0) await pause(STEADY_MS);
      const repeats = await Promise.all(suspects.map(({ earlier }) => ask(earlier)));
      signal.throwIfAborted();
      const changed = suspects.filter(({ key, earlier, reply }, index) => {
        const repeat = repeats[index];
        return repeat !== undefined && this.#startsRun(key, earlier, reply, repeat);
      });
      for (const { key, reply } of changed)
        this.#causes.set(key, [...(this.#causes.get(key) ?? []), reply.digest]);
      if (changed.length > 0) return this.onChange();
      await pause(Math.max(FIRST_PAUSE_MS, BACK_OFF * (start - since), REST_PER_ROUND * asking));
    }
  }

  /** A server may always tell a browser something else than us, as for a session's cookie. That starts one run only. */
  #isNews(key: string, { versions }: SeenAnswer, { digest }: Reply): boolean {
    return [...versions.keys()].some((seen) => seen !== digest) && this.#causes.get(key)?.at(-1) !== digest;
  }

  #startsRun(key: string, { request, versions }: SeenAnswer, reply: Reply, repeat: Reply): boolean {
    const hasChanged =
      reply.digest === repeat.digest || differsInSteadyWords([...versions.values()], reply.body, repeat.body);
    const isWornOut = (this.#causes.get(key)?.length ?? 0) >= MAX_RERUNS;
    if (hasChanged === undefined || (hasChanged && isWornOut)) this.#warn(request.url, 'keeps changing');
    return hasChanged === true && !isWornOut;
  }

  #warn(url: string, problem: string): void {
    if (this.#hasWarned || !this.#hasSeenSave) return;
    this.#hasWarned = true;
    logger.warn(
      `${printable(url.replace(/\?.*/, ''))} ${problem}, so watch mode cannot tell from it when the server has rebuilt. If a run comes too early, run the tests again.`,
    );
  }
}

/**
 * For a server that varies by itself: whether an earlier body differs in a word on which two new ones agree.
 * Beside `<p id="7">Shut` and `<p id="8">Shut`, `<p id="3">Open` does and `<p id="3">Shut` does not.
 * Gives nothing if the bodies cannot be set side by side.
 */
function differsInSteadyWords(
  earlier: (Buffer | undefined)[],
  first: Buffer,
  second: Buffer,
): boolean | undefined {
  const kept = earlier.filter((body) => body !== undefined);
  if (kept.length === 0) return undefined;
  const wordsOf = (body: Buffer): string[] => body.toString('latin1').split(BETWEEN_WORDS);
  const [now, again] = [wordsOf(first), wordsOf(second)];
  if (now.length !== again.length) return undefined;
  return kept
    .map(wordsOf)
    .some(
      (words) =>
        words.length !== now.length ||
        words.some((word, index) => now[index] === again[index] && word !== now[index]),
    );
}
