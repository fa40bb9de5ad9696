import { prominenceOf } from '../dom/layers.js';
import { allRoots } from '../dom/tree.js';
import type { Settling, SettleStep } from './step.js';
import { LONGEST_LIVE_TIMEOUT } from './timers.js';

/** An animation whose end starts the next is a loop once it has done so this often. */
const MAX_CHAIN = 30;
/** Where an endless animation is held. At its very start many are invisible, which would hide a change in them. */
const HELD_AT = 0.25;

/** Takes finite animations to their end, and holds endless ones at one frame. */
export function animations({ undo, isFirst }: Settling): SettleStep {
  const finishes = new WeakMap<object, number>();

  const still = (animation: Animation): void => {
    const { endTime, duration, delay = 0 } = animation.effect?.getComputedTiming() ?? {};
    const target = (animation.effect as KeyframeEffect | null)?.target ?? animation;
    finishes.set(target, (finishes.get(target) ?? 0) + 1);
    const isFinite = Number.isFinite(endTime) && (finishes.get(target) ?? 0) <= MAX_CHAIN;
    if (isFinite && (isFirst || Number(endTime) <= LONGEST_LIVE_TIMEOUT)) return animation.finish();
    const { currentTime } = animation;
    const early = Math.max(delay, 0) + Number(duration) * HELD_AT;
    animation.pause();
    animation.currentTime = isFinite
      ? shortOfEnd(animation, Number(endTime), delay > LONGEST_LIVE_TIMEOUT ? 0 : early)
      : early;
    undo.add(() => {
      if (animation.playState !== 'paused') return;
      if (isFinite) animation.currentTime = currentTime;
      animation.play();
    });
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

/**
 * After a spec's click, the end of a long animation is what takes a toast away again. So it is held
 * just before its end, or at the `early` time if its element fades or shrinks on the way.
 */
function shortOfEnd(animation: Animation, endTime: number, early: number): number {
  const { target, pseudoElement } = animation.effect as KeyframeEffect;
  const late = endTime - 0.01;
  const prominenceAt = (time: number): number => (
    (animation.currentTime = time),
    target ? prominenceOf(target, pseudoElement) : 0
  );
  return prominenceAt(late) < prominenceAt(early) / 10 ? early : late;
}
