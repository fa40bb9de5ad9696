import type { Addresses } from '../../../model/addresses.js';
import type { Rect } from '../../../model/rect.js';
import type { Mask } from '../../../model/route.js';
import type { OffScreenContent } from '../../../model/off-screen.js';
import { isTopFrame } from '../dom/natives.js';
import { outline, type Outline } from '../dom/outline.js';
import { documentScroller, keepScroll, mainScroller, scrollTo } from '../dom/scroller.js';
import { ancestorsOf, boxOf, findAll, screenBox } from '../dom/tree.js';
import type { Undo } from '../dom/undo.js';
import type { MaskSizes, Preparation, PrepareOptions } from '../protocol.js';
import { mute } from '../watch/observers.js';
import { showOneAddress } from './addresses.js';
import { spreadBackdrops } from './backdrops.js';
import { stickingBars } from './bars.js';
import { maskElements, maskRect } from './masks.js';
import { offScreenFrames } from './off-screen-frames.js';
import { revealScrollAnimations } from './scroll-animations.js';
import { unrollPage } from './unroll.js';

/** Dev servers add these badges, which show what the compiler is doing. They are no part of the site. */
export const DEV_TOOLBARS =
  'astro-dev-toolbar, nextjs-portal, #nuxt-devtools-container, #__vue-devtools-container__';

/** A preparation, with what `OffScreenReader` needs to know of the page as it was before. */
export interface Prepared extends Pick<OffScreenContent, 'bars' | 'scrolling'> {
  preparation: Preparation;
  outline: Outline;
}

/** Arranges a settled page for its screenshot, without the page noticing. */
export function prepare(
  { masks, maskSizes, inPlace }: PrepareOptions,
  target: Element | undefined,
  undo: Undo,
  addresses?: Addresses,
): Prepared {
  undo.add(mute());
  if (addresses) showOneAddress(addresses, undo);
  for (const element of findAll(':focus')) undo.restyle(element, { 'caret-color': 'transparent' });
  for (const element of findAll(DEV_TOOLBARS)) undo.restyle(element, { display: 'none' });
  const base = { scale: devicePixelRatio, offScreenFrames: [], ...maskSelectors(masks, maskSizes, undo) };
  const rects = masks.flatMap((mask) => ('rect' in mask ? mask.rect : []));
  const found = outline();
  const facts = { outline: found, bars: target ? [] : stickingBars(found), scrolling: 'none' as const };
  if (!isTopFrame) return { ...facts, preparation: { ...base, clip: wholePage() } };
  if (inPlace) {
    // A rectangle may be meant for what scrolls along, or for what stays on the screen.
    for (const rect of rects)
      for (const moved of new Set([0, mainScroller().scrollTop]))
        maskRect({ ...rect, y: rect.y + scrollY - moved }, undo);
    return { ...facts, preparation: { ...base, clip: { ...screenBox(), x: scrollX, y: scrollY } } };
  }

  const scrolling = unrollPage(undo);
  if (target) {
    for (const scroller of ancestorsOf(target)) keepScroll(scroller, undo);
    target.scrollIntoView({ block: 'nearest', inline: 'nearest', behavior: 'instant' });
  }
  keepScroll(documentScroller(), undo);
  scrollTo(documentScroller(), 0);
  revealScrollAnimations(undo);
  spreadBackdrops(found, wholePage().height, undo);
  const clip = target ? boxOf(target) : wholePage();
  for (const rect of rects) maskRect({ ...rect, x: clip.x + rect.x, y: clip.y + rect.y }, undo);
  const overflowsLeft =
    !target &&
    clip.width > innerWidth &&
    getComputedStyle(document.body ?? document.documentElement).direction === 'rtl';
  return {
    ...facts,
    scrolling: target ? 'none' : scrolling,
    preparation: { ...base, clip, overflowsLeft, offScreenFrames: offScreenFrames(clip) },
  };
}

function maskSelectors(
  masks: Mask[],
  known: MaskSizes,
  undo: Undo,
): Pick<Preparation, 'maskSizes' | 'badSelectors'> {
  const maskSizes: MaskSizes = {};
  const badSelectors: string[] = [];
  for (const selector of masks.flatMap((mask) => ('selector' in mask ? mask.selector : []))) {
    try {
      maskSizes[selector] = maskElements(selector, known, undo);
    } catch {
      badSelectors.push(selector);
    }
  }
  return { maskSizes, badSelectors };
}

function wholePage(): Rect {
  const { documentElement: root, body } = document;
  const scroller = documentScroller();
  // What a page hides beside the screen, such as a closed drawer, no visitor can scroll to.
  const hidesSides = [root, body].some((box) => box && /hidden|clip/.test(getComputedStyle(box).overflowX));
  const width = hidesSides ? innerWidth : Math.max(scroller.scrollWidth, innerWidth);
  return { x: 0, y: 0, width, height: Math.max(scroller.scrollHeight, root.offsetHeight || 0, innerHeight) };
}
