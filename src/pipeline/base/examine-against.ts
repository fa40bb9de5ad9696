// A check against the base. Each step is taken only if the cheaper one before it leaves a doubt:
//
//   1. The base answers all of the page's requests as the site did.
//   2. One take of each side gives the same picture.
//   3. Both sides are taken until they are sure, and compared as a baseline would be.
import type { Dependency } from '../../capture/network/recording.js';
import { STAND_IN } from '../../capture/take/redirect-page.js';
import type { RouteLoad, Take, TakeOptions } from '../../capture/take/take-route.js';
import { RouteproofError } from '../../messages/errors.js';
import { compareTake, type TakeComparison } from '../evidence/compare-take.js';
import type { Batch, Evidence } from '../evidence/evidence.js';
import { notesOf, pageNotesOf } from '../evidence/page-notes.js';
import { passMemory } from '../evidence/pass-memory.js';
import { sparing, takeUntilSure, type Takes, type Trial } from '../evidence/retake.js';
import { comparedOf, standingOf } from '../evidence/standing.js';
import { lenderOf } from '../explain/lender.js';
import type { Check } from '../plan/checks.js';
import type { Run } from '../run/run.js';
import { faultOnBase, seemsAdded, showsNoSuchPage, type BaseFault } from './base-faults.js';
import { expectedOf, markOfChange, passingExpectation } from './base-picture.js';
import type { Base } from './base.js';

/** Stands for the expected picture's hash in the reuse cache. Such a pass says only that the page renders. */
const RENDERS = 'renders';

/** A retake is made in a new context. */
type SideTaker = (options: Partial<TakeOptions>, isRetake?: boolean, record?: boolean) => Promise<Take>;

export async function examineAgainst(
  run: Run,
  base: Base,
  { check, stem, load, batch }: { check: Check; stem: string; load: RouteLoad; batch: Batch },
): Promise<Partial<Evidence>> {
  const { lifecycle } = run.session;
  const withHtml = lifecycle.has('afterRender');
  const isSeenByPlugins = withHtml || lifecycle.has('afterCompare') || lifecycle.has('afterRun');
  const baseLoad = await base.loadFor(check.route, check.screen);
  if (base.kind !== 'checkout' && (load.content ?? load.html) !== undefined) run.notify(OWN_CONTENT);
  const isSameOnBase = async (dependencies?: Dependency[]): Promise<boolean> =>
    Boolean(
      dependencies &&
      baseLoad &&
      isLoadedAlike(run, base, load, baseLoad) &&
      (await batch.isSameOnBase?.(dependencies)),
    );

  const memory = isSeenByPlugins ? undefined : await passMemory(run, check, load, false);
  const earlier = await memory?.recall(RENDERS);
  if (
    earlier &&
    (await isSameOnBase(earlier.dependencies)) &&
    (await batch.isUnchanged(earlier.dependencies))
  )
    return { status: 'pass', reused: true, isAgainstBase: true, ...notesOf(run, stem, earlier) };

  const common = (options: Partial<TakeOptions>): TakeOptions => ({
    ...options,
    masks: check.masks,
    withMakeup: options.describe,
  });
  const takeSite: SideTaker = (options, isRetake, record) =>
    run.capture.take(
      check.screen,
      { ...load, record },
      { ...common(options), withHtml },
      isRetake ? undefined : batch,
    );
  const first = await takeSite({ describe: check.threshold > 0, survey: { knownSeals: 'any' } }, false, true);
  const firstNotes = pageNotesOf(first);
  if (first.dependencies && !first.previous)
    await memory?.remember(RENDERS, { dependencies: first.dependencies, ...firstNotes });
  const passed = (): Partial<Evidence> => {
    const expected = isSeenByPlugins ? expectedOf(check, first) : undefined;
    const expectation = passingExpectation(run, check, stem, expected?.bytes);
    return {
      status: 'pass',
      isAgainstBase: true,
      expectation,
      expectedHash: expected?.hash,
      ...notesOf(run, stem, firstNotes),
    };
  };
  if (!first.previous && (await isSameOnBase(first.dependencies))) return passed();

  const compare: Trial['compare'] = (...pictures) => compareTake(run, check, base.label, ...pictures);
  const trial = {
    compare,
    threshold: check.threshold,
    mayBeSaved: false,
    isSuspect: false,
    isRenewed: false,
  };
  let holdsMedia = first.mediaRace !== undefined;
  let baseFirst: Take | undefined;
  let before: Take | undefined;
  let fault: BaseFault | undefined = baseLoad ? undefined : { kind: 'absent' };
  if (baseLoad) {
    const takeBase: SideTaker = (options, isRetake, record) =>
      base.within(() =>
        base.capture.take(
          check.screen,
          { ...baseLoad, record },
          { ...common(options), maskSizes: first.maskSizes },
          isRetake ? undefined : batch,
        ),
      );
    try {
      const isAdded = seemsAdded(base, check);
      const wishes = { survey: isAdded ? { knownSeals: 'any' as const } : sparing(first) };
      // A page is broken only if it is so twice.
      const opening = (baseFirst = await takeBase(wishes, false, true).catch(() =>
        takeBase(wishes, true, true),
      ));
      warnOfMixing(run, base, opening);
      if (
        !first.previous &&
        !opening.previous &&
        isNoChange(await compare({ ...opening, knownErrors: opening.errors }, first))
      )
        return passed();

      holdsMedia ||= opening.mediaRace !== undefined;
      let retakes = 0;
      const takes =
        isAdded && (await showsNoSuchPage(run, base, check, opening))
          ? undefined
          : await takeUntilSure({
              ...trial,
              // The first retake need only agree with the first take, so a cleaned tab will do.
              take: async (options, isRetake) =>
                isRetake ? takeBase({ ...options, holdsMedia }, holdsMedia || retakes++ > 0) : opening,
            });
      if (takes?.kind === 'unstable') throw new UnsteadyBase();
      if (takes) before = takes.take;
      else fault = { kind: 'absent' };
    } catch (error) {
      if (run.isOver || (error instanceof UnsteadyBase && base.kind === 'url')) throw error;
      fault = await faultOnBase(run, base, check, error);
    }
  }
  if (fault?.kind === 'redirects')
    before = {
      png: STAND_IN,
      scale: 1,
      maskSizes: [],
      warnings: [],
      consoleErrors: [],
      redirectsTo: fault.to,
    };

  const expected = before && expectedOf(check, before);
  const takes = await takeUntilSure({
    ...trial,
    expected: expected && comparedOf(expected),
    take: async (options, isRetake) =>
      !isRetake && hasViewsFor(first, before)
        ? first
        : takeSite({ ...options, maskSizes: first.maskSizes, holdsMedia }, isRetake),
  });
  const expectation = passingExpectation(run, check, stem, isSeenByPlugins ? expected?.bytes : undefined);
  const renderer = (): ReturnType<Run['capture']['browsers']['renderer']> =>
    run.capture.browsers.renderer(check.screen.browser);
  const lend = lenderOf(run, check, load, takes.take, batch);
  const standing = await standingOf(run, { check, stem, expectation, expected, renderer, lend }, takes);
  const notes = notesOf(run, stem, pageNotesOf(takes.take, before?.survey));
  return {
    ...standing,
    ...notes,
    warnings: [...notes.warnings, ...remarksOn(base, fault, takes)],
    isAgainstBase: true,
    expectation,
    expectedHash: isSeenByPlugins ? expected?.hash : undefined,
    mark:
      before && baseLoad && standing.candidateHash
        ? markOfChange(
            check,
            { load: baseLoad, first: baseFirst, take: before },
            { load, first, take: takes.take },
            await renderer(),
          )
        : undefined,
  };
}

