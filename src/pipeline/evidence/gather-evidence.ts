import { REMOVED } from '../../baselines/change-mark.js';
import { findingsDiffer, judgeFindings, knownOf } from '../../compare/findings.js';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import { Freshness } from '../../reuse/freshness.js';
import { examineAgainst } from '../base/examine-against.js';
import type { Notice } from '../expected/expectation.js';
import { lenderOf } from '../explain/lender.js';
import type { Check, Taker } from '../plan/checks.js';
import { vanishedMessage } from '../plan/vanished-routes.js';
import { SKIPPED_BY_PRERENDERER } from '../run/route-pages.js';
import type { Run } from '../run/run.js';
import { compareTake } from './compare-take.js';
import type { Batch, Evidence } from './evidence.js';
import { inspectorOf } from './inspect.js';
import { isLacking, lackingEvidence, LACKS, lostEvidence } from './lacking-state.js';
import { notesOf, pageNotesOf } from './page-notes.js';
import { passMemory } from './pass-memory.js';
import { RetakeSample } from './retake-sample.js';
import { lacksSurvey, type Trial } from './retake.js';
import { shownDateDoubt } from './shown-date.js';
import { standUntilSure } from './stand-until-sure.js';
import { comparedOf, type Pairing } from './standing.js';

const STORED_FOR_OTHER_HOSTS: Notice = {
  topic: 'stored for other hosts',
  message: 'A route on another host is the same on the base, so it is compared with a stored baseline.',
};

const MISNAMED: Notice = {
  topic: 'misnamed',
  message:
    'The file names of some baselines hold a secret. Run the tests with "-u" to rename them, and change the secret if they were shared.',
};

const NO_FINDINGS: Notice = {
  topic: 'findings',
  message:
    'Some baselines are older than a plugin that inspects pages, so none of its findings counts as new for them. Run the tests once with "-u" on a site that passes, to record those.',
};

const STORED_FOR_SPECS: Notice = {
  topic: 'stored for specs',
  message:
    "A spec's own page, element or image cannot be made again on the base, so it is compared with a stored baseline.",
};

export function startBatch({ capture, session, base, cache }: Run): Batch {
  return {
    site: new Freshness(capture, (request) => session.site.answer(request), cache.sources),
    base: base?.answerer(cache.sources),
    sample: new RetakeSample(),
  };
}

/** Gets a check's picture, by reuse or from the browser, and compares it. No baseline is touched, and it never throws. */
export async function gatherEvidence(run: Run, check: Check, batch: Batch): Promise<Evidence> {
  const timestamp = Date.now();
  const stem = run.files.stemFor(check.id);
  const found = await examine(run, check, stem, batch).catch((thrown: unknown) =>
    faultOf(run, check, thrown),
  );
  return {
    status: 'error',
    share: 0,
    reused: false,
    images: {},
    warnings: [],
    consoleErrors: [],
    ...found,
    check,
    stem,
    timestamp,
    duration: Date.now() - timestamp,
  };
}

