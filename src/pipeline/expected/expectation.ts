// Where the expected picture comes from. The rest of the pipeline knows a source only by these interfaces.
import type { StoredScreenshot } from '../../baselines/format.js';
import type { Renderer } from '../../capture/browsers/fingerprint.js';
import type { Results } from '../../report/results.js';
import type { Check, Unclaimed } from '../plan/checks.js';

export interface ExpectedPicture extends StoredScreenshot {
  /** Equal for equal pictures. */
  hash: string;
}

/** Something that a run says once, whichever check met it. */
export interface Notice {
  topic: string;
  message: string;
}

/** One check's place in the source. There may be no picture in it yet. */
export interface Expectation {
  /** Names it in messages and results. */
  name: string;
  /** It is kept under a name that has a secret in it. `accept` moves it to `name`. */
  isMisnamed?: boolean;
  /** The hash that `read` gives, if that is cheap to know. Without it, no pass is reused. */
  hash(): Promise<string | undefined>;
  /** Gives nothing only if there is no picture. One that cannot be used is an error. */
  read(): Promise<ExpectedPicture | undefined>;
  /** The picture with its metadata, at once, for the getters that plugins see. `read` or `hash` has found it. */
  bytes(): Buffer;
  /** Makes a picture the expected one from now on. A base has no such way. */
  accept?(bytes: Buffer): Promise<void>;
  /** For a picture that is missing or differs: why the site may not be the cause. */
  doubt(expected: ExpectedPicture | undefined, renderer?: Renderer): Promise<Notice | undefined>;
}

/** What a test runner knows about how much of the project a run covered. */
export interface Coverage {
  /** No filter, shard or interruption kept a test from running. */
  isWhole: boolean;
  /** For each spec file that ran: whether all its tests ran and passed. */
  specs: Map<string, boolean>;
}

export interface ExpectedPictures {
  find(check: Check): Promise<Expectation>;
  /** The pictures that route tests made, and that none of these checks asks for. */
  unclaimed(checks: Check[]): Promise<Unclaimed[]>;
  remove(file: string): Promise<void>;
  /** What the source holds that a whole run, which used the checks with these ids, has no use for. */
  obsolete(used: Set<string>, coverage: Coverage): Promise<Results['obsolete']>;
}
