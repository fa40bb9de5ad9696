// From the changed regions of a screenshot to their proven causes:
//
//   suspects   what differs between the elements                       compare/explain/
//   origins    for a style: its rule, token or class, and the line     origins.ts
//   proofs     each is undone in the live page, which is captured      here
//
// Finding suspects and searching sources run under a time limit, in explain-thread.ts.
import pLimit from 'p-limit';
import type { ElementSnapshot, Reversal } from '../capture/page/protocol.js';
import { call } from '../capture/tabs/runtime-calls.js';
import type { Tab } from '../capture/tabs/tab.js';
import { Cascade } from '../capture/attempt/cascade.js';
import type { PageScreenshot } from '../capture/attempt/screenshot.js';
import type { Difference, Suspect, Suspects } from '../compare/explain/suspects.js';
import { causesOf, guessPixels, tellCauses, type Cause } from '../compare/explain/tell-causes.js';
import type { ImageWorkers } from '../compare/image-workers.js';
import { pngSize } from '../compare/png-chunks.js';
import { logger } from '../messages/logger.js';
import { grown, overlaps, type Rect } from '../model/rect.js';
import type { Change } from '../model/results.js';
import type { ExplainThread } from './explain-thread.js';
import { originOf, type PlacedOrigin } from './origins.js';
import type { SourceFinder } from './source-finder.js';

/** In one screenshot. Suspects beyond these are not named. */
const MAX_ORIGINS = 60;
const MAX_PROOFS = 16;
/** What this many pages have agreed on is taken to hold for the others. */
const ENOUGH_PAGES = 3;

/** Loads the page again, and hands it over while it is prepared for its screenshot. */
export type WithPage = (use: (tab: Tab, screenshot: PageScreenshot) => Promise<void>) => Promise<unknown>;

export interface ExplainRequest extends Difference {
  /** The route, or the name of a spec's screenshot. */
  subject: string;
  screen: string;
  /** Missing where the page cannot be loaded again. Suspects are then judged by their place. */
  withPage?: WithPage;
}

/** What became of a suspect on one page. */
interface Experiment {
  subject: string;
  screen: string;
  elements: Set<string>;
  origin?: PlacedOrigin;
  pixels: number;
}

/** Explains the differences of one run. A suspect is tried on a few pages, and not on each of hundreds. */
export class Explainer {
  readonly #experiments = new Map<string | undefined, Experiment[]>();
  /** So that pages with one cause wait for its first proof. */
  readonly #inTurn = pLimit(1);

  constructor(
    readonly images: ImageWorkers,
    readonly thread: ExplainThread,
    readonly sources: SourceFinder,
    /** For the experiments on one page. */
    readonly timeLimit: number,
  ) {}

