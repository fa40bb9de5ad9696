import type { Rect } from '../../model/rect.js';
import { activity, noteActivity, quietly } from './dom/activity.js';
import { isBlank } from './dom/bitmaps.js';
import { injectContent } from './dom/content.js';
import { listen, realSetTimeout } from './dom/natives.js';
import { mainScroller, scrollAndTell } from './dom/scroller.js';
import { findAll, screenBox } from './dom/tree.js';
import { Undo } from './dom/undo.js';
import { flow, freeze, useRealTime } from './pins/clock.js';
import { bringOnScreen, coverWithScreenshot } from './prepare/off-screen-frames.js';
import { pose, type Prepared } from './prepare/prepare.js';
import { repaintLayers } from './prepare/repaint.js';
import { classesThatSet, longhandsOf, reverse } from './prepare/reversals.js';
import type { PageRuntime, RuntimeOptions } from './protocol.js';
import { controls, disarm, reachControl, samples } from './read/controls.js';
import { elementStates, restoreStates } from './read/element-states.js';
import { makeup } from './read/dom-fingerprint.js';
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
import { pending, traits } from './watch/pending.js';
import { pointerIsResting } from './watch/pointer.js';
import { leave } from './watch/storage.js';
import { sharedWorkers, unansweredWorkers } from './watch/track-workers.js';
import { usage } from './watch/coverage.js';

/** A live page's timers start at its load event, or after this long if that is late. */
const LATEST_START_MS = 2000;

export function createRuntime({ time, addresses }: RuntimeOptions): PageRuntime {
  const posing = new Undo();
  let settler: Settler | undefined;
  let hasSettled = false;
  let settledAt = 0;
  let target: Element | undefined;
  let covered: Rect[] = [];
  let posed: Prepared | undefined;
  let isRepainted = false;
  let surveyor: OffScreenReader | undefined;
  const areaAt = (index: number): FoundContainer => surveyor?.containers[index] as FoundContainer;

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
      posed = quietly(() => pose(options, target, posing, addresses));
      isRepainted = false;
      return posed.pose;
    },
    async repaint() {
      if (isRepainted) return false;
      isRepainted = true;
      return repaintLayers();
    },
    bringOnScreen: (box) => bringOnScreen(box, posing),
    coverWithScreenshot: (box, base64) => coverWithScreenshot(box, base64, posing),
    aftermath: () => ({
      stirred: activity() !== settledAt,
      showsSomething: showsSomething(),
      problem: storyProblem(),
      warnings: [...(settler?.warnings ?? [])],
      openEnded: [...(settler?.openEnded ?? [])],
      unrepeatable: traits.unrepeatable,
      usesSrcset: findAll('[srcset*=","]').length > 0,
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
    dom: makeup,
    offScreen(mayScroll) {
      surveyor = posed && new OffScreenReader(posed, target ?? document.documentElement, covered, mayScroll);
      return surveyor?.summary();
    },
    contents: () => surveyor?.contents() ?? [],
    placeOf: (frame) => surveyor?.placeOf(frame),
    scrollToStop(area, stop) {
      const position = scrollToStop(areaAt(area), stop, () => settler?.timers.allow(STOP_MS));
      if (areaAt(area).kind !== 'inert') noteActivity();
      return position;
    },
    clipOfStop: (area) => clipOfStop(areaAt(area), surveyor?.picture ?? screenBox()),
    leaveStops,
    isBlank,
    sharedWorkers,
    hotSockets,
    coverage: usage,
    parsed,
    elementStates,
    restoreStates,
    restore: () => posing.run(),
    finish() {
      posing.run();
      settler?.undo.run();
      settler = target = posed = surveyor = undefined;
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
