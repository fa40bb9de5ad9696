import { listen } from '../dom/natives.js';
import { describe, findAll } from '../dom/tree.js';
import { track } from '../watch/pending.js';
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
          (!element.paused || (!held.has(element) && (element.autoplay || element.played.length > 0))),
      );
      for (const element of moving) {
        if (!element.paused) undo.add(() => void element.play().catch(() => undefined));
        held.add(element);
        element.pause();
        element.currentTime = 0;
        awaitFirstFrame(element);
      }
      return moving.length > 0;
    },
    waitingFor: () => all().filter(isLoading).map(describe),
    patience: 5000,
    giveUp: (awaited) => warnings.add(`Went on without the first frame of ${awaited.join(', ')}.`),
  };
}

/** A seek ends before its frame has reached the screen. */
function awaitFirstFrame(element: HTMLVideoElement): void {
  const end = track({ what: `the first frame of ${describe(element)}`, limit: 1000 });
  const onFrame: VideoFrameRequestCallback = (_, { mediaTime }) =>
    void (mediaTime === 0 ? end() : element.requestVideoFrameCallback(onFrame));
  (element as Partial<HTMLVideoElement>).requestVideoFrameCallback?.(onFrame);
}

/** For a page that is only there to be pictured: the fewer frames a video has shown, the surer its way back. */
export function stopVideosEarly(): void {
  listen(window, ['playing'], ({ target }) => target instanceof HTMLVideoElement && target.pause());
}
