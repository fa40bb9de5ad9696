import type { Rect } from '../../../model/rect.js';
import { isTopFrame } from '../dom/natives.js';
import { documentScroller, innerScroller, scrollTo } from '../dom/scroller.js';
import { ancestorsOf, boxOf, findAll } from '../dom/tree.js';
import type { Undo } from '../dom/undo.js';
import type { Pose, PoseOptions } from '../protocol.js';
import { mute } from '../watch/observers.js';
import { maskElements, maskRect } from './masks.js';
import { offScreenFrames } from './off-screen-frames.js';

/** Dev servers add these badges, which show what the compiler is doing. They are no part of the site. */
const DEV_TOOLBARS =
  'astro-dev-toolbar, nextjs-portal, #nuxt-devtools-container, #__vue-devtools-container__';

/** Arranges a settled page for its picture, without the page noticing. */
export function pose({ masks, maskSizes }: PoseOptions, target: Element | undefined, undo: Undo): Pose {
  undo.add(mute());
  const result: Omit<Pose, 'clip'> = {
    scale: devicePixelRatio,
    maskSizes: {},
    badSelectors: [],
    offScreenFrames: [],
  };
  for (const element of findAll(':focus')) undo.restyle(element, { 'caret-color': 'transparent' });
  for (const element of findAll(DEV_TOOLBARS)) undo.restyle(element, { display: 'none' });
  for (const mask of masks) {
    if (!('selector' in mask)) continue;
    try {
      result.maskSizes[mask.selector] = maskElements(mask.selector, maskSizes, undo);
    } catch {
      result.badSelectors.push(mask.selector);
    }
  }
  if (!isTopFrame) return { ...result, clip: wholePage() };

  const inner = innerScroller();
  if (inner) unroll(inner, undo);
  if (target) {
    for (const scroller of ancestorsOf(target)) keepScroll(scroller, undo);
    target.scrollIntoView({ block: 'nearest', inline: 'nearest', behavior: 'instant' });
  }
  keepScroll(documentScroller(), undo);
  scrollTo(documentScroller(), 0);
  const clip = target ? boxOf(target) : wholePage();
  for (const mask of masks) {
    if ('rect' in mask) maskRect({ ...mask.rect, x: clip.x + mask.rect.x, y: clip.y + mask.rect.y }, undo);
  }
  const overflowsLeft =
    !target &&
    clip.width > innerWidth &&
    getComputedStyle(document.body ?? document.documentElement).direction === 'rtl';
  return { ...result, clip, overflowsLeft, offScreenFrames: offScreenFrames(clip) };
}

function keepScroll(scroller: Element, undo: Undo): void {
  const { scrollTop, scrollLeft } = scroller;
  undo.add(() => scrollTo(scroller, scrollTop, scrollLeft));
}

/** Makes an app shell as tall as the content that scrolls inside it. The viewport keeps its size. */
function unroll(scroller: Element, undo: Undo): void {
  const hidden = scroller.scrollHeight - scroller.clientHeight;
  const heightOf = (element: Element): number => parseFloat(getComputedStyle(element).height);
  const boxes = [scroller, ...ancestorsOf(scroller)].map(
    (element) => [element, heightOf(element) + hidden] as const,
  );
  // A child that is sized by the scroller would grow along with it.
  const children = [...scroller.children].map((element) => [element, heightOf(element)] as const);
  keepScroll(scroller, undo);
  for (const [element, height] of children) {
    if (height >= scroller.clientHeight / 4)
      undo.restyle(element, { 'min-height': `${height}px`, 'max-height': `${height}px` });
  }
  for (const [element, height] of boxes) undo.restyle(element, { 'min-height': `${height}px` });
  scrollTo(scroller, 0);
}

function wholePage(): Rect {
  const { documentElement: root, body } = document;
  const scroller = documentScroller();
  // What a page hides beside the screen, such as a closed drawer, no visitor can scroll to.
  const hidesSides = [root, body].some((box) => box && /hidden|clip/.test(getComputedStyle(box).overflowX));
  const width = hidesSides ? innerWidth : Math.max(scroller.scrollWidth, innerWidth);
  return { x: 0, y: 0, width, height: Math.max(scroller.scrollHeight, root.offsetHeight || 0, innerHeight) };
}
