/** A larger script or stylesheet takes longer to parse than its pages take to capture. */
export const MAX_PARSED_BYTES = 2 * 2 ** 20;
const MAX_HELD_BYTES = 48 * 2 ** 20;
const FIRST_MS = 2000;
/** About half of what the quickest capture takes. */
const PAGE_MS = 50;

/** What one batch may spend on comparing changed files. Past it, its methods throw, and the page is captured. */
export class Budget {
  #milliseconds = FIRST_MS;
  #bytes = MAX_HELD_BYTES;

  /** Each page that might be spared a capture earns more time. */
  addPage(): void {
    this.#milliseconds += PAGE_MS;
  }

  /** For a file that stays in memory until the batch ends. */
  hold(bytes: number): void {
    if (bytes > this.#bytes) throw new Error('The files of this batch are too large to compare.');
    this.#bytes -= bytes;
  }

  /** Work that has begun is finished, so each piece must be small. */
  spend<Value>(work: () => Value): Value {
    if (this.#milliseconds <= 0) throw new Error('The time for comparing files is used up.');
    const start = performance.now();
    try {
      return work();
    } finally {
      this.#milliseconds -= performance.now() - start;
    }
  }
}
