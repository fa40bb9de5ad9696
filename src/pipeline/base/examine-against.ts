// A check against the base. Each step is taken only if the cheaper one before it leaves a doubt:
//
//   1. The base answers the page's requests as the site did, in all that the page uses.
//   2. One take of each side gives the same picture.
//   3. Both sides are taken until they are sure, and compared as a baseline would be.
import type { Renderer } from '../../capture/browsers/fingerprint.js';
import type { StepError } from '../../capture/attempt/enter-state.js';
import type { RouteLoad, Attempt, AttemptOptions } from '../../capture/attempt/capture-route.js';
import { knownOf } from '../../compare/findings.js';
import type { EarlierPass } from '../../reuse/reuse-cache.js';
import { compareTake } from '../evidence/compare-take.js';
import type { Batch, Evidence } from '../evidence/evidence.js';
import { isLacking, lackingEvidence, lostEvidence } from '../evidence/lacking-state.js';
import { notesOf, pageNotesOf } from '../evidence/page-notes.js';
import { passMemory } from '../evidence/pass-memory.js';
import type { Trial } from '../evidence/retake.js';
import { isSpared, standUntilSure } from '../evidence/stand-until-sure.js';
import { comparedOf, standingOf, type Pairing } from '../evidence/standing.js';
import { lenderOf } from '../explain/lender.js';
import type { Check } from '../plan/checks.js';
import type { Run } from '../run/run.js';
import { expectedOf, markOfChange, passingExpectation } from './base-picture.js';
import type { Base } from './base.js';
import { takeBase, type BaseTakes, type BaseTask } from './take-base.js';

/** Stands for the expected picture's hash in the reuse cache. Such a pass says only that the page renders. */
const RENDERS = 'renders';

const OWN_CONTENT = {
  topic: 'own content',
  message:
    'Some routes get their content from this project, on the base too, so a change in that content is not checked. Compare with a ref to check it.',
};

