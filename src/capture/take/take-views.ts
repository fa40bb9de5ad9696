import type { Frame } from 'playwright';
import { overlaps, type Rect } from '../../model/rect.js';
import type { Mask } from '../../model/route.js';
import type { View } from '../../model/survey.js';
import { MAX_VIEWS, type FrameArea, type MaskSizes, type Pose } from '../page/protocol.js';
import { call, callAll } from '../tabs/runtime-calls.js';
import type { Tab } from '../tabs/tab.js';
import { poseAll, repaintAll } from './pose-all.js';
import { settle, type SettleWishes } from './settle.js';

/** A page that has just been pictured, and is still posed. */
export interface Pictured {
  tab: Tab;
  settling: SettleWishes;
  masks: Mask[];
  maskSizes: MaskSizes[];
  clip: Rect;
  scale: number;
}

/** An area, by its frame and its number there. */
export interface AreaAddress {
  frame: Frame;
  index: number;
  kind: FrameArea['kind'];
  /** For a child frame: its box in the page. */
  frameBox?: Rect;
}

/** Scrolls an area from stop to stop and pictures it at each. */
export async function takeViews(
  pictured: Pictured,
  address: AreaAddress,
): Promise<{ views: View[]; isCutShort: boolean }> {
  const { tab, settling, masks, maskSizes } = pictured;
  const { page } = tab;
  const { frame, index, kind, frameBox } = address;
  // The pose keeps scrolling from the page, and may have covered a frame with its picture.
  const posesAnew = kind !== 'inert' || frameBox !== undefined;
  const views: View[] = [];
  tab.doing = 'picturing what scrolls';
  for (;;) {
    if (posesAnew) await callAll(page, 'unpose', () => []);
    const position = await call(frame, 'scrollToView', index, views.length);
    const isLast = position === undefined || views.length === MAX_VIEWS;
    if (isLast && posesAnew) await call(frame, 'leaveViews');
    if (kind !== 'inert') await settle(tab, settling);
    const [pose] = posesAnew ? await poseAll(page, masks, maskSizes, kind === 'page' && !isLast) : [];
    if (isLast && !posesAnew) await call(frame, 'leaveViews');
    if (isLast) return { views, isCutShort: position !== undefined };
    await repaintAll(tab);
    views.push({ position, png: await pictureView(pictured, address, pose) });
  }
}

async function pictureView(
  { tab, scale }: Pictured,
  { frame, index, kind, frameBox }: AreaAddress,
  pose?: Pose,
): Promise<Buffer> {
  if (kind === 'page' && pose) return tab.camera.screen(pose.clip, scale);
  if (frameBox && tab.isChromium && pose?.offScreenFrames.some((box) => overlaps(box, frameBox))) {
    await call(tab.page.mainFrame(), 'bringOnScreen', frameBox);
    return tab.camera.screenshot({ ...frameBox, x: 0, y: 0 }, scale);
  }
  const clip = frameBox ?? (await call(frame, 'clipOfView', index));
  return tab.camera.screenshot(
    { ...clip, width: Math.max(clip.width, 1), height: Math.max(clip.height, 1) },
    scale,
  );
}