  async explain(question: ExplainRequest): Promise<Change[]> {
    const { regions, before, after, withPage, subject } = question;
    const suspects =
      (await this.thread.run('findSuspects', { regions, before, after })) ?? noSuspects(regions);
    const { changes } = suspects;
    const causes =
      this.#recall(question, changes) ??
      (withPage &&
        (await this.#inTurn(
          () => this.#recall(question, changes) ?? this.#try(question, withPage, changes),
        ))) ??
      causesOf(
        changes.filter(({ isLikely }) => isLikely),
        () => undefined,
      );
    return tellCauses(causes, suspects, subject);
  }

  /** Nothing if some style has yet to be tried. Text and elements that came or went show by their place. */
  #recall(question: ExplainRequest, suspects: Suspect[]): Cause[] | undefined {
    const experiments = new Map(suspects.map((suspect) => [suspect, this.#experimentFor(question, suspect)]));
    if (suspects.some((suspect) => needsExperiment(suspect) && !experiments.get(suspect))) return undefined;
    const shown = suspects.filter((suspect) => suspect.isLikely && experiments.get(suspect)?.pixels !== 0);
    // What showed nowhere else may be the cause here, if nothing else is.
    const isTriedHere = (suspect: Suspect): boolean => experiments.get(suspect)?.subject === question.subject;
    if (shown.length === 0 && suspects.some((suspect) => needsExperiment(suspect) && !isTriedHere(suspect)))
      return undefined;
    return causesOf(shown, (suspect) => experiments.get(suspect)?.origin).map((cause) => ({
      ...cause,
      pixels: experiments.get(cause.suspects[0])?.pixels,
    }));
  }

  /** An earlier experiment that holds for this page too. */
  #experimentFor(
    { screen, subject, after }: ExplainRequest,
    { key, instances }: Suspect,
  ): Experiment | undefined {
    // What does not show at one width may at another.
    const experiments = (this.#experiments.get(key) ?? [])
      .filter((one) => one.pixels > 0 || one.screen === screen)
      .filter(
        ({ origin: { isOfPage, sheet } = {}, subject: there }) =>
          there === subject || (!isOfPage && (!sheet || after?.sheets?.includes(sheet))),
      );
    const shown = experiments.filter(({ pixels }) => pixels > 0);
    const isAlike = ({ elements }: Experiment): boolean => elements.has(instances[0]?.element ?? '');
    const agree = new Set(shown.map(({ origin }) => JSON.stringify(origin))).size <= 1;
    return (
      shown.find(isAlike) ??
      experiments.find(isAlike) ??
      (experiments.length >= ENOUGH_PAGES && agree ? (shown[0] ?? experiments[0]) : undefined)
    );
  }

  /** Nothing if the page could not be brought back as it was. */
  async #try(
    question: ExplainRequest,
    withPage: WithPage,
    suspects: Suspect[],
  ): Promise<Cause[] | undefined> {
    let proven: Cause[] | undefined;
    await withPage(async (tab, screenshot) => {
      if (isSamePage(screenshot.snapshot, question.after))
        proven = await this.#experimentOn(tab, screenshot, question, suspects);
    }).catch((error: unknown) => logger.debug('The causes were not tested:', error));
    return proven;
  }

  async #experimentOn(
    tab: Tab,
    screenshot: PageScreenshot,
    question: ExplainRequest,
    all: Suspect[],
  ): Promise<Cause[]> {
    const { regions, subject, screen } = question;
    const end = Date.now() + this.timeLimit;
    const weightOf = (suspect: Suspect): number =>
      Number(suspect.isLikely) + guessPixels({ suspects: [suspect] }, regions);
    const weights = new Map(all.map((suspect) => [suspect, weightOf(suspect)]));
    const suspects = all.toSorted((a, b) => (weights.get(b) ?? 0) - (weights.get(a) ?? 0));

    const origins = new Map<Suspect, Experiment['origin']>();
    const cascade = await Cascade.open(tab);
    try {
      for (const suspect of suspects.filter(({ kind }) => kind === 'style').slice(0, MAX_ORIGINS))
        origins.set(
          suspect,
          await originOf(suspect, {
            tab,
            cascade,
            sources: this.sources,
            before: question.before,
            after: question.after,
          }),
        );
    } finally {
      await cascade?.close();
    }

    const proven: Cause[] = [];
    let proofs = 0;
    for (const cause of causesOf(suspects, (suspect) => origins.get(suspect))) {
      const reversals = cause.suspects.flatMap(({ instances }) =>
        instances.flatMap(({ reversal }) => reversal ?? []),
      );
      const [first] = cause.suspects;
      const known = suspects.length > ENOUGH_PAGES ? this.#experimentFor(question, first) : undefined;
      const mayTry = reversals.length > 0 && !known && proofs < MAX_PROOFS && Date.now() < end;
      if (mayTry) proofs++;
      const proof = mayTry ? await this.#undone(tab, screenshot, reversals, regions) : undefined;
      const byPlace = first.isLikely && (known ? known.pixels > 0 : !needsExperiment(first));
      if (proof ? proof.pixels > 0 : byPlace) proven.push({ ...cause, pixels: known?.pixels, ...proof });
      for (const suspect of proof ? cause.suspects : []) {
        const elements = new Set(suspect.instances.map(({ element }) => element));
        const experiment = {
          subject,
          screen,
          elements,
          origin: origins.get(suspect),
          pixels: proof?.pixels ?? 0,
        };
        this.#experiments.set(suspect.key, [...(this.#experiments.get(suspect.key) ?? []), experiment]);
      }
    }
    return proven;
  }

  /** How many pixels go back when changes are undone. Only those count that lie in the regions which changed. */
  async #undone(
    tab: Tab,
    { png, clip, scale }: PageScreenshot,
    reversals: Reversal[],
    changed: Rect[],
  ): Promise<{ pixels: number; regions: Rect[] }> {
    await call(tab.page.mainFrame(), 'reverse', reversals);
    const undone = await tab.camera.screenshot(clip, scale);
    const { share, regions: all } = await this.images.compare(undone, png, { withDiff: false });
    const regions = all.filter((own) => changed.some((region) => overlaps(grown(own, 2), region)));
    const { width, height } = pngSize(png);
    return { pixels: regions.length > 0 ? Math.ceil(share * width * height) : 0, regions };
  }
}

/** With these, each region is told as one that has no proven cause. */
function noSuspects(regions: Rect[]): Suspects {
  const places = regions.map((region) => ({ region, isInPlace: true }));
  return { changes: [], resized: [], hasMoved: false, places };
}

/** A style may change without showing. So may the element that is put around others. */
function needsExperiment({ kind, instances }: Suspect): boolean {
  return kind === 'style' || instances[0]?.reversal?.styles?.display === 'contents';
}

function isSamePage(now?: ElementSnapshot, then?: ElementSnapshot): boolean {
  const [a, b] = [now, then].map((snapshot) => snapshot?.elements.map(({ tag }) => tag).join());
  return a !== undefined && a === b;
}
