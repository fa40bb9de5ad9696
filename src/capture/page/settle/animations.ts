import { allRoots } from '../dom/tree.js';
import type { Settling, Step } from './step.js';

/** An animation whose end starts the next is a loop once it has done so this often. */
const MAX_CHAIN = 30;
/** Where an endless animation is held. At its very start many are invisible, which would hide a change in them. */
const HELD_AT = 0.25;

/** Takes finite animations to their end, and holds endless ones at one frame. */
export function animations({ undo }: Settling): Step {
  const finishes = new WeakMap<object, number>();

  const still = (animation: Animation): void => {
    const { endTime, duration, delay = 0 } = animation.effect?.getComputedTiming() ?? {};
    const target = (animation.effect as KeyframeEffect | null)?.target ?? animation;
    finishes.set(target, (finishes.get(target) ?? 0) + 1);
    if (Number.isFinite(endTime) && (finishes.get(target) ?? 0) <= MAX_CHAIN) return animation.finish();
    animation.pause();
    animation.currentTime = Math.max(delay, 0) + Number(duration) * HELD_AT;
    undo.add(() => animation.playState === 'paused' && animation.play());
  };

  return {
    name: 'animations',
    raisesEvents: true,
    work() {
      const running = allRoots()
        .flatMap((root) => root.getAnimations())
        // One on a scroll timeline moves with the scroll position, not with time.
        .filter(
          ({ playState, timeline, playbackRate }) =>
            playState === 'running' && timeline instanceof DocumentTimeline && playbackRate !== 0,
        );
      running.forEach(still);
      return running.length > 0;
    },
  };
}
