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

/** A page that has just been pictured, and is still posed. */
export interface CapturedPage {
  tab: Tab;
  settling: SettleRequest;
  masks: Mask[];
  maskSizes: MaskSizes[];
  clip: Rect;
  scale: number;
}

/** An area, by its frame and its number there. */
export interface ContainerAddress {
  frame: Frame;
  index: number;
  kind: FrameContainer['kind'];
  /** For a child frame: its box in the page. */
  frameBox?: Rect;
}

/** Scrolls an area from stop to stop and pictures it at each. */
export async function takeScrollScreenshots(
  pictured: CapturedPage,
  address: ContainerAddress,
): Promise<{ views: ScrollScreenshot[]; isCutShort: boolean }> {
  const { tab, settling, masks, maskSizes } = pictured;
  const { page } = tab;
  const { frame, index, kind, frameBox } = address;
  // The pose keeps scrolling from the page, and may have covered a frame with its picture.
  const posesAnew = kind !== 'inert' || frameBox !== undefined;
  const views: ScrollScreenshot[] = [];
  tab.doing = 'picturing what scrolls';
  for (;;) {
    if (posesAnew) await callAll(page, 'restore', () => []);
    const position = await call(frame, 'scrollToStop', index, views.length);
    const isLast = position === undefined || views.length === MAX_SCROLL_SCREENSHOTS;
    if (isLast && posesAnew) await call(frame, 'leaveStops');
    if (kind !== 'inert') await settle(tab, settling);
    const [pose] = posesAnew ? await prepareAll(page, masks, maskSizes, kind === 'page' && !isLast) : [];
    if (isLast && !posesAnew) await call(frame, 'leaveStops');
    if (isLast) return { views, isCutShort: position !== undefined };
    await repaintAll(tab);
    views.push({ position, png: await pictureView(pictured, address, pose) });
  }
}

async function pictureView(
  { tab, scale }: CapturedPage,
  { frame, index, kind, frameBox }: ContainerAddress,
  pose?: Preparation,
): Promise<Buffer> {
  if (kind === 'page' && pose) return tab.camera.screen(pose.clip, scale);
  if (frameBox && tab.isChromium && pose?.offScreenFrames.some((box) => overlaps(box, frameBox))) {
    await call(tab.page.mainFrame(), 'bringOnScreen', frameBox);
    return tab.camera.screenshot({ ...frameBox, x: 0, y: 0 }, scale);
  }
  const clip = frameBox ?? (await call(frame, 'clipOfStop', index));
  return tab.camera.screenshot(
    { ...clip, width: Math.max(clip.width, 1), height: Math.max(clip.height, 1) },
    scale,
  );
}
