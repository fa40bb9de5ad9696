// The interface of the two sources of references: the baselines, and a base.
import type { Renderer } from '../capture/browsers/fingerprint.js';
import type { BaselineKey } from '../baselines/names.js';
import type { RouteLoad } from '../capture/attempt/capture-route.js';
import type { Capture } from '../capture/capture.js';
import type { Check } from '../check/check.js';
import type { CompareContext } from '../check/comparers/comparer.js';
import type { Examination } from '../check/examine.js';
import type { Outcome } from '../check/outcome.js';
import type { Reference, ReferenceSlot } from '../check/reference.js';
import type { ImageWorkers } from '../compare/image-workers.js';
import type { ResolvedConfig } from '../config/types.js';
import type { RunWarning } from '../messages/run-warning.js';
import type { Route } from '../model/route.js';
import type { Control } from '../model/states.js';
import type { Screen } from '../model/viewport.js';
import type { Results, Verdict } from '../report/results.js';
import type { Freshness } from '../reuse/freshness.js';

export type Candidate = NonNullable<Verdict['candidate']>;

/** Nothing else writes a baseline or an acceptance, whether for `-u`, `approve` or `prune`. */
export interface ReferenceWriter {
  /** Makes a verdict's `candidate` the expected look. `screenshot` gives the candidate's PNG with its metadata. */
  accept(verdict: Verdict, screenshot: () => Promise<Buffer>): Promise<void>;
}

export interface ReferenceSource {
  /** Such as `main (1a2b3c4)`. The baselines have none. */
  readonly label?: string;
  /** For a source that is a running site, whose pages can be read while the checks are planned. */
  readonly liveSite?: LiveSite & { controlsOf(route: Route, screen: Screen): Promise<Control[]> };
  /** The routes that the source has, with their widths and states where it knows those. `checks` may be left out. */
  inventory(checks: Check[]): Promise<InventoryItem[]>;
  /** Whether a route of the inventory really has a page, and is not just a broken link. */
  hasPage(path: string): Promise<boolean>;
  slotFor(check: Check, context: SlotContext): Promise<SourceSlot>;
  /** The files that a whole run, which used the checks with these ids, has no use for. */
  obsolete(used: Set<string>, extent: RunExtent): Promise<Results['obsolete']>;
  /** Removes a file that `inventory`, `obsolete` or `SourceSlot.baseline` has named. */
  remove(file: string): Promise<void>;
  /** Against a ref: how the working tree differs from the base. An acceptance stores that. */
  edits?(): Promise<Results['edits']>;
  /** Removes the temporary files that a killed run has left. No other run may be writing. */
  sweep(): Promise<void>;
  /** Writes what the run has accepted, if that is not written at once. */
  flush(): Promise<void>;
  close(): Promise<void>;
}

export interface LiveSite {
  capture: Capture;
  config: ResolvedConfig;
  routes: Route[];
}

export interface InventoryItem {
  path: string;
  /** The route source that found the route, if that is known. */
  via?: string;
  viewport?: string;
  state?: BaselineKey['state'];
  baseline?: { file: string; hash: string };
}

/** What the stages after `examine` need of a check's slot. A slot holds no image, so it may be kept for a whole run. */
export interface SourceSlot extends ReferenceSlot {
  /** Names the reference in messages: a baseline's path, or the base's label. */
  name: string;
  /** The label of the base that the check is compared with. */
  against?: string;
  /** The reference's file, if it has one. */
  baseline?(): Promise<BaselineFile | undefined>;
  /** For a reference that is missing or differs: why the site may not be the cause. */
  warningFor?(reference: Reference | undefined, renderer?: Renderer): Promise<RunWarning | undefined>;
  /** Whether the change that an outcome shows has been accepted. Gives nothing if no acceptance can cover it. */
  acceptanceOf?(outcome: Outcome, examination?: Examination): Promise<ChangeStatus | undefined>;
  /** What `writer.accept` needs, for a screenshot with this hash or for this change. */
  candidateFor(found: { hash?: string; change?: ChangeStatus; baselineHash?: string }): Candidate | undefined;
  writer: ReferenceWriter;
}

export interface BaselineFile {
  file: string;
  hash: string;
  /** Reads at once, for the getters that plugins see. */
  read(): Buffer;
}

export interface ChangeStatus {
  fingerprint: string;
  isAccepted: boolean;
  /** For a change that has an acceptance, and is not accepted. */
  whyNot?: string;
  /** For an acceptance that could not be checked in full. */
  warning?: string;
}

/** The site's side of one check. */
export interface SlotContext {
  site: SiteUnderTest;
  /** How the site's page is loaded. Missing unless the check is of a route. */
  load?: RouteLoad;
  /** Stands for the batch, whose checks share tabs. `freshness` asks the site. */
  batch: { freshness: Freshness };
  compareContext: CompareContext;
  /** The run replaces references that differ, as under `-u`. */
  isUpdating: boolean;
  /** A plugin is going to look at the page or its screenshots. */
  isWatchedByPlugins: boolean;
  /** See `Examination.expectsDifference`. */
  expectsDifference: boolean;
}

export interface SiteUnderTest extends LiveSite {
  readonly isOver: boolean;
  readonly images: ImageWorkers;
  routeFor(path: string): Route;
  warn(warning: RunWarning): void;
}

/** What a test runner knows about how much of the project a run took in. */
export interface RunExtent {
  /** No filter, shard or interruption kept a test from running. */
  isWhole: boolean;
  /** For each spec file that ran: whether all its tests ran and passed. */
  specs: Map<string, boolean>;
}
