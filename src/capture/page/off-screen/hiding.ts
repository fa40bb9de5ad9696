// Why a piece gives a screenshot no pixels. A wrong answer here costs no verdict: a change in a piece that is
// taken for hidden still changes pixels, and one in a piece that is taken for shown is still found in its text.
import { intersection, overlaps, sizeOf, union, type Rect } from '../../../model/rect.js';
import type { Content } from '../../../model/off-screen.js';
import { alphaOf, isOpaque, isPinned, liesOver, paints } from '../dom/layers.js';
import { isTopFrame } from '../dom/natives.js';
import { documentScroller, scrollAxes, SLACK } from '../dom/scroller.js';
import { allElements, ancestorsOf } from '../dom/tree.js';
import type { Clipping } from './clipping.js';
import { inkOf, type Piece } from './pieces.js';

export type Hiding = Pick<Content, 'reason' | 'shown' | 'isReachable' | 'box'>;

interface Painted {
  element: Element;
  box: Rect;
}

export function isTransparent({ element, image }: Piece): boolean {
  const boxed = [element, ...ancestorsOf(element)].find((box) => box.checkVisibility());
  const style = getComputedStyle(element);
  if (style.visibility !== 'visible' || !boxed?.checkVisibility({ opacityProperty: true })) return true;
  if (image || element instanceof SVGElement || alphaOf(style.webkitTextFillColor) > 0 || isOutlined(style))
    return false;
  return ![element, ...ancestorsOf(element)].some((box) =>
    getComputedStyle(box).backgroundClip.includes('text'),
  );
}

function isOutlined({ textShadow, webkitTextStrokeWidth }: CSSStyleDeclaration): boolean {
  return textShadow !== 'none' || parseFloat(webkitTextStrokeWidth) > 0;
}

/** Makes the function that tells what hides a piece. It holds until the page is restored. */
export function hidingIn(clipping: Clipping): (piece: Piece) => Hiding {
  const painted = allElements().flatMap((element): Painted[] =>
    element.checkVisibility({ visibilityProperty: true, opacityProperty: true }) && paints(element)
      ? [{ element, box: element.getBoundingClientRect() }]
      : [],
  );
  return (piece) => {
    const { element } = piece;
    const ink = inkOf(piece);
    const box = ink.length > 0 ? ink.reduce(union) : element.getBoundingClientRect();
    if (isTransparent(piece)) return { reason: 'transparent', shown: 0, box };
    const { shown, reason, boxes } = clipping.cutContent(element, ink);
    if (reason)
      return { reason, shown, box: boxes[0] ?? box, isReachable: reason === 'inside an area that scrolls' };
    const near = painted.filter(
      (other) => overlaps(other.box, box) && other.element !== element && !other.element.contains(element),
    );
    const cover = near.find(
      ({ element: upper }) =>
        isOpaque(upper) && liesOver(upper, element) && coveredShare(clipping, upper, ink) > 0,
    );
    if (cover) {
      const isReachable = scrollToUncover(cover.element) !== undefined && !isPinned(element);
      return { reason: 'covered', shown: 1 - coveredShare(clipping, cover.element, ink), box, isReachable };
    }
    if (near.length === 0 && isCamouflaged(piece))
      return { reason: 'the colour of its background', shown: 0, box };
    return overflowOfField(element, box);
  };
}

function coveredShare(clipping: Clipping, cover: Element, ink: Rect[]): number {
  const {
    shown,
    boxes: [box],
  } = clipping.cutBox(cover);
  if (!box || shown === 0) return 0;
  return sizeOf(ink.map((line) => intersection(line, box))) / sizeOf(ink);
}

/** How far to scroll so that what a fixed bar covers comes out above it. Nothing for a bar at the top, or one that scrolls along. */
export function scrollToUncover(cover: Element): number | undefined {
  const page = documentScroller();
  const { top, bottom } = cover.getBoundingClientRect();
  if (!isTopFrame || top < innerHeight / 4 || top >= innerHeight || !isPinned(cover) || !scrollAxes(page).y)
    return undefined;
  return Math.min(Math.ceil(Math.min(bottom, innerHeight) - top) + 8, page.scrollHeight - page.clientHeight);
}

function isCamouflaged({ element, image }: Piece): boolean {
  const style = getComputedStyle(element);
  if (image || element instanceof SVGElement) return false;
  const around = [element, ...ancestorsOf(element)];
  const depth = around.findIndex((box) => paints(box));
  const ground = around[depth] && getComputedStyle(around[depth]);
  const isSame = ground
    ? ground.backgroundImage === 'none' && ground.backgroundColor === style.color
    : style.color === 'rgb(255, 255, 255)' &&
      !getComputedStyle(document.documentElement).colorScheme.includes('dark');
  const hasPseudoGround = (box: Element): boolean =>
    ['::before', '::after'].some(
      (pseudo) => getComputedStyle(box, pseudo).content !== 'none' && paints(box, pseudo),
    );
  return (
    isSame && !isOutlined(style) && !around.slice(0, ground ? depth + 1 : undefined).some(hasPseudoGround)
  );
}

/** A field's value has no boxes of its own to measure. */
function overflowOfField(element: Element, box: Rect): Hiding {
  if (!/^(input|textarea)$/.test(element.localName)) return {};
  const shown = Math.min(
    (element.clientWidth + SLACK) / element.scrollWidth,
    (element.clientHeight + SLACK) / element.scrollHeight,
  );
  return shown < 1 ? { reason: 'inside an area that scrolls', shown, box, isReachable: true } : {};
}