export async function examineAgainst(
  run: Run,
  base: Base,
  { check, stem, load, batch }: { check: Check; stem: string; load: RouteLoad; batch: Batch },
): Promise<Partial<Evidence>> {
  const { lifecycle } = run.session;
  const isSeenByPlugins = (['inspectPage', 'afterRender', 'afterCompare', 'afterRun'] as const).some((hook) =>
    lifecycle.has(hook),
  );
  const planned = await base.loadFor(check.route, check.screen, check.state);
  const baseLoad = planned && {
    ...planned,
    // A router may have given the site's full address.
    url: planned.url.replace(`${run.capture.settings.origin}/`, `${base.capture.settings.origin}/`),
    inspect: load.inspect,
  };
  if (base.kind !== 'checkout' && (load.content ?? load.html) !== undefined) run.notify(OWN_CONTENT);
  const isSameOnBase = async ({ dependencies, ...rest }: Partial<EarlierPass>): Promise<boolean> =>
    Boolean(
      dependencies &&
      baseLoad &&
      isLoadedAlike(run, base, load, baseLoad) &&
      (await batch.base?.confirm({ ...rest, dependencies })),
    );

  const memory = isSeenByPlugins ? undefined : await passMemory(run, check, load, false);
  const earlier = await memory?.recall(RENDERS);
  if (earlier && (await isSameOnBase(earlier)) && (await batch.site.confirm(earlier)))
    return { status: 'pass', reused: true, isAgainstBase: true, ...notesOf(run, stem, earlier) };

  const takeSite = (
    options: Partial<AttemptOptions>,
    isRetake: boolean,
    record?: boolean,
  ): Promise<Attempt> => {
    const full = {
      ...options,
      masks: check.masks,
      withDom: options.describe,
      withHtml: lifecycle.has('afterRender'),
    };
    return run.capture.attempt(check.screen, { ...load, record }, full, isRetake ? undefined : batch);
  };
  const lacking = async (error: StepError): Promise<Partial<Evidence>> => {
    const takeOnBase = (theirs: RouteLoad): Promise<unknown> =>
      base.within(() => base.capture.attempt(check.screen, theirs, { masks: [] }, batch));
    const hadIt =
      baseLoad &&
      !(await isSameOnBase({ dependencies: error.dependencies })) &&
      (await takeOnBase(baseLoad).catch(() => false));
    return hadIt ? lostEvidence(error, base.label) : lackingEvidence(run, check);
  };
  let first: Attempt;
  try {
    const wishes = batch.sample.isOpen
      ? { describe: true, offScreen: {} }
      : { describe: check.threshold > 0, offScreen: { knownHashes: 'any' as const } };
    first = await takeSite(wishes, false, true);
  } catch (error) {
    if (isLacking(check, error)) return lacking(error);
    throw error;
  }
  const { dependencies, maskSizes, previous } = first;
  const firstNotes = pageNotesOf(first, { knownFindings: knownOf(first.inspection) });
  const pass = dependencies && {
    dependencies,
    coverage: await batch.site.coverageOf(first),
    ...firstNotes,
  };
  if (pass && !previous) await memory?.remember(RENDERS, pass);

  const compare: Trial['compare'] = (...pictures) => compareTake(run, check, base.label, ...pictures);
  const trial = {
    compare,
    threshold: check.threshold,
    mayBeSaved: false,
    isSuspect: false,
    isRenewed: false,
  };
  const renderer = (): Promise<Renderer> => run.capture.browsers.renderer(check.screen.browser);
  const lend = lenderOf(run, check, load, batch);
  const spares: BaseTask['spares'] = async (take, comparison) => {
    const expectation = passingExpectation(run, check, stem);
    const pairing = { check, stem, expectation, expected: expectedOf(check, take), renderer, lend };
    return !check.negated && isSpared(run, pairing, batch.sample, first, comparison);
  };
  const theirs: BaseTakes = !baseLoad
    ? { kind: 'absent' }
    : pass && !previous && (await isSameOnBase(pass))
      ? { kind: 'same' }
      : await takeBase(run, base, { check, load: baseLoad, batch, own: first, trial, spares });
  const before = theirs.kind === 'pictured' ? theirs : undefined;
  const expectedTake = theirs.kind === 'same' ? isSeenByPlugins && first : before?.take;
  const expected = expectedTake ? expectedOf(check, expectedTake) : undefined;
  const kept = isSeenByPlugins ? expected : undefined;
  const expectation = passingExpectation(run, check, stem, kept?.bytes);
  const common = { isAgainstBase: true, expectation, expectedHash: kept?.hash };
  if (theirs.kind === 'same') return { ...common, status: 'pass', ...notesOf(run, stem, firstNotes) };

  const compared = expected && comparedOf(expected);
  const pairing: Pairing = { check, stem, expectation, expected, renderer, lend };
  const take: Trial['take'] = async (options, isRetake) =>
    !isRetake && hasViewsFor(first, before?.take)
      ? first
      : takeSite(
          { ...options, inFull: undefined, maskSizes, holdsMedia: before?.holdsMedia ?? options.holdsMedia },
          isRetake,
        );
  const spared = before?.spared && ({ kind: 'differs', take: first, comparison: before.spared } as const);
  const { takes, standing } = spared
    ? { takes: spared, standing: await standingOf(run, pairing, spared) }
    : await standUntilSure(
        run,
        pairing,
        { ...trial, expected: compared, take },
        check.negated ? undefined : batch.sample,
      );
  const notes = notesOf(run, stem, pageNotesOf(takes.take, compared));
  if (theirs.kind === 'broken' && takes.kind === 'new')
    notes.warnings = [
      ...notes.warnings,
      `The page is broken on ${base.label}, so it is only checked that it now renders. There: ${theirs.cause}`,
    ];
  const mark =
    before && baseLoad && standing.candidateHash
      ? markOfChange(
          check,
          { ...before, load: baseLoad },
          { load, first, take: takes.take },
          await renderer(),
        )
      : undefined;
  return { ...standing, ...notes, ...common, mark };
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

/** A first take has the views of no sealed area, which is enough only where the other side has the same seal. */
function hasViewsFor({ offScreen: survey }: Attempt, other?: Attempt): boolean {
  const seals = other?.offScreen?.containers.map(({ contentHash: seal }) => seal);
  return (
    !seals ||
    !survey ||
    survey.containers.every(({ screenshots: views, contentHash: seal }) => views ?? seals.includes(seal))
  );
}
