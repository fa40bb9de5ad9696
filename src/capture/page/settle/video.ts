import { listen, nextFrame, realDelay, realNow, runsScripts } from '../dom/natives.js';
import { describe, findAll } from '../dom/tree.js';
import { track } from '../watch/pending.js';
import type { Settling, SettleStep } from './step.js';

/** How long a video that plays may stay at time 0. */
const START_MS = 1000;

/** Holds every video that plays, or is about to, at its first frame. */
export function video({ undo, warnings }: Settling): SettleStep {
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
    async work() {
      const moving = all().filter(
        (element) =>
          element.readyState >= element.HAVE_CURRENT_DATA &&
          (!element.paused || (!held.has(element) && (element.autoplay || element.played.length > 0))),
      );
      for (const element of moving) {
        if (!element.paused) undo.add(() => void element.play().catch(() => undefined));
        held.add(element);
      }
      if (moving.length === 0) return false;
      await Promise.all(moving.map(stop));
      // While a later frame is on its way to the screen, Chromium may report the first one and not draw it.
      if (runsScripts) await nextFrame().then(nextFrame);
      for (const element of moving) {
        element.currentTime = 0;
        awaitFirstFrame(element);
      }
      return true;
    },
    waitingFor: () => all().filter(isLoading).map(describe),
    patience: 5000,
    giveUp: (awaited) => warnings.add(`Went on without the first frame of ${awaited.join(', ')}.`),
  };
}

/** Chromium skips a seek to the time at which a video was paused, and at time 0 it may already show a later frame. */
async function stop(element: HTMLVideoElement): Promise<void> {
  const isStarting = (): boolean =>
    !element.paused &&
    element.currentTime === 0 &&
    element.playbackRate > 0 &&
    element.readyState >= element.HAVE_FUTURE_DATA;
  for (const start = realNow(); runsScripts && isStarting() && realNow() - start < START_MS;)
    await realDelay(1);
  element.pause();
  keepAwake(element);
}

/** Chromium goes on handing a paused video's frames to the screen only while someone asks for the next one. */
function keepAwake(element: HTMLVideoElement): void {
  (element as Partial<HTMLVideoElement>).requestVideoFrameCallback?.(() => {
    if (element.paused) keepAwake(element);
  });
}

/** A seek ends before its frame has reached the screen. */
function awaitFirstFrame(element: HTMLVideoElement): void {
  const end = track({ what: `the first frame of ${describe(element)}`, limit: 1000 });
  const onFrame: VideoFrameRequestCallback = (_, { mediaTime }) =>
    void (mediaTime === 0
      ? nextFrame().then(nextFrame).then(end)
      : element.requestVideoFrameCallback(onFrame));
  (element as Partial<HTMLVideoElement>).requestVideoFrameCallback?.(onFrame);
}

/** For a page that is only there to be captured: the fewer frames a video has shown, the surer its way back. */
export function stopVideosEarly(): void {
  listen(window, ['playing'], ({ target }) => target instanceof HTMLVideoElement && void stop(target));
}
