import type { CDPSession, Page } from 'playwright';
import type { Rect } from '../../model/rect.js';
import { withDeadline } from '../../system/deadline.js';

/** Many times what a screenshot takes on a busy machine. */
const MS_A_PIXEL = 0.001;
const PORTRAIT = { angle: 0, type: 'portraitPrimary' } as const;
const LANDSCAPE = { angle: 90, type: 'landscapePrimary' } as const;

export interface Camera {
  /** A PNG of a part of the document, which may reach beyond the viewport. */
  screenshot(clip: Rect, scale: number): Promise<Buffer>;
  /** A PNG of the screen. `clip` is where that is in the document. */
  screen(clip: Rect, scale: number): Promise<Buffer>;
}

/** For Firefox, WebKit and pages that we did not open. */
export function portableCamera(page: Page): Camera {
  return {
    screen: () => page.screenshot({ caret: 'initial', timeout: 0 }),
    screenshot(clip) {
      const { width = 0, height = 0 } = page.viewportSize() ?? {};
      // Playwright's full page can be smaller than the viewport, for a short page in quirks mode.
      const fullPage = clip.x + clip.width > width || clip.y + clip.height > height;
      return page.screenshot({ fullPage, clip, caret: 'initial', timeout: 0 });
    },
  };
}

/** Now and then, Chromium never draws the frame that a screenshot waits for. Where it can be, that is treated as a crash. */
export function unlessStalled(camera: Camera, patience: number, canRepeat: () => boolean): Camera {
  const bounded =
    (take: Camera['screen']): Camera['screen'] =>
    (clip, scale) =>
      canRepeat()
        ? withDeadline(
            take(clip, scale),
            patience + clip.width * clip.height * scale ** 2 * MS_A_PIXEL,
            () => {
              throw new Error('The browser gave no screenshot, as if it had crashed');
            },
          )
        : take(clip, scale);
  return { screenshot: bounded(camera.screenshot), screen: bounded(camera.screen) };
}

export function chromiumCamera(page: Page, session: CDPSession, isTuned: boolean, mobile: boolean): Camera {
  let emulated = '';
  const capture = async (
    clip: Rect,
    deviceScaleFactor: number,
    captureBeyondViewport: boolean,
  ): Promise<Buffer> => {
    const { width, height } = page.viewportSize() ?? clip;
    const metrics = {
      width,
      height,
      screenWidth: width,
      screenHeight: height,
      deviceScaleFactor,
      mobile,
      ...(mobile && { screenOrientation: width > height ? LANDSCAPE : PORTRAIT }),
    };
    // A capture ends by restoring its own session's emulation, so that must be the same as Playwright's.
    if (emulated !== JSON.stringify(metrics))
      await session.send('Emulation.setDeviceMetricsOverride', metrics);
    emulated = JSON.stringify(metrics);
    const { data } = await session.send('Page.captureScreenshot', {
      clip: { ...clip, scale: 1 },
      optimizeForSpeed: true,
      captureBeyondViewport,
    });
    return Buffer.from(data, 'base64');
  };
  return {
    screenshot: (clip, scale) => capture(clip, scale, !isTuned),
    screen: (clip, scale) => capture(clip, scale, false),
  };
}
