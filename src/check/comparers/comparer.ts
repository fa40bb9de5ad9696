import type { PageMetadata } from '../../baselines/format.js';
import type { Attempt } from '../../capture/attempt/capture-route.js';
import type { CompareOptions, Comparison } from '../../compare/compare-bitmaps.js';
import type { ScrollPair } from '../../compare/off-screen/compare-off-screen.js';
import type { RunWarning } from '../../messages/run-warning.js';
import type { Rect } from '../../model/rect.js';
import type { Change, FailOn } from '../../model/results.js';
import type { Mask } from '../../model/route.js';
import type { Reference } from '../reference.js';

/** Compares one thing about a page, such as its pixels or its errors. */
export interface Comparer {
  /** `soFar` is what the comparers before this one have found. */
  compare(
    reference: Reference,
    attempt: Attempt,
    context: CompareContext,
    soFar: Readonly<PageComparison>,
  ): Differences | Promise<Differences>;
  /** Two attempts must agree in this thing, or the page is unstable. */
  mustBeSteady?: boolean;
  /** What a reference must keep of an attempt for `compare`. */
  store?(attempt: Attempt): PageMetadata;
  /** Whether `-u` should save a baseline anew for this thing, though nothing fails. */
  isOutdated?(reference: Reference, attempt: Attempt): boolean;
  /** The warning for a baseline that is too old to hold this thing. */
  gap?(reference: Reference, attempt: Attempt): RunWarning | undefined;
}

export interface CompareContext {
  threshold: number;
  masks: Mask[];
  failOn: FailOn[];
  compareImages(
    expected: Buffer,
    actual: Buffer,
    options?: Pick<CompareOptions, 'ignore' | 'offset'>,
  ): Promise<Comparison>;
}

/** How an attempt differs from a reference, by all comparers together. */
export interface PageComparison {
  /** The difference is more than the check allows. */
  fails: boolean;
  /** The changed pixels of the screenshot and of its scroll screenshots, as a share of the screenshot: 0 to 1. */
  share: number;
  /** Where the screenshot's own pixels differ. */
  allRegions?: Rect[];
  /** The largest of `allRegions`, which are explained and shown. */
  regions: Rect[];
  diff?: Buffer;
  /** The scroll screenshots that differ. */
  scrollPairs: (ScrollPair & { diff?: Buffer })[];
  /** What has changed apart from the screenshot's own pixels, such as text that a visitor scrolls to. */
  changes: Change[];
  /** What fails the check apart from how the page looks, such as another redirect. */
  errors: string[];
  /** Changes that no visitor meets, such as in text that is hidden. */
  warnings: string[];
}

/** One comparer's part of a `PageComparison`. The shares are added up, and then held against the threshold. */
export interface Differences extends Partial<PageComparison> {
  /** The comparers after this one have nothing to compare. */
  isFinal?: boolean;
}
