import { groupChanges, isFailure, severityOf, type Results, type Verdict } from '../../report/results.js';
import type { CheckResult } from './check-result.js';

/** The verdicts of a run, one for each baseline. */
export class Verdicts {
  /** The ids of all baselines that anything has asked for. */
  readonly used = new Set<string>();
  readonly skipped = new Map<string, Results['skipped'][number]>();
  /** The ids of the checks whose page does not have their state. */
  readonly absentStates = new Set<string>();
  /** The baselines that a test has passed against or written. No other screenshot may replace them in this run. */
  readonly settled = new Set<string>();
  readonly #rows = new Map<string, { verdict: Verdict; result: CheckResult }>();
  readonly #turns = new Map<string, Promise<unknown>>();
  #spread?: Map<string, number>;

  get rows(): { verdict: Verdict; result: CheckResult }[] {
    return [...this.#rows.values()];
  }

  /** A pass on the runner's retry of a test that has failed is flaky. */
  afterRetry(verdict: Verdict, result: CheckResult): Verdict {
    return verdict.status === 'pass' && this.#isRetry(verdict, result)
      ? { ...verdict, status: 'flaky' }
      : verdict;
  }

  /** The worst verdict stands, unless the same test has passed on a retry. */
  add(verdict: Verdict, result: CheckResult): void {
    const before = this.#rows.get(verdict.id);
    const hasRecovered = !isFailure(verdict) && this.#isRetry(verdict, result);
    if (!before || hasRecovered || severityOf(verdict) >= severityOf(before.verdict))
      this.#rows.set(verdict.id, { verdict, result });
    this.#spread = undefined;
  }

  #isRetry({ id }: Verdict, { check }: CheckResult): boolean {
    const before = this.#rows.get(id);
    return before?.result.check.test === check.test && isFailure(before.verdict);
  }

  /** On how many routes a cause has been seen so far. */
  spreadOf(cause: string | undefined): number {
    this.#spread ??= new Map(
      groupChanges(this.rows.map(({ verdict }) => verdict)).map(({ key, routes }) => [key, routes.length]),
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
