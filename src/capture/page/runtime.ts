import type { Rect } from '../../model/rect.js';
import { activity, quietly } from './dom/activity.js';
import { injectContent } from './dom/content.js';
import { listen, realSetTimeout } from './dom/natives.js';
import { findAll } from './dom/tree.js';
import { Undo } from './dom/undo.js';
import { flow, freeze } from './pins/clock.js';
import { bringOnScreen, coverWithPicture } from './pose/off-screen-frames.js';
import { pose } from './pose/pose.js';
import type { PageRuntime, RuntimeOptions } from './protocol.js';
import { serialize } from './read/serialize.js';
import { snapshot } from './read/snapshot.js';
import { links, showsSomething, visibleText } from './read/visible.js';
import { createSettler, type Settler } from './settle/settle.js';
import { traits } from './watch/pending.js';
import { pointerIsResting } from './watch/pointer.js';
import { leave } from './watch/storage.js';

/** A live page's timers start at its load event, or after this long if that is late. */
const LATEST_START_MS = 2000;

export function createRuntime({ time }: RuntimeOptions): PageRuntime {
  const posing = new Undo();
  let settler: Settler | undefined;
  let hasSettled = false;
  let settledAt = 0;
  let target: Element | undefined;
  let covered: Rect[] = [];

  const resume = (): void => void (time === 'live' && !settler && flow());
  listen(window, ['load'], (event) => event.target === document && resume());
  realSetTimeout(resume, LATEST_START_MS);

  return {
    async advance(options, abandoned) {
      if (!settler) freeze();
      settler ??= createSettler(options, !hasSettled);
      settler.abandoned = abandoned;
      const progress = await settler.advance();
      settledAt = activity();
      return progress;
    },
    aimAt: (element) => void (target = element),
    pose(options) {
      covered = options.masks.flatMap((mask) => ('rect' in mask ? mask.rect : []));
      return quietly(() => pose(options, target, posing));
    },
    bringOnScreen: (box) => bringOnScreen(box, posing),
    coverWithPicture: (box, base64) => coverWithPicture(box, base64, posing),
    aftermath: () => ({
      stirred: activity() !== settledAt,
      showsSomething: showsSomething(),
      warnings: [...(settler?.warnings ?? [])],
      openEnded: [...(settler?.openEnded ?? [])],
      unrepeatable: traits.unrepeatable,
      usesSrcset: findAll('[srcset*=","]').length > 0,
    }),
    snapshot: (clip) => snapshot(target ?? document.documentElement, clip, covered),
    unpose: () => posing.run(),
    finish() {
      posing.run();
      settler?.undo.run();
      settler = target = undefined;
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
