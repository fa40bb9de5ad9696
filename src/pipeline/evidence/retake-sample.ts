import type { Change } from '../../model/results.js';

/** A cause is confirmed once this many retakes have shown it again, pixel for pixel. */
const ENOUGH = 3;

/** Ends a picture's part in the sample. It gets nothing if the picture ended in an error. */
export type Report = (
  takes?: { kind: 'matches' | 'differs' | 'flaky' | 'unstable' | 'new'; isRepeated?: boolean },
  changes?: Change[],
) => void;

/**
 * The retakes of one batch, as a sample of its failures. A picture that differs only by confirmed causes needs no
 * retake of its own. The run has failed by then, so no run's outcome rests on this.
 */
export class RetakeSample {
  readonly #repeats = new Map<string | undefined, number>();
  readonly #underWay = new Set<Promise<void>>();
  #entered = 0;
  #passed = 0;
  #hasMetChance = false;

  /** Whether the next picture that differs may be spared its retake, so that its first take should hold everything. */
  get isOpen(): boolean {
    return !this.#hasMetChance && this.#entered >= ENOUGH + 2 * this.#passed;
  }

  /** For a picture that differs, and is taken again. */
  enter(): Report {
    let end = (): void => undefined;
    const ending = new Promise<void>((resolve) => (end = resolve));
    this.#underWay.add(ending);
    this.#entered++;
    return (takes, changes = []) => {
      if (takes?.kind === 'matches') this.#passed++;
      if (takes?.kind === 'flaky' || takes?.kind === 'unstable') this.#hasMetChance = true;
      if (takes?.kind === 'differs' && takes.isRepeated)
        for (const cause of new Set(changes.flatMap(({ cause }) => cause ?? [])))
          this.#repeats.set(cause, (this.#repeats.get(cause) ?? 0) + 1);
      this.#underWay.delete(ending);
      end();
    };
  }

  /** Whether all these changes are confirmed. It waits for the retakes that may yet confirm them. */
  async covers(changes: Change[]): Promise<boolean> {
    if (changes.length === 0 || changes.some(({ cause }) => !cause)) return false;
    const isCovered = (): boolean => changes.every(({ cause }) => (this.#repeats.get(cause) ?? 0) >= ENOUGH);
    for (const ending of [...this.#underWay]) if (!isCovered()) await ending;
    return isCovered() && !this.#hasMetChance;
  }
}
