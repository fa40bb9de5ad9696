// The shape of results.json, and what follows from it alone. The report's front end uses this too.
import type { PluginTimes } from '../extension/plugin-call.js';
import type { Rect } from '../model/rect.js';
import type {
  Change,
  ChangeGroup,
  Crop,
  DiffStatus,
  FailOn,
  Finding,
  RunSummary,
  RunTiming,
  Source,
  Trend,
} from '../model/results.js';
import type { Visibility, Unseen } from '../model/off-screen.js';
import type { BrowserName } from '../model/viewport.js';

export const RESULTS_VERSION = 1;

/** Paths below the output folder. */
export interface Images {
  baseline?: string;
  current?: string;
  diff?: string;
}

export interface StoredFinding extends Omit<Finding, 'images'> {
  images?: Images;
}

export interface StoredChange extends Change {
  /** Set in the one screenshot from which its cause's crop was cut. */
  crop?: Crop;
}

/** A scroll screenshot that differs from the reference's, with both images. */
export interface StoredScrollPair {
  title: string;
  images: Images;
}

/** What became of one check. */
export interface Verdict {
  /** The baseline's path below its platform's folder. */
  id: string;
  route: { path: string; label?: string; discoveredVia?: string };
  name?: string;
  state?: string;
  viewport: number;
  browser: BrowserName;
  /** Such as `375px dark chromium`. */
  title: string;
  status: DiffStatus;
  diffPercentage: number;
  reused: boolean;
  /** The base that it was compared with, if not a baseline. */
  against?: string;
  error?: string;
  warnings?: string[];
  changes?: StoredChange[];
  regions?: Rect[];
  views?: StoredScrollPair[];
  /** Missing in the results of Routeproof 1.0. */
  unseen?: Unseen[];
  /** How many characters of the page's text the screenshot shows. */
  text?: Visibility['text'];
  findings?: StoredFinding[];
  images?: Images;
  /** Set while the current image could be approved. */
  candidate?: {
    /** The baseline that it would become, with its platform's folder. */
    file: string;
    hash: string;
    /** The hash of the baseline that it was compared with, or null if there was none. */
    replaces: string | null;
    /** Against a base, no file is replaced: this change fingerprint is stored. */
    mark?: string;
    /** Why an earlier acceptance of this check no longer holds. */
    whyNot?: string;
  };
  approved?: boolean;
  /** Set if its status is a warning that `failOn` makes a failure. */
  failsOn?: FailOn;
  /** For a page that only redirects: the route that it leads to. */
  redirectsTo?: string;
}

export interface Results {
  version: typeof RESULTS_VERSION;
  startedAt: string;
  summary: RunSummary & { reused: number };
  timing: RunTiming & { plugins: PluginTimes };
  diffs: Verdict[];
  groups: ChangeGroup[];
  skipped: { path: string; title: string; reason: string }[];
  /** Errors of the run as a whole, such as a hook that threw. */
  errors: string[];
  notices: string[];
  trends: Trend[];
  /** Baselines that nothing used. Missing if the run was not complete, and so cannot tell. */
  obsolete?: { file: string; hash: string }[];
  /** The baselines of routes that are no longer discovered. */
  vanished?: { file: string; hash: string }[];
  /** `plan` is equal in shards that discovered the same routes, and `missing` counts route tests that did not run. */
  shard?: { index: number; count: number; plan: string; missing: number };
  /** Set if the references came from a base, such as "main (1a2b3c4)". "accept" is the command that accepts changes. */
  against?: { label: string; accept?: string };
  /** Against a ref, if there is a change to accept: the edited files, as an acceptance stores them. */
  edits?: Record<string, string>;
}

/** What became of a request to approve. */
export interface Approval {
  /** With the approved verdicts marked. */
  results: Results;
  approved: string[];
  refused: string[];
  /** The file that holds the changes which were accepted against a base. */
  file?: string;
}

export function isFailure({
  status,
  error,
  failsOn,
}: Pick<Verdict, 'status' | 'error' | 'failsOn'>): boolean {
  return (
    status === 'regression' ||
    status === 'error' ||
    (status === 'new' && error !== undefined) ||
    failsOn !== undefined
  );
}

/** The findings of a screenshot that has been accepted, with those that were new no longer so. */
export function asKnown(findings: Verdict['findings']): Verdict['findings'] {
  return findings?.map((one) =>
    one.key !== undefined && one.level === 'error' ? { ...one, level: 'info' } : one,
  );
}

