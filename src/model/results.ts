import type { Rect } from './rect.js';
import type { Route } from './route.js';
import type { BrowserName } from './viewport.js';

/**
 * `changed` is a difference within the threshold, and `flaky` a pass on the retry; both are warnings.
 * `new` had no baseline, or had it replaced by `-u`.
 */
export type DiffStatus = 'pass' | 'changed' | 'regression' | 'new' | 'error' | 'flaky';

interface ScreenshotIdentity {
  /** Tells the screenshots of a run apart. Keep it when you copy a result. */
  id?: string;
  route: Route;
  /** The width. */
  viewport: number;
  browser: BrowserName;
  /** Set when a spec named the screenshot. */
  name?: string;
  /** Set unless the page is at rest. */
  state?: string;
}

export interface ScreenshotResult extends ScreenshotIdentity {
  /** The PNG. It is read from disk on each use; assign to replace it. */
  buffer: Buffer;
  /** The page's HTML. */
  domSnapshot: string;
  consoleErrors: string[];
  timestamp: number;
  duration: number;
}

/** The line to edit. */
export interface Source {
  /** From the config's folder, or the path on the site if it is no file of the project. */
  file: string;
  /** From 1. */
  line: number;
  selector: string;
}

/** One cause of a difference, or, as `region`, a place where the cause is unknown. */
export interface Change {
  kind: 'style' | 'text' | 'image' | 'added' | 'removed' | 'resized' | 'region' | 'finding';
  /** The whole change in one line. */
  description: string;
  /** Such as `button.buy`. */
  element?: string;
  property?: string;
  from?: string;
  to?: string;
  /** Where it is in the current screenshot, in its pixels. */
  region: Rect;
  /** Equal for one cause, in whichever screenshot it shows. */
  cause?: string;
  /** For a style: the declaration that won, or the definition of the variable that changed. */
  source?: Source;
  /** For a style that utility classes brought about. */
  classes?: { added: string[]; removed: string[] };
}

/** What a plugin has to say about a screenshot. An `error` fails the test. */
export interface Finding {
  plugin: string;
  level: 'info' | 'warning' | 'error';
  message: string;
  /** Set for one from `inspectPage`. As an `error` it is new, and can be accepted like any change. */
  key?: string;
  element?: string;
  /** Where it is in the screenshot, in its pixels. */
  region?: Rect;
  /** PNGs for the report to lay over each other. */
  images?: { expected: Buffer; actual: Buffer; diff?: Buffer };
}

export interface DiffResult extends ScreenshotIdentity {
  status: DiffStatus;
  /** 0 to 100. */
  diffPercentage: number;
  diffImage?: Buffer;
  baselineImage?: Buffer;
  currentImage?: Buffer;
  error?: string;
  /** An earlier pass still stands, and the page was not loaded. */
  reused?: boolean;
  warnings?: string[];
  changes?: Change[];
  findings?: Finding[];
}

export interface RunSummary {
  total: number;
  passed: number;
  regressions: number;
  warnings: number;
  newPages: number;
  errors: number;
}

/** Milliseconds. */
export interface RunTiming {
  discovery: number;
  render: number;
  compare: number;
  ai: number;
  total: number;
}

/** The part of a page in which a cause shows, as it was and as it is. Both are PNGs, by their paths below the output folder. */
export interface Crop {
  before: string;
  after: string;
}

/** One cause, with every screenshot that shows it. */
export interface ChangeGroup {
  description: string;
  routes: string[];
  ids: string[];
  source?: Source;
  crop?: Crop;
}

/** A line chart in the report. A point with no value is a gap, such as an outage. */
export interface Trend {
  title: string;
  unit: string;
  points: { time: string; value: number | null; note?: string; bad?: boolean }[];
}

/** A kind of warning that can be made to fail a test. */
export type FailOn = 'flaky' | 'changed' | 'errors';
