import { activity, noteActivity } from '../dom/activity.js';
import { nextFrame, nextTask, realDelay, realNow, runsScripts } from '../dom/natives.js';
import { Undo } from '../dom/undo.js';
import type { NetworkNews, Progress, SettleOptions } from '../protocol.js';
import { watching } from '../watch/observers.js';
import { animations } from './animations.js';
import { busy } from './busy.js';
import { contentVisibility } from './content-visibility.js';
import { fonts } from './fonts.js';
import { imageCopies } from './image-copies.js';
import { images } from './images.js';
import { lazyMedia } from './lazy-media.js';
import { load } from './load.js';
import { readyEvent } from './ready-event.js';
import { requests } from './requests.js';
import { responses } from './responses.js';
import { scrollTour } from './scroll-tour.js';
import type { Settling, SettleStep } from './step.js';
import { svgAnimations } from './svg-animations.js';
import { pageTimers, type TimersStep } from './timers.js';
import { video } from './video.js';

/** How often a waiting step looks at its signal, and how long it does so before it reports to Node. */
const POLL_MS = 4;
const REPORT_MS = 100;
/** Node gets a turn after this many pieces of work. */
const MAX_UNREPORTED = 20;
/** A page that changes on every turn never comes to rest. Comparing two screenshots decides about it. */
const MAX_RESTLESS_TURNS = 20;
/** Frames drawn in a row for a page that changes during each. */
const MAX_FLUSHES = 3;

export interface Settler extends Settling {
  timers: TimersStep;
  advance(network: NetworkNews): Promise<Progress>;
}

/** Brings the page to rest. A step runs only when all steps before it have nothing to do or wait for. */
export function createSettler(options: SettleOptions, isFirst: boolean): Settler {
  const settling: Settling = {
    options,
    isFirst,
    abandoned: [],
    warnings: new Set(),
    openEnded: new Set(),
    undo: new Undo(),
  };
  const timers = pageTimers(settling);
  const steps = [
    lazyMedia(settling),
    load(settling),
    responses(),
    requests(settling),
    contentVisibility(settling),
    fonts(),
    images(settling),
    video(settling),
    animations(settling),
    svgAnimations(settling),
    timers,
    readyEvent(settling, timers),
    scrollTour(settling, timers),
    busy(settling),
    imageCopies(settling),
  ];
  const waited = new Map<SettleStep, number>();
  let flushedAt = -1;
  let needsFrame = true;
  let scripts = 0;
  let unreported = 0;
  let restless = 0;

  /** What the step is still waiting for after a while, or nothing if it did not have to wait. */
  const wait = async (step: SettleStep): Promise<string[] | undefined> => {
    const before = waited.get(step) ?? 0;
    let awaited = runsScripts && before < (step.patience ?? Infinity) ? (step.waitingFor?.() ?? []) : [];
    if (awaited.length === 0) return undefined;
    const start = realNow();
    const seen = activity();
    do {
      await realDelay(POLL_MS);
      awaited = step.waitingFor?.() ?? [];
    } while (awaited.length > 0 && activity() === seen && realNow() - start < REPORT_MS);
    waited.set(step, before + realNow() - start);
    if (awaited.length > 0 && before + realNow() - start >= (step.patience ?? Infinity))
      step.giveUp?.(awaited);
    return awaited;
  };

  /** Lets the page react. Only observers and animation events need a frame to be drawn, which is dear. */
  const flush = async (): Promise<void> => {
    const isObserved = (): boolean => watching.intersections || watching.sizes;
    for (let round = 0; round < MAX_FLUSHES && flushedAt !== activity() && runsScripts; round++) {
      flushedAt = activity();
      await (needsFrame || isObserved() ? nextFrame() : nextTask());
      needsFrame = false;
      // What arrived too late for that frame must reach the observers before time or the scrolling goes on.
      if (!isObserved()) return;
    }
  };

  /** The first step that has work to do or must wait, with what it still waits for if it waited. */
  const takeStep = async (): Promise<{ step: SettleStep; awaited?: string[] } | undefined> => {
    for (const step of steps) {
      if (await step.work?.()) return { step };
      const awaited = await wait(step);
      if (awaited) return { step, awaited };
    }
    return undefined;
  };

  // Node sees requests that the page cannot, such as that of an `import()`.
  const advance = async (network: NetworkNews): Promise<Progress> => {
    settling.abandoned = network.abandoned;
    // A script that has just arrived has yet to be compiled and run.
    if (network.scripts !== scripts) [scripts, needsFrame, flushedAt] = [network.scripts, true, -1];
    for (;;) {
      await flush();
      const { step, awaited } = (await takeStep()) ?? {};
      if (!step) break;
      restless = 0;
      needsFrame ||= step.raisesEvents === true;
      if (!awaited?.length) noteActivity();
      if (awaited || watching.intersections || step.endsTurn || ++unreported > MAX_UNREPORTED) {
        unreported = 0;
        // What the page has just asked for leaves it in a task of its own.
        if (step.endsTurn && !awaited && runsScripts) await nextTask();
        return {
          settled: false,
          doing: [step.name, [...new Set(awaited)].slice(0, 5).join(', ')].filter(Boolean).join(': '),
        };
      }
    }
    const isAtRest = flushedAt === activity() || !runsScripts || ++restless > MAX_RESTLESS_TURNS;
    return { settled: isAtRest, doing: 'changes to the page' };
  };
  return Object.assign(settling, { timers, advance });
}
