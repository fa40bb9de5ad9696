import { describe, findAll } from '../dom.js';
import type { Settling, Step } from './step.js';

/** Holds every video that plays, or is about to, at its first frame. */
export function video({ undo, warnings }: Settling): Step {
  const held = new WeakSet<HTMLVideoElement>();
  const all = (): HTMLVideoElement[] => findAll<HTMLVideoElement>('video');
  const isLoading = (element: HTMLVideoElement): boolean =>
    !element.error &&
    (element.seeking ||
      (element.readyState < element.HAVE_CURRENT_DATA &&
        element.networkState !== element.NETWORK_NO_SOURCE &&
        element.currentSrc !== '' &&
        (element.networkState === element.NETWORK_LOADING || element.readyState === element.HAVE_METADATA)));
  return {
    name: 'video',
    work() {
      const moving = all().filter(
        (element) =>
          element.readyState >= element.HAVE_CURRENT_DATA &&
          (!element.paused || (!held.has(element) && (element.autoplay || element.ended))),
      );
      for (const element of moving) {
        if (!element.paused) undo.add(() => void element.play().catch(() => undefined));
        held.add(element);
        element.pause();
        element.currentTime = 0;
      }
      return moving.length > 0;
    },
    waitingFor: () => all().filter(isLoading).map(describe),
    patience: 5000,
    giveUp: (awaited) => warnings.add(`Went on without the first frame of ${awaited.join(', ')}.`),
  };
}
