// All that `examine` knows about where a reference comes from. src/references/ has the two sources.
import type { PageMetadata, StoredScreenshot } from '../baselines/format.js';
import type { Attempt, AttemptOptions } from '../capture/attempt/capture-route.js';
import type { StepError } from '../capture/attempt/enter-state.js';
import type { ElementSnapshot } from '../capture/page/protocol.js';
import type { OffScreenContent } from '../model/off-screen.js';
import type { EarlierPass } from '../reuse/reuse-cache.js';
import type { Capturer } from './check.js';

/** What an attempt is compared with: a baseline, or a screenshot of the base. */
export interface Reference {
  png: Buffer;
  offScreen?: OffScreenContent;
  metadata?: PageMetadata;
  /** The page's elements. They are parsed on demand, since only a difference needs them. */
  snapshot(): ElementSnapshot | undefined;
  /** For a baseline: the hash of its file. */
  hash?: string;
}

export function storedReference(stored: StoredScreenshot & { hash?: string }): Reference {
  const { png, metadata, snapshot, hash } = stored;
  return { png, metadata, snapshot, hash, offScreen: stored.offScreen() };
}

/** A source's answer to "what is the reference of this check?". */
export interface Lookup {
  /** Missing if the source has none. */
  reference?: Reference;
  /** The site's first attempt, if the source had to look at the site. */
  first?: Attempt;
  /** What the site's attempts need in order to be comparable with the reference. */
  captureOptions?: Pick<AttemptOptions, 'maskSizes' | 'holdsMedia' | 'withDom'>;
  /** For the check's result, such as why there is no reference. */
  warning?: string;
  /** Set if the reference is a single attempt, which may be off by chance. */
  provisional?: {
    /** Nothing hints at chance, and the reference has all that is needed to explain a difference. */
    isPlain: boolean;
    /** Makes further attempts until the reference is sure. */
    confirm(): Promise<Lookup>;
  };
}

/** One check's place in a source of references. The place may be empty. */
export interface ReferenceSlot {
  /** Whether the reference is still the one that an earlier pass was compared with. Without this, nothing is cached. */
  confirms?(pass: EarlierPass): Promise<boolean>;
  /** A baseline is read from its file. A base first looks at the site, with `captureSite`. */
  find(captureSite: Capturer): Promise<Lookup>;
  /** Whether the reference has the state that the site's page lacks, as `error` tells. */
  hasState(error: StepError): Promise<boolean>;
  /** Whether the check's screenshot may be saved in place of `reference`. It must then be shown to hold still. */
  mayBeSaved(reference: Reference | undefined): boolean;
  /** The screenshot is to be saved even if it matches. */
  mustBeSaved?: boolean;
}