/** A finding from `afterCompare` is not about the reference, so approving does not settle it. */
export function asApproved(verdict: Verdict): Verdict {
  const findings = asKnown(verdict.findings);
  const stillFails = findings?.some(({ level }) => level === 'error');
  return {
    ...verdict,
    approved: true,
    findings,
    failsOn: undefined,
    candidate: undefined,
    status: stillFails ? 'error' : 'new',
    error: stillFails ? verdict.error : undefined,
  };
}

/** Higher is more in need of a look. */
export function severityOf(verdict: Verdict): number {
  return (
    ['pass', 'new', 'changed', 'flaky', 'error', 'regression'].indexOf(verdict.status) +
    (isFailure(verdict) ? 10 : 0)
  );
}

export function subjectOf({ name, route }: Pick<Verdict, 'name' | 'route'>): string {
  return name ?? route.path;
}

/** The images of a verdict's screenshot, findings and scroll screenshots. */
export function imageSetsOf({ images, findings = [], views = [] }: Verdict): Images[] {
  return [{ images }, ...findings, ...views].flatMap((holder) => holder.images ?? []);
}

export function cropsOf({ changes = [] }: Verdict): Crop[] {
  return changes.flatMap(({ crop }) => crop ?? []);
}

function summarize(verdicts: Verdict[]): Results['summary'] {
  const having = (...statuses: DiffStatus[]): number =>
    verdicts.filter(({ status }) => statuses.includes(status)).length;
  return {
    total: verdicts.length,
    passed: having('pass'),
    regressions: having('regression'),
    warnings: having('changed', 'flaky'),
    newPages: having('new'),
    errors: having('error'),
    reused: verdicts.filter(({ reused }) => reused).length,
  };
}

/** Equal for the same cause on different pages, where one rule may first meet different elements. */
export function causeKey({ kind, element, property, from, to, cause }: Change): string | undefined {
  if (cause) return cause;
  return kind === 'region'
    ? undefined
    : JSON.stringify([kind, property, from, to, kind === 'style' || kind === 'text' || element]);
}

/** The causes of the differences that are still open, the most widespread first. */
export function groupChanges(verdicts: Verdict[]): (ChangeGroup & { key: string })[] {
  return groupsAmong(verdicts, ({ status }) => status === 'regression' || status === 'changed');
}

/** The causes of the differences that were accepted. */
export function groupAccepted(verdicts: Verdict[]): (ChangeGroup & { key: string })[] {
  return groupsAmong(verdicts, ({ approved }) => approved === true);
}

function groupsAmong(
  verdicts: Verdict[],
  counts: (verdict: Verdict) => boolean,
): (ChangeGroup & { key: string })[] {
  // A crop still shows its cause when the screenshot that it was cut from has been approved.
  const cropped = [...verdicts.filter(counts), ...verdicts]
    .flatMap(({ changes = [] }) => changes)
    .filter(({ crop }) => crop);
  const crops = new Map(cropped.toReversed().map((change) => [causeKey(change), change.crop]));
  const groups = new Map<
    string,
    { description: string; source?: Source; routes: Set<string>; ids: Set<string> }
  >();
  for (const verdict of verdicts.filter(counts)) {
    for (const change of verdict.changes ?? []) {
      const key = causeKey(change);
      if (!key) continue;
      const group = groups.get(key) ?? { description: change.description, routes: new Set(), ids: new Set() };
      groups.set(key, group);
      group.source ??= change.source;
      group.routes.add(subjectOf(verdict));
      group.ids.add(verdict.id);
    }
  }
  return [...groups]
    .map(([key, { description, source, routes, ids }]) => ({
      key,
      description,
      ...(source && { source }),
      routes: [...routes],
      ids: [...ids],
      ...(crops.has(key) && { crop: crops.get(key) }),
    }))
    .sort((a, b) => b.routes.length - a.routes.length);
}

/** Results with the parts that follow from their verdicts brought up to date. */
export function withTotals(results: Omit<Results, 'summary' | 'groups'>): Results {
  const diffs = results.diffs.toSorted((a, b) =>
    subjectOf(a) === subjectOf(b) ? a.viewport - b.viewport : subjectOf(a) < subjectOf(b) ? -1 : 1,
  );
  const groups = groupChanges(diffs).map(({ key: _, ...group }) => group);
  const { version, ...rest } = results;
  return Object.assign({ version, summary: summarize(diffs) }, rest, {
    summary: summarize(diffs),
    diffs,
    groups,
  });
}
