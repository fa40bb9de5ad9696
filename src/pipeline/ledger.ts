import { groupChanges, isFailure, severityOf, type Entry, type Results } from '../report/results.js';
import type { Shot } from './shot.js';

/** The verdicts of a run, one for each baseline. */
export class Ledger {
  /** The ids of all baselines that anything has asked for. */
  readonly used = new Set<string>();
  readonly skipped = new Map<string, Results['skipped'][number]>();
  /** The baselines that a test has passed against or written. No other picture may replace them in this run. */
  readonly settled = new Set<string>();
  readonly #rows = new Map<string, { entry: Entry; shot: Shot }>();
  readonly #turns = new Map<string, Promise<unknown>>();
  #spread?: Map<string, number>;

  get rows(): { entry: Entry; shot: Shot }[] {
    return [...this.#rows.values()];
  }

  /** The worst verdict stands, unless the same test has passed on a retry. */
  add(entry: Entry, shot: Shot): void {
    const before = this.#rows.get(entry.id);
    const isRetry =
      before?.shot.check.test === shot.check.test && isFailure(before.entry) && !isFailure(entry);
    if (isRetry)
      this.#rows.set(entry.id, {
        shot,
        entry: { ...entry, status: entry.status === 'pass' ? 'flaky' : entry.status },
      });
    else if (!before || severityOf(entry) >= severityOf(before.entry))
      this.#rows.set(entry.id, { entry, shot });
    this.#spread = undefined;
  }

  /** On how many routes a cause has been seen so far. */
  spreadOf(cause: string | undefined): number {
    this.#spread ??= new Map(
      groupChanges(this.rows.map(({ entry }) => entry)).map(({ key, routes }) => [key, routes.length]),
    );
    return this.#spread.get(cause ?? '') ?? 1;
  }

  /** Runs work on one baseline after the work on it that came before. */
  inTurn<T>(id: string, work: () => Promise<T>): Promise<T> {
    const result = (this.#turns.get(id) ?? Promise.resolve()).then(work, work);
    this.#turns.set(id, result);
    return result;
  }
}
