import type { Attempt } from '../capture/attempt/capture-route.js';
import type { StepError } from '../capture/attempt/enter-state.js';
import type { Dependency } from '../capture/network/recording.js';
import type { EarlierPass } from '../reuse/reuse-cache.js';
import type { PageComparison } from './comparers/comparer.js';
import type { Lookup } from './reference.js';

/** What the attempts of one check agree on. `attempt` is the one that stands for all. */
export type Agreement =
  | {
      kind: 'same' | 'within-threshold' | 'different';
      attempt: Attempt;
      comparison: PageComparison;
      /** The retry gave the same bytes as the first attempt. */
      isRepeated?: boolean;
    }
  /** The first attempt, `odd`, differed from the reference, and the retry did not. */
  | {
      kind: 'flaky';
      attempt: Attempt;
      comparison: PageComparison;
      odd: { attempt: Attempt; comparison?: PageComparison };
    }
  /** The attempts differ from each other. `comparison` is with the PNG `earlier`, and not with the reference. */
  | { kind: 'unstable'; attempt: Attempt; earlier: Buffer; comparison: PageComparison }
  | { kind: 'no-reference'; attempt: Attempt; comparison?: undefined };

/** The outcome of a check whose page was captured. */
export type Captured = Agreement & { lookup: Lookup };

/** How a check has ended, before anything is saved or put into words. */
export type Outcome =
  | Captured
  | { kind: 'reused'; pass: EarlierPass }
  /** Neither the page nor the reference has the state. `dependencies` are what the page loaded. */
  | { kind: 'state-absent'; dependencies?: Dependency[] }
  | { kind: 'state-lost'; error: StepError }
  | { kind: 'route-removed' }
  | { kind: 'error'; error: unknown };

/** A first attempt that differs from the reference, and has not been retried yet. */
export interface Unconfirmed {
  kind: 'unconfirmed';
  /** The outcome if the difference is real. Missing if the attempt is not fit to stand without a retry. */
  presumed?: Captured;
  retry(): Promise<Outcome>;
}

export function isCaptured(outcome: Outcome): outcome is Captured {
  return 'attempt' in outcome;
}
