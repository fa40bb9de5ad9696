import type { Rect } from '../../model/rect.js';
import { activity, noteActivity, quietly } from './dom/activity.js';
import { isBlank } from './dom/bitmaps.js';
import { injectContent } from './dom/content.js';
import { listen, realSetTimeout } from './dom/natives.js';
import { mainScroller, scrollAndTell } from './dom/scroller.js';
import { screenBox } from './dom/tree.js';
import { Undo } from './dom/undo.js';
import { flow, freeze, useRealTime } from './pins/clock.js';
import { bringOnScreen, coverWithScreenshot } from './prepare/off-screen-frames.js';
import { prepare, type Prepared } from './prepare/prepare.js';
import { repaintLayers } from './prepare/repaint.js';
import { classesThatSet, longhandsOf, reverse } from './prepare/reversals.js';
import type { PageRuntime, RuntimeOptions } from './protocol.js';
import { controls, disarm, reachControl, samples } from './read/controls.js';
import { elementStates, restoreStates } from './read/element-states.js';
import { domFingerprint } from './read/dom-fingerprint.js';
import { mediaWidths } from './read/media-widths.js';
import { serialize } from './read/serialize.js';
import { snapshot, snapshotted } from './read/snapshot.js';
import { storyProblem } from './read/story.js';
import { links, showsSomething, visibleText } from './read/visible.js';
import { imagesInSeveralSizes } from './settle/image-copies.js';
import { STOP_MS } from './settle/scroll-tour.js';
import { createSettler, type Settler } from './settle/settle.js';
import type { FoundContainer } from './off-screen/containers.js';
import { OffScreenReader } from './off-screen/reader.js';
import { clipOfStop, leaveStops, scrollToStop } from './off-screen/scroll-stops.js';
import { mediaRace, parsed } from './watch/early-measures.js';
import { hotSockets } from './watch/hot-reload.js';
import { loadedUrls } from './watch/loads.js';
import { pending, traits } from './watch/pending.js';
import { pointerIsResting } from './watch/pointer.js';
import { leave } from './watch/storage.js';
import { sharedWorkers, unansweredWorkers } from './watch/track-workers.js';
import { coverage } from './watch/coverage.js';

/** A live page's timers start at its load event, or after this long if that is late. */
const LATEST_START_MS = 2000;

export function createRuntime({ time, addresses }: RuntimeOptions): PageRuntime {
  const preparing = new Undo();
  let settler: Settler | undefined;
  let hasSettled = false;
  let settledAt = 0;
  let target: Element | undefined;
  let covered: Rect[] = [];
  let prepared: Prepared | undefined;
  let isRepainted = false;
  let reader: OffScreenReader | undefined;
  const containerAt = (index: number): FoundContainer => reader?.containers[index] as FoundContainer;

  const resume = (): void => void (time === 'live' && !settler && flow());
  listen(window, ['load'], (event) => event.target === document && resume());
  realSetTimeout(resume, LATEST_START_MS);

  return {
    async advance(options, network) {
      if (!settler) freeze();
      settler ??= createSettler(options, !hasSettled);
      const progress = await settler.advance(network);
      settledAt = activity();
      return progress;
    },
    aimAt: (element) => void (target = element),
    prepare(options) {
      covered = options.masks.flatMap((mask) => ('rect' in mask ? mask.rect : []));
      prepared = quietly(() => prepare(options, target, preparing, addresses));
      isRepainted = false;
      return prepared.preparation;
    },
    async repaint() {
      if (isRepainted) return false;
      isRepainted = true;
      return repaintLayers();
    },
    bringOnScreen: (box) => bringOnScreen(box, preparing),
    coverWithScreenshot: (box, base64) => coverWithScreenshot(box, base64, preparing),
    aftermath: () => ({
      stirred: activity() !== settledAt,
      showsSomething: showsSomething(),
      problem: storyProblem(),
      warnings: [...(settler?.warnings ?? [])],
      openEnded: [...(settler?.openEnded ?? [])],
      unrepeatable: traits.unrepeatable,
      mediaRace: imagesInSeveralSizes().length > 0 ? 'met' : mediaRace(),
      baselineWarnings: [...traits.baselineWarnings],
      leftPending: [
        ...(settler?.timers.leftPending() ?? []),
        ...unansweredWorkers(),
        ...[...pending].flatMap(({ key, what }) =>
          key === undefined || settler?.openEnded.has(key) ? [] : what,
        ),
      ],
    }),
    snapshot: (clip) => snapshot(target ?? document.documentElement, clip, covered),
    elementAt: (index) => snapshotted[index]?.[0],
    pseudoAt: (index) => snapshotted[index]?.[1],
    reverse,
    classesThatSet,
    longhandsOf,
    controls: () => controls().map(({ element: _, ...control }) => control),
    samples,
    reachControl,
    disarm,
    mediaWidths,
    isScrolled: () => scrollY !== 0 || mainScroller().scrollTop !== 0,
    scrollPage: (top) => scrollAndTell(mainScroller(), top),
    useRealTime,
    dom: domFingerprint,
    offScreen(mayScroll) {
      reader =
        prepared && new OffScreenReader(prepared, target ?? document.documentElement, covered, mayScroll);
      return reader?.summary();
    },
    contents: () => reader?.contents() ?? [],
    placeOf: (frame) => reader?.placeOf(frame),
    scrollToStop(container, stop) {
      const position = scrollToStop(containerAt(container), stop, () => settler?.timers.allow(STOP_MS));
      if (containerAt(container).kind !== 'inert') noteActivity();
      return position;
    },
    clipOfStop: (container) => clipOfStop(containerAt(container), reader?.clip ?? screenBox()),
    leaveStops,
    isBlank,
    sharedWorkers,
    hotSockets,
    loadedUrls,
    coverage,
    parsed,
    elementStates,
    restoreStates,
    restore: () => preparing.run(),
    finish() {
      preparing.run();
      settler?.undo.run();
      settler = target = prepared = reader = undefined;
      hasSettled = true;
      resume();
    },
    pointerIsResting,
    injectContent,
    serialize,
    links,
    visibleText,
    leave,
  };
}