const OWN_CONTENT = {
  topic: 'own content',
  message:
    'Some routes get their content from this project, on the base too, so a change in that content is not checked. Compare with a ref to check it.',
};

class UnsteadyBase extends RouteproofError {
  constructor() {
    super('The page does not hold still on the base. Mask what moves with "ignore", or mock what feeds it.');
  }
}

/** Whether equal responses must give equal pages. A login for one side alone may be read by a script. */
function isLoadedAlike(run: Run, base: Base, own: RouteLoad, theirs: RouteLoad): boolean {
  const planOf = ({ url, html, content, globals }: RouteLoad, origin = ''): string =>
    JSON.stringify([url.replace(origin, ''), html, content, globals]);
  return (
    !own.postProcess &&
    !theirs.postProcess &&
    !(base.kind === 'url' && (run.config.auth ?? base.config.auth)) &&
    planOf(own, run.capture.settings.origin) === planOf(theirs, base.capture.settings.origin)
  );
}

function isNoChange({ fails, share, unseen }: TakeComparison): boolean {
  return !fails && share === 0 && unseen.length === 0;
}

/** A first take has the views of no sealed area, which is enough only where the other side has the same seal. */
function hasViewsFor({ survey }: Take, other?: Take): boolean {
  const seals = other?.survey?.areas.map(({ seal }) => seal);
  return !seals || !survey || survey.areas.every(({ views, seal }) => views ?? seals.includes(seal));
}

function warnOfMixing(run: Run, base: Base, { dependencies = [] }: Take): void {
  const { origin } = run.capture.settings;
  const mixed = dependencies.find(({ url }) => url.startsWith(`${origin}/`));
  if (!mixed) return;
  run.notify({
    topic: 'mixed sides',
    message: `The base ${base.label} loads files from the site itself, such as ${mixed.url.replace(/\?.*/, '')}, so a change in them is not checked. Have the site use relative addresses.`,
  });
}

function remarksOn({ label }: Base, fault: BaseFault | undefined, takes: Takes): string[] {
  return fault?.kind === 'broken' && takes.kind === 'new'
    ? [`The page is broken on ${label}, so it is only checked that it now renders. There: ${fault.cause}`]
    : [];
}