async function examine(run: Run, check: Check, stem: string, batch: Batch): Promise<Partial<Evidence>> {
  const { capture, session, base } = run;
  if (check.vanished) {
    if (base)
      return {
        isAgainstBase: true,
        mark: REMOVED,
        error: await vanishedMessage(run, check.route.path, base.label),
      };
    if (run.mode !== 'all') throw new RouteproofError(await vanishedMessage(run, check.route.path));
    return { status: 'new', warnings: ['The route is gone, and "-u" removes its baselines.'] };
  }
  const planned = check.take ? undefined : await run.pages.loadFor(check.route, check.screen, check.state);
  if (!check.take && !planned) return { skipped: SKIPPED_BY_PRERENDERER };
  const load = planned && {
    ...planned,
    routeAt: (url: string) => run.routeAt(url),
    isListed: check.route.discoveredVia === 'config',
    inspect: inspectorOf(run, check),
  };
  // A page on another host would only be compared with itself.
  const isElsewhere = load && new URL(load.url).origin !== capture.settings.origin;
  if (base && load && !isElsewhere) return examineAgainst(run, base, { check, stem, load, batch });
  if (base) run.notify(isElsewhere ? STORED_FOR_OTHER_HOSTS : STORED_FOR_SPECS);
  const expectation = await run.expected.find(check);
  if (expectation.isMisnamed && run.mode !== 'all') run.notify(MISNAMED);
  const isRenewed = expectation.isMisnamed === true && run.mode === 'all';
  const withHtml = session.lifecycle.has('afterRender');
  const memory = load && (await passMemory(run, check, load, withHtml));
  const knownHash = memory && (await expectation.hash());
  const lacked = knownHash === undefined && check.state ? await memory?.recall(LACKS) : undefined;
  if (lacked && (await batch.site.confirm(lacked))) return lackingEvidence(run, check);
  const earlier = knownHash === undefined ? undefined : await memory?.recall(knownHash);
  const mayStand = earlier && !isRenewed && !(earlier.lacksOffScreen && run.mode === 'all');
  const stands = mayStand && (await batch.site.confirm(earlier));
  if (knownHash && stands) {
    if (stands !== earlier) await memory?.remember(knownHash, stands);
    return {
      status: 'pass',
      reused: true,
      expectation,
      expectedHash: knownHash,
      ...notesOf(run, stem, earlier),
    };
  }

  if (earlier) void session.images.warmUp();
  const expected = await expectation.read();
  const compared = expected && comparedOf(expected);
  const mayBeSaved = !check.negated && (!expected || run.mode === 'all');
  const take: Taker = (options, isRetake) => {
    const full = {
      ...options,
      masks: check.masks,
      withHtml,
      maskSizes: expected?.metadata?.maskSizes ?? options.maskSizes,
    };
    const record = memory !== undefined && (isRetake ? mayBeSaved : Boolean(expected ?? check.state));
    return load
      ? capture.attempt(check.screen, { ...load, record }, full, isRetake ? undefined : batch)
      : (check.take as Taker)(full, isRetake);
  };
  const renderer: Pairing['renderer'] = async () =>
    check.key.browser && capture.browsers.renderer(check.key.browser);
  const lend = load && lenderOf(run, check, load, batch);
  const pairing = { check, stem, expectation, expected, renderer, lend };
  const trial: Trial = {
    take,
    compare: (...pictures) => compareTake(run, check, expectation.name, ...pictures),
    expected: compared,
    threshold: check.threshold,
    mayBeSaved,
    isSuspect: earlier !== undefined,
    isRenewed,
  };
  const sample = load && expected && !mayBeSaved && !check.negated ? batch.sample : undefined;
  const judged = await standUntilSure(run, pairing, trial, sample).catch(
    async (thrown: unknown): Promise<Partial<Evidence>> => {
      if (!isLacking(check, thrown)) return faultOf(run, check, thrown);
      if (expected && run.mode !== 'all') return lostEvidence(thrown);
      if (expected) await run.expected.remove(expectation.name);
      const { dependencies } = thrown;
      if (dependencies) await memory?.remember(LACKS, { dependencies, warnings: [], consoleErrors: [] });
      return lackingEvidence(run, check);
    },
  );
  if (!('takes' in judged)) return { ...judged, expectation, expectedHash: expected?.hash };
  const { takes, standing } = judged;

  // A candidate's pass is for the baseline that it would become, so it counts only once it has.
  const standsFor =
    standing.status === 'pass' && !standing.isOutdated
      ? expected?.hash
      : mayBeSaved && standing.status !== 'flaky' && standing.candidateHash;
  const { dependencies, offScreen: survey, inspection, scale } = takes.take;
  const doubts = [
    ...(takes.take.baselineWarnings ?? []),
    ...(mayBeSaved ? shownDateDoubt(run.config, survey) : []),
  ];
  const notes = {
    ...pageNotesOf(takes.take, compared),
    lacksOffScreen: lacksSurvey(compared, takes.take) && !(mayBeSaved && standing.candidateHash),
  };
  const known = standsFor === expected?.hash ? compared?.knownFindings : knownOf(inspection);
  if (
    standing.status === 'pass' &&
    !standing.isOutdated &&
    Object.keys(inspection ?? {}).some((plugin) => !known?.[plugin])
  )
    run.notify(NO_FINDINGS);
  // A baseline whose findings are out of date is not reused, so that `-u` gets to see it.
  if (dependencies && standsFor && !findingsDiffer(inspection, known))
    await memory?.remember(standsFor, {
      dependencies,
      coverage: await batch.site.coverageOf(takes.take),
      ...notes,
      findings: inspection && judgeFindings(inspection, known, scale),
    });
  return { ...standing, expectation, expectedHash: expected?.hash, doubts, ...notesOf(run, stem, notes) };
}

async function faultOf(run: Run, { route, vanished }: Check, thrown: unknown): Promise<Partial<Evidence>> {
  if (run.isOver) return { skipped: 'The run was cancelled.' };
  const { site, lifecycle } = run.session;
  const error = new RouteproofError([messageOf(thrown), site.death()].filter(Boolean).join('\n'));
  return (await lifecycle.suppresses(error, route.error || vanished ? 'discover' : 'render'))
    ? { skipped: error.message }
    : { error: error.message };
}
