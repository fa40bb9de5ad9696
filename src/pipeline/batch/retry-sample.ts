import type { Outcome, Unconfirmed } from '../../check/outcome.js';
import { allowsShortCuts } from '../../config/short-cuts.js';
import type { Change } from '../../model/results.js';
import type { Explained } from './explained.js';

/** A cause is confirmed once this many retries have shown it again, pixel for pixel. */
const ENOUGH = 3;

/**
 * Decides which differences of a batch are retried. One edit to a shared stylesheet may fail hundreds of checks. Once
 * a few retries have confirmed that cause, a check that differs by nothing else keeps its first attempt. The run has
 * failed by then, so the sample can only spare work: it never turns a failure into a pass.
 */
export class RetrySample {
  /** By cause: how many retries have confirmed it. */
  readonly #confirmations = new Map<string, number>();
  readonly #underWay = new Set<Promise<unknown>>();
  #retried = 0;
  #passedOnRetry = 0;
  #hasMetChance = false;

  /** Whether the next difference may be spared its retry. One flaky or unstable page ends that for the batch. */
  get isOpen(): boolean {
    return allowsShortCuts() && !this.#hasMetChance && this.#retried >= ENOUGH + 2 * this.#passedOnRetry;
  }

  /** Gives a check's final outcome, with its causes. */
  async confirm(
    found: Outcome | Unconfirmed,
    explain: (outcome: Outcome) => Promise<Explained>,
  ): Promise<Explained> {
    if (found.kind !== 'unconfirmed') return explain(found);
    if (found.presumed && this.isOpen) {
      const presumed = await explain(found.presumed);
      if (await this.#areConfirmed(presumed.changes ?? [])) return presumed;
    }
    this.#retried++;
    const retrying = found.retry().then(async (outcome) => this.#learn(await explain(outcome)));
    this.#underWay.add(retrying);
    return retrying.finally(() => this.#underWay.delete(retrying));
  }

  #learn(explained: Explained): Explained {
    const { outcome, changes = [] } = explained;
    if (outcome.kind === 'same' || outcome.kind === 'within-threshold') this.#passedOnRetry++;
    if (outcome.kind === 'flaky' || outcome.kind === 'unstable') this.#hasMetChance = true;
    if (outcome.kind === 'different' && outcome.isRepeated) {
      for (const cause of new Set(changes.map((change) => change.cause)))
        if (cause) this.#confirmations.set(cause, (this.#confirmations.get(cause) ?? 0) + 1);
    }
    return explained;
  }

  /** Waits for the retries that may yet confirm the changes. */
  async #areConfirmed(changes: Change[]): Promise<boolean> {
    const causes = changes.map(({ cause }) => cause).filter((cause) => cause !== undefined);
    if (causes.length === 0 || causes.length < changes.length) return false;
    const areConfirmed = (): boolean =>
      causes.every((cause) => (this.#confirmations.get(cause) ?? 0) >= ENOUGH);
    for (const retrying of [...this.#underWay]) if (!areConfirmed()) await retrying.catch(() => undefined);
    return areConfirmed() && !this.#hasMetChance;
  }
}
