import {
  decodeScreenshot,
  encodeScreenshot,
  type Metadata,
  type StoredScreenshot,
} from '../../baselines/format.js';
import type { Renderer } from '../../capture/browsers/fingerprint.js';
import type { Attempt } from '../../capture/attempt/capture-route.js';
import { excerpts } from '../../compare/explain/excerpts.js';
import { findingsDiffer, knownOf } from '../../compare/findings.js';
import { contentChanges } from '../../compare/off-screen/content-changes.js';
import { listSome } from '../../messages/wording.js';
import { describeRect } from '../../model/rect.js';
import type { Change } from '../../model/results.js';
import type { StoredScrollPair } from '../../report/results.js';
import { sha256 } from '../../system/hash.js';
import type { Expectation, ExpectedPicture } from '../expected/expectation.js';
import type { Lender } from '../explain/explainer.js';
import type { Check } from '../plan/checks.js';
import type { Run } from '../run/run.js';
import { describeView, type Compared, type TakeComparison } from './compare-take.js';
import type { Standing } from './evidence.js';
import { lacksSurvey, mishapsOnlyIn, type Takes } from './retake.js';

/** The two sides of a check, apart from the takes. */
export interface Pairing {
  check: Check;
  stem: string;
  expectation: Expectation;
  expected?: ExpectedPicture;
  renderer(): Promise<Renderer | undefined>;
  /** Lends the page as it was for a take. */
  lend?: (take: Attempt) => Lender;
}

const STATUSES = {
  matches: 'pass',
  flaky: 'flaky',
  differs: 'regression',
  new: 'new',
  unstable: 'error',
} as const;

/** Gives the status that a check's takes come to, and saves the images and the explanation that go with it. */
export async function standingOf(run: Run, pairing: Pairing, takes: Takes): Promise<Standing> {
  const { check, stem, expectation, expected } = pairing;
  const { take } = takes;
  const comparison = takes.kind === 'new' ? undefined : takes.comparison;
  const { share = 0, unseen = [], reached = [], faults = [], pixels } = comparison ?? {};
  const hasChanged = share > 0 || unseen.length > 0;
  const isRenewed =
    run.mode === 'all' &&
    expectation.accept !== undefined &&
    !check.negated &&
    (expectation.isMisnamed ||
      lacksSurvey(expected && comparedOf(expected), take) ||
      findingsDiffer(take.inspection, expected?.metadata?.findings));
  // Where a warning fails the test, `-u` must be able to end that.
  const isAccepted = share === 0 || run.config.failOn?.includes('changed');
  const standing: Standing = {
    status: takes.kind === 'matches' && hasChanged ? 'changed' : STATUSES[takes.kind],
    share,
    images: {},
    remarks: takes.kind === 'flaky' ? [...unseen, oddTakeWarning(takes)] : unseen,
    isOutdated: takes.kind === 'matches' && (hasChanged ? isAccepted : isRenewed),
    redirectsTo: take.redirectsTo,
    ...(takes.kind === 'flaky' && {
      regions: takes.odd.comparison?.pixels.regions,
      oddImages: run.files.saveImages(`${stem}-first-take`, {
        baseline: expected?.png,
        current: takes.odd.take.png,
        diff: takes.odd.comparison?.pixels.diff,
      }),
      views: saveViews(run, `${stem}-first-take`, takes.odd.comparison),
    }),
  };
  if (comparison && !comparison.fails && !hasChanged && !standing.isOutdated) return standing;

  const { regions, diff } = pixels ?? {};
  const shown = { ...standing, regions, views: saveViews(run, stem, comparison) };
  if (takes.kind === 'unstable') {
    const where = regions?.length
      ? `The moving region is ${listSome(regions.map(describeRect), 3)}`
      : (faults[0]?.replace(/\.$/, '') ??
        `What moves is out of the screenshot, where a visitor scrolls to it: ${reached[0]?.description}`);
    const current = await stamped(pairing, take);
    return {
      ...shown,
      images: run.files.saveImages(stem, { baseline: takes.earlier, current, diff }, 'earlier'),
      error: `The page is unstable: it does not hold still between screenshots. ${where}. Mask it with "ignore", or mock what feeds it.`,
    };
  }
  if (!standing.isOutdated) run.notify(await expectation.doubt(expected, await pairing.renderer()));
  const { current, changes } = await accountOf(run, pairing, take, comparison);
  return {
    ...shown,
    images: run.files.saveImages(stem, { baseline: expected?.png, current, diff }),
    candidateHash: sha256(current),
    changes,
    error: faults.join('\n') || undefined,
  };
}

