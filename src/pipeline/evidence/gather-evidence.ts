import { createReplay } from '../../baselines/replay.js';
import type { EarlierPass } from '../../baselines/reuse-cache.js';
import type { Dependency } from '../../capture/network/recording.js';
import { sightOf } from '../../compare/survey/sight.js';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import type { Answer } from '../../model/http.js';
import type { Notice } from '../expected/expectation.js';
import type { Check, Taker } from '../plan/checks.js';
import { vanishedMessage } from '../plan/vanished-routes.js';
import { SKIPPED_BY_PRERENDERER } from '../run/route-pages.js';
import type { Run } from '../run/run.js';
import { compareTake } from './compare-take.js';
import type { Evidence, PageNotes } from './evidence.js';
import { passMemory } from './pass-memory.js';
import { lacksSurvey, takeUntilSure } from './retake.js';
import { shownDateDoubt } from './shown-date.js';
import { comparedOf, standingOf, type Pairing } from './standing.js';

const NO_SURVEY: Notice = {
  topic: 'survey',
  message:
    'Some baselines hold only pixels, so what a visitor reaches by scrolling, and what a picture leaves out, is not checked for them. Run the tests once with "-u" on a site that passes, to add that.',
};

const MISNAMED: Notice = {
  topic: 'misnamed',
  message:
    'The file names of some baselines hold a secret. Run the tests with "-u" to rename them, and change the secret if they were shared.',
};

/** What the checks of one batch share. */
export interface Batch {
  isUnchanged(dependencies: Dependency[]): Promise<boolean>;
}

export function startBatch({ capture, session }: Run): Batch {
  const answer: Answer = async (request) => (await capture.answer?.(request)) ?? session.site.answer(request);
  return { isUnchanged: createReplay(capture.settings, answer) };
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
  const { capture, session } = run;
  if (check.vanished) {
    if (run.mode !== 'all') throw new RouteproofError(await vanishedMessage(run, check.route.path));
    return { status: 'new', warnings: ['The route is gone, and "-u" removes its baselines.'] };
  }
  const load = check.take ? undefined : await run.pages.loadFor(check.route, check.screen);
  if (!check.take && !load) return { skipped: SKIPPED_BY_PRERENDERER };
  const expectation = await run.expected.find(check);
  if (expectation.isMisnamed && run.mode !== 'all') run.notify(MISNAMED);
  const isRenewed = expectation.isMisnamed === true && run.mode === 'all';
  const withHtml = session.lifecycle.has('afterRender');
  const memory = load && (await passMemory(run, check, load, withHtml));
  const knownHash = memory && (await expectation.hash());
  const earlier = knownHash === undefined ? undefined : await memory?.recall(knownHash);
  if (
    earlier &&
    !isRenewed &&
    !(earlier.lacksSurvey && run.mode === 'all') &&
    (await batch.isUnchanged(earlier.dependencies))
  )
    return {
      status: 'pass',
      reused: true,
      expectation,
      expectedHash: knownHash,
      ...notesOf(run, stem, earlier),
    };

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
    const record = memory !== undefined && (!isRetake || mayBeSaved);
    return load
      ? capture.take(
          check.screen,
          {
            ...load,
            record,
            routeAt: (url) => run.routeAt(url),
            isListed: check.route.discoveredVia === 'config',
          },
          full,
          isRetake ? undefined : batch,
        )
      : (check.take as Taker)(full, isRetake);
  };
  const takes = await takeUntilSure({
    take,
    compare: (...pictures) => compareTake(run, check, expectation.name, ...pictures),
    expected: compared,
    threshold: check.threshold,
    mayBeSaved,
    isSuspect: earlier !== undefined,
    isRenewed,
  }).catch((thrown: unknown) => faultOf(run, check, thrown));
  if (!('kind' in takes)) return { ...takes, expectation, expectedHash: expected?.hash };
  const renderer: Pairing['renderer'] = async () =>
    check.key.browser && capture.browsers.renderer(check.key.browser);
  const standing = await standingOf(run, { check, stem, expectation, expected, renderer }, takes);

  // A candidate's pass is for the baseline that it would become, so it counts only once it has.
  const standsFor =
    standing.status === 'pass' && !standing.isOutdated
      ? expected?.hash
      : mayBeSaved && standing.status !== 'flaky' && standing.candidateHash;
  const { dependencies, warnings, consoleErrors, html, survey } = takes.take;
  const doubts = [...(takes.take.doubts ?? []), ...(mayBeSaved ? shownDateDoubt(run.config, survey) : [])];
  const contents = survey?.contents ?? compared?.survey?.contents;
  const notes = {
    warnings,
    consoleErrors,
    html,
    sight: survey && contents && sightOf(contents),
    lacksSurvey: lacksSurvey(compared, takes.take) && !(mayBeSaved && standing.candidateHash),
  };
  if (dependencies && standsFor) await memory?.remember(standsFor, { dependencies, ...notes });
  return { ...standing, expectation, expectedHash: expected?.hash, doubts, ...notesOf(run, stem, notes) };
}

function notesOf(run: Run, stem: string, notes: Omit<EarlierPass, 'dependencies'>): PageNotes {
  const { warnings, consoleErrors, sight, html } = notes;
  if (notes.lacksSurvey) run.notify(NO_SURVEY);
  return {
    warnings,
    consoleErrors,
    sight,
    htmlFile: html === undefined ? undefined : run.files.saveScratch(`${stem}.html`, html),
  };
}

async function faultOf(run: Run, { route, vanished }: Check, thrown: unknown): Promise<Partial<Evidence>> {
  if (run.isOver) return { skipped: 'The run was cancelled.' };
  const { site, lifecycle } = run.session;
  const error = new RouteproofError([messageOf(thrown), site.death()].filter(Boolean).join('\n'));
  return (await lifecycle.suppresses(error, route.error || vanished ? 'discover' : 'render'))
    ? { skipped: error.message }
    : { error: error.message };
}
