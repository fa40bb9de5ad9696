import type { Rect } from '../config/types.js';
import type { Change, DiffStatus } from '../extension/results.js';
import type { Images } from '../report/results.js';
import type { Case } from './cases.js';
import type { Shooter } from './retake.js';

export type UpdateMode = 'new' | 'all' | 'none';

/** A case, with who asks for it. */
export interface Check extends Case {
  /** Tells a retry of one test from another test that uses the same baseline. */
  test: string;
  /** The spec file, unless it is a route test. */
  spec?: string;
  /** Under `.not`, nothing is recorded or written. */
  negated?: boolean;
  /** For a page or an image of a spec's own. Routes are loaded by us. */
  shoot?: Shooter;
}

/** A check on its way to a verdict. Its images wait on disk, so a large batch takes little memory. */
export interface Shot {
  check: Check;
  status: DiffStatus;
  /** 0 to 1. */
  share: number;
  error?: string;
  skipped?: string;
  reused: boolean;
  /** With its platform's folder. */
  baselineFile?: string;
  baselineHash?: string;
  /** Starts the names of its files in the output folder. */
  stem: string;
  images: Images;
  /** For a flaky one: the take that differed, so that the report can show what came and went. */
  oddImages?: Images;
  /** Set if the current image is fit to become the baseline. */
  candidateHash?: string;
  regions?: Rect[];
  changes?: Change[];
  warnings: string[];
  consoleErrors: string[];
  htmlFile?: string;
  timestamp: number;
  duration: number;
}
