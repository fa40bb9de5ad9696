import type { Check } from '../../check/check.js';
import type { Visibility } from '../../model/off-screen.js';
import type { Rect } from '../../model/rect.js';
import type { Change, DiffResult, DiffStatus, Finding } from '../../model/results.js';
import type { ChangeStatus, SourceSlot } from '../../references/source.js';
import type { Images, StoredScrollPair } from '../../report/results.js';

/** All that is known of a check before its verdict. Its images wait on disk, so a large batch takes little memory. */
export interface CheckResult extends Readonly<OutcomeFiles>, Readonly<OutcomeWords>, Readonly<PageReport> {
  readonly check: Check;
  /** Starts the names of the check's files in the output folder. */
  readonly stem: string;
  /** Missing if the check ended before its reference was looked for. */
  readonly slot?: SourceSlot;
  /** Reads the reference with its metadata. Missing if there is none, or if nothing is going to need it. */
  readonly readReference?: () => Buffer;
  readonly baselineHash?: string;
  /** For a change from a base. */
  readonly change?: ChangeStatus;
  /** What the plugins made of the result in `afterCompare`. */
  readonly fromPlugins?: DiffResult;
  readonly timestamp: number;
  readonly duration: number;
}

/** What was saved of an outcome, for the report. */
export interface OutcomeFiles {
  images: Images;
  /** For a flaky check: the attempt that differed, so that the report can show what came and went. */
  oddImages?: Images;
  scrollPairs?: StoredScrollPair[];
  regions?: Rect[];
  /** The hash of `images.current`, if that is fit to become the reference. */
  candidateHash?: string;
}

/** An outcome as the user is told it. */
export interface OutcomeWords {
  status: DiffStatus;
  /** The changed pixels: 0 to 1. */
  share: number;
  error?: string;
  /** Why the check has no verdict. */
  skipped?: string;
  reused?: boolean;
  changes?: Change[];
  /** Warnings about how the page differs from its reference. A new baseline ends those. */
  differenceWarnings?: string[];
  /** Warnings to give only if the screenshot becomes the baseline. */
  baselineWarnings?: string[];
  redirectsTo?: string;
  /** The status is not `regression`, and `-u` is to replace the reference all the same. */
  isOutdated?: boolean;
  /** The check is of a state that its page does not have. A baseline of that state is to be removed. */
  isStateAbsent?: boolean;
}

/** What the page did while it was captured. */
export interface PageReport {
  warnings: string[];
  consoleErrors: string[];
  htmlFile?: string;
  visibility?: Visibility;
  /** From `inspectPage`. */
  findings?: Finding[];
}
