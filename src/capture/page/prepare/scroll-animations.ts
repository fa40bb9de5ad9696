import { isPinned, prominenceOf } from '../dom/layers.js';
import { scrollAnimations } from '../dom/scroller.js';
import type { Undo } from '../dom/undo.js';

/** The points of an animation at which its element may show best. A reveal ends, and a fade in and out has a middle. */
const POINTS = [1, 0.5, 0];
/** These can hide an element in ways that its box and opacity do not tell. */
const VEILS = /^(clipPath|filter|color|mask|backgroundSize|backgroundPosition)/;

/** Shows what such an animation reveals only once a visitor has scrolled to it. The first screen stays as it is. */
export function revealScrollAnimations(undo: Undo): void {
  for (const animation of scrollAnimations()) {
    const effect = animation.effect as KeyframeEffect;
    const { target, pseudoElement } = effect;
    if (!target || isPinned(target) || target.getBoundingClientRect().bottom <= innerHeight) continue;
    const asItIs = prominenceOf(target, pseudoElement);
    const keyframes = effect.getKeyframes();
    const { direction } = effect.getTiming();
    const twin = target.animate(keyframes, { duration: 1, fill: 'both', direction, pseudoElement });
    twin.pause();
    const scores = POINTS.map((point) => ((twin.currentTime = point), prominenceOf(target, pseudoElement)));
    const best = Math.max(...scores);
    const { rangeName } = Object((animation as { rangeStart?: unknown }).rangeStart) as {
      rangeName?: string;
    };
    const isVeiled =
      !rangeName?.startsWith('exit') &&
      keyframes.some((frame) => Object.keys(frame).some((name) => VEILS.test(name)));
    if (best > asItIs * 1.05 || isVeiled) {
      twin.currentTime = POINTS[scores.findIndex((score) => score >= best * 0.999)] ?? 1;
      undo.add(() => twin.cancel());
    } else twin.cancel();
  }
}
