import type { Rect } from '../../model/rect.js';
import type { Change, DiffResult, DiffStatus, Finding } from '../../model/results.js';
import type { Visibility } from '../../model/off-screen.js';
import type { Images, StoredScrollPair } from '../../report/results.js';
import type { Freshness } from '../../reuse/freshness.js';
import type { Expectation } from '../expected/expectation.js';
import type { Check } from '../plan/checks.js';
import type { RetakeSample } from './retake-sample.js';

/** What the checks of one batch share. */
export interface Batch {
  site: Freshness;
  base?: Freshness;
  sample: RetakeSample;
}

/** How a check's picture stands to the expected one. */
export interface Standing {
  status: DiffStatus;
  /** 0 to 1. */
  share: number;
  error?: string;
  images: Images;
  /** For a flaky one: the take that differed, so that the report can show what came and went. */
  oddImages?: Images;
  /** Set if the current image is fit to become the expected one. */
  candidateHash?: string;
  regions?: Rect[];
  changes?: Change[];
  views?: StoredScrollPair[];
  /** Warnings about how it differs, which a new baseline ends. */
  remarks?: string[];
  redirectsTo?: string;
  /** It does not fail, and `-u` replaces the baseline all the same, for what is not in its pixels. */
  isOutdated?: boolean;
}

/** What the page did while it was taken. */
export interface PageNotes {
  warnings: string[];
  consoleErrors: string[];
  htmlFile?: string;
  sight?: Visibility;
  /** From `inspectPage`. */
  findings?: Finding[];
  /** To be said if the picture becomes the baseline. */
  doubts?: string[];
}

/** All that is known of a check before its verdict. Its images wait on disk, so a large batch takes little memory. */
export interface Evidence extends Readonly<Standing>, Readonly<PageNotes> {
  readonly check: Check;
  /** Starts the names of its files in the output folder. */
  readonly stem: string;
  readonly skipped?: string;
  readonly reused: boolean;
  readonly expectation?: Expectation;
  readonly expectedHash?: string;
  /** It was compared with the base, and not with a baseline. */
  readonly isAgainstBase?: boolean;
  /** Tells its change from the base from any other. */
  readonly mark?: string;
  /** What the plugins made of it in `afterCompare`. */
  readonly said?: DiffResult;
  readonly timestamp: number;
  readonly duration: number;
}
