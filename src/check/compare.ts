// Runs the comparers. To compare a new thing, add its file to comparers/ and to `COMPARERS`.
import type { PageMetadata } from '../baselines/format.js';
import type { Attempt } from '../capture/attempt/capture-route.js';
import type { RunWarning } from '../messages/run-warning.js';
import { redactedJson } from '../messages/secrets.js';
import type { CompareContext, Comparer, PageComparison } from './comparers/comparer.js';
import { errors } from './comparers/errors.js';
import { findings } from './comparers/findings.js';
import { pixels } from './comparers/pixels.js';
import { redirect } from './comparers/redirect.js';
import { scrolledContent } from './comparers/scrolled-content.js';
import type { Reference } from './reference.js';

const COMPARERS: Comparer[] = [redirect, pixels, scrolledContent, errors, findings];

/** How a page looked in one attempt. */
export type Look = Pick<Attempt, 'png' | 'offScreen' | 'snapshot' | 'redirectsTo'>;

export function compareWithReference(
  reference: Reference,
  attempt: Attempt,
  context: CompareContext,
): Promise<PageComparison> {
  return compareBy(COMPARERS, reference, attempt, context);
}

/** Whether a page looks the same in two attempts. An error that comes and goes does not make a page unstable. */
export function compareAttempts(
  { png, offScreen, snapshot, redirectsTo }: Look,
  attempt: Attempt,
  context: CompareContext,
): Promise<PageComparison> {
  const earlier = { png, offScreen, metadata: withoutSecrets({ redirectsTo }), snapshot: () => snapshot };
  const ofLook = COMPARERS.filter(({ mustBeSteady }) => mustBeSteady);
  return compareBy(ofLook, earlier, attempt, context);
}

async function compareBy(
  comparers: Comparer[],
  reference: Reference,
  attempt: Attempt,
  context: CompareContext,
): Promise<PageComparison> {
  const total: PageComparison = {
    fails: false,
    share: 0,
    regions: [],
    scrollPairs: [],
    changes: [],
    errors: [],
    warnings: [],
  };
  for (const comparer of comparers) {
    const found = await comparer.compare(reference, attempt, context, total);
    total.share = Math.min(total.share + (found.share ?? 0), 1);
    total.fails ||= found.fails === true || total.share > context.threshold;
    total.diff ??= found.diff;
    total.allRegions ??= found.allRegions;
    total.regions.push(...(found.regions ?? []));
    total.scrollPairs.push(...(found.scrollPairs ?? []));
    total.changes.push(...(found.changes ?? []));
    total.errors.push(...(found.errors ?? []));
    total.warnings.push(...(found.warnings ?? []));
    if (found.isFinal) break;
  }
  return total;
}

/** Whether no comparer has found any difference, not even one that is tolerated. */
export function isIdentical({ fails, share, warnings }: PageComparison): boolean {
  return !fails && share === 0 && warnings.length === 0;
}

/** Whether a baseline that matches should be saved anew all the same, for what it holds beside its pixels. */
export function isOutdated(reference: Reference, attempt: Attempt): boolean {
  return COMPARERS.some((comparer) => comparer.isOutdated?.(reference, attempt));
}

/** What cannot be checked because a baseline is too old to hold it. */
export function gapsOf(reference: Reference, attempt: Attempt): RunWarning[] {
  return COMPARERS.flatMap((comparer) => comparer.gap?.(reference, attempt) ?? []);
}

/** What the comparers need of an attempt, beside its pixels, once it is a reference. */
export function metadataOf(attempt: Attempt): PageMetadata {
  const metadata: PageMetadata = { maskSizes: attempt.maskSizes.length > 0 ? attempt.maskSizes : undefined };
  for (const comparer of COMPARERS) Object.assign(metadata, comparer.store?.(attempt));
  if (metadata.errors ?? metadata.findings) metadata.hasWholeLists = true;
  return metadata;
}

/** An attempt as a reference. Like a baseline, it has the secrets taken out. */
export function referenceOf(attempt: Attempt): Reference {
  const { png, offScreen, snapshot } = attempt;
  return {
    png,
    offScreen,
    metadata: withoutSecrets(metadataOf(attempt)),
    snapshot: () => snapshot && withoutSecrets(snapshot),
  };
}

function withoutSecrets<Value>(value: Value): Value {
  return JSON.parse(redactedJson(value)) as Value;
}
