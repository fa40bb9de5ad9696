import type { Frame } from 'playwright';
import { overlaps, type Rect } from '../../model/rect.js';
import type { Mask } from '../../model/route.js';
import type { ScrollScreenshot } from '../../model/off-screen.js';
import {
  MAX_SCROLL_SCREENSHOTS,
  type FrameContainer,
  type MaskSizes,
  type Preparation,
} from '../page/protocol.js';
import { call, callAll } from '../tabs/runtime-calls.js';
import type { Tab } from '../tabs/tab.js';
import { prepareAll, repaintAll } from './prepare-all.js';
import { settle, type SettleRequest } from './settle.js';

/** A page that has just been captured, and is still prepared. */
export interface CapturedPage {
  tab: Tab;
  settling: SettleRequest;
  masks: Mask[];
  maskSizes: MaskSizes[];
  clip: Rect;
  scale: number;
}

/** A scroll container, by its frame and its number there. */
export interface ContainerAddress {
  frame: Frame;
  index: number;
  kind: FrameContainer['kind'];
  /** For a child frame: its box in the page. */
  frameBox?: Rect;
}

/**
 * A screenshot that equals its reference is kept without painting the page's layers anew, and any other is taken after
 * that. Scrolling must start from the same paint in both cases.
 */
export async function repaintBeforeScrolling({ tab, clip, scale }: CapturedPage): Promise<void> {
  // Capturing one pixel makes the browser paint before anything has scrolled.
  if (await repaintAll(tab)) await tab.camera.screenshot({ ...clip, width: 1, height: 1 }, scale);
}

/** Scrolls a container from stop to stop and captures it at each. */
export async function takeScrollScreenshots(
  captured: CapturedPage,
  address: ContainerAddress,
): Promise<{ screenshots: ScrollScreenshot[]; isCutShort: boolean }> {
  const { tab, settling, masks, maskSizes } = captured;
  const { page } = tab;
  const { frame, index, kind, frameBox } = address;
  // A prepared page gets no scroll events, and may have a frame covered with that frame's screenshot.
  const preparesAnew = kind !== 'inert' || frameBox !== undefined;
  const screenshots: ScrollScreenshot[] = [];
  tab.doing = 'capturing what scrolls';
  for (;;) {
    if (preparesAnew) await callAll(page, 'restore', () => []);
    const position = await call(frame, 'scrollToStop', index, screenshots.length);
    const isLast = position === undefined || screenshots.length === MAX_SCROLL_SCREENSHOTS;
    if (isLast && preparesAnew) await call(frame, 'leaveStops');
    if (kind !== 'inert') await settle(tab, settling);
    const [preparation] = preparesAnew
      ? await prepareAll(page, masks, maskSizes, kind === 'page' && !isLast)
      : [];
    if (isLast && !preparesAnew) await call(frame, 'leaveStops');
    if (isLast) return { screenshots, isCutShort: position !== undefined };
    await repaintAll(tab);
    screenshots.push({ position, png: await captureStop(captured, address, preparation) });
  }
}

async function captureStop(
  { tab, scale }: CapturedPage,
  { frame, index, kind, frameBox }: ContainerAddress,
  preparation?: Preparation,
): Promise<Buffer> {
  if (kind === 'page' && preparation) return tab.camera.screen(preparation.clip, scale);
  if (frameBox && tab.isChromium && preparation?.offScreenFrames.some((box) => overlaps(box, frameBox))) {
    await call(tab.page.mainFrame(), 'bringOnScreen', frameBox);
    return tab.camera.screenshot({ ...frameBox, x: 0, y: 0 }, scale);
  }
  const clip = frameBox ?? (await call(frame, 'clipOfStop', index));
  return tab.camera.screenshot(
    { ...clip, width: Math.max(clip.width, 1), height: Math.max(clip.height, 1) },
    scale,
  );
}