interface Account {
  /** The take as it is stored. */
  current: Buffer;
  changes?: Change[];
}

const accounts = new WeakMap<TakeComparison, Account>();

/** Explains a comparison, once. */
export async function accountOf(
  run: Run,
  pairing: Pairing,
  take: Attempt,
  comparison?: TakeComparison,
): Promise<Account> {
  const known = comparison && accounts.get(comparison);
  if (known) return known;
  const { check, expectation, expected } = pairing;
  const current = await stamped(pairing, take);
  if (!comparison) return { current };
  const { pixels, reached, found } = comparison;
  const causes = pixels.regions.length
    ? await run.explainer.explain({
        subject: check.key.subject,
        screen: check.title,
        // What `-u` replaces needs no proof.
        lend: run.mode === 'all' && expectation.accept ? undefined : pairing.lend?.(take),
        regions: pixels.regions,
        before: expected?.snapshot(),
        // As it is stored, with the secrets taken out.
        after: decodeScreenshot(current).snapshot(),
      })
    : [];
  const isTold = ({ kind, from, to }: Change): boolean =>
    causes.some((cause) => cause.kind === kind && cause.from === from && cause.to === to);
  const account = { current, changes: [...causes, ...reached.filter((change) => !isTold(change)), ...found] };
  accounts.set(comparison, account);
  return account;
}

/** Taking the fingerprint costs a page, so it waits until a picture has to be stamped. */
async function stamped({ check, renderer }: Pairing, take: Attempt): Promise<Buffer> {
  const { key, spec, route } = check;
  return stamp(take, { key, renderer: await renderer(), spec, via: route.discoveredVia });
}

export function comparedOf(picture: StoredScreenshot): Compared {
  const { redirectsTo, errors = [], findings } = picture.metadata ?? {};
  return {
    png: picture.png,
    offScreen: picture.offScreen(),
    redirectsTo,
    knownErrors: errors,
    knownFindings: findings,
  };
}

function oddTakeWarning({ take, odd }: Extract<Takes, { kind: 'flaky' }>): string {
  const { pixels, reached = [], faults = [], found = [] } = odd.comparison ?? {};
  const [steady, other] = [take.offScreen?.contents, odd.take.offScreen?.contents];
  const texts =
    steady && other ? contentChanges(steady, other).map(({ from, to }) => excerpts(from, to)) : [];
  const differences = [
    ...mishapsOnlyIn(odd.take, take).map((mishap) => `it had ${mishap}`),
    ...faults,
    ...found.map(({ description }) => description),
    ...texts.map(({ from, to }) => `it showed "${to}" for "${from}"`),
    ...(texts.length > 0 ? [] : reached.map(({ description }) => description)),
    ...(pixels?.regions.length ? [`it differed in ${listSome(pixels.regions.map(describeRect), 2)}`] : []),
  ];
  return `In the first attempt, ${differences.slice(0, 4).join('; ') || 'the page did not hold still'}.`;
}

function saveViews(
  { files }: Run,
  stem: string,
  comparison?: TakeComparison,
): StoredScrollPair[] | undefined {
  return comparison?.views.map((view, index) => ({
    title: describeView(view),
    images: files.saveImages(`${stem}-view${index + 1}`, {
      baseline: view.before,
      current: view.after,
      diff: view.diff,
    }),
  }));
}

/** A take as the bytes of a stored picture. */
export function stamp(
  { png, maskSizes, snapshot, offScreen: survey, errors, redirectsTo, inspection }: Attempt,
  metadata: Omit<Metadata, 'version'>,
): Buffer {
  return encodeScreenshot(
    png,
    {
      ...metadata,
      maskSizes: maskSizes.length > 0 ? maskSizes : undefined,
      errors: errors?.length ? errors : undefined,
      findings: knownOf(inspection),
      redirectsTo,
    },
    snapshot,
    survey,
  );
}
