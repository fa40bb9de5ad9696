// What stays behind the content while a visitor scrolls is painted on the first screen only. These spread it down the page.
import { isPinned, liesOver, paints } from '../dom/layers.js';
import type { Outline } from '../dom/outline.js';
import { SLACK } from '../dom/scroller.js';
import { allElements, ancestorsOf, hasText, isShown } from '../dom/tree.js';
import type { Undo } from '../dom/undo.js';

/** How deep in the body an element may lie whose pseudo-element is the page's backdrop. */
const BACKDROP_OWNERS = 'html, body, body > *, body > * > *';

export function spreadBackdrops(
  { fixed, withFixedBackground }: Outline,
  pageHeight: number,
  undo: Undo,
): void {
  if (pageHeight <= innerHeight) return;
  for (const element of withFixedBackground) unfixBackground(element, undo);
  const stretched = { height: `${pageHeight}px`, 'max-height': 'none' };
  for (const layer of fixed.filter(isBackdrop)) {
    const filling = [layer, ...layer.querySelectorAll('*')].filter(fillsScreen);
    for (const element of filling) undo.restyle(element, stretched);
  }
  for (const owner of document.querySelectorAll(BACKDROP_OWNERS)) {
    for (const pseudoElement of ['::before', '::after'].filter((pseudo) => isPseudoBackdrop(owner, pseudo))) {
      // The only way to style a pseudo-element that needs neither a selector nor the policy's leave.
      const held = owner.animate(
        { height: [stretched.height, stretched.height] },
        { pseudoElement, fill: 'both' },
      );
      undo.add(() => held.cancel());
    }
  }
}

function unfixBackground(element: Element, undo: Undo): void {
  const { backgroundImage, backgroundAttachment, backgroundSize, backgroundRepeat } =
    getComputedStyle(element);
  const isPage = element === document.documentElement || element === document.body;
  if (backgroundImage === 'none' || (!isPage && element.getBoundingClientRect().bottom <= innerHeight))
    return;
  const [sizes, repeats] = [backgroundSize.split(', '), backgroundRepeat.split(', ')];
  const fills = (size = 'auto'): boolean =>
    /cover|100%/.test(size) ||
    size.includes(`${innerHeight}px`) ||
    (size === 'auto' && !backgroundImage.includes('url('));
  // The root may be no taller than the screen, so a layer that filled the screen is repeated.
  const repeated = backgroundAttachment
    .split(', ')
    .map((attachment, layer) =>
      attachment === 'fixed' && fills(sizes[layer]) ? 'repeat' : (repeats[layer] ?? repeats[0]),
    );
  undo.restyle(element, { 'background-attachment': 'scroll', 'background-repeat': repeated.join(', ') });
}

function fillsScreen(element: Element): boolean {
  const { top, bottom, width } = element.getBoundingClientRect();
  return top <= SLACK && bottom >= innerHeight - SLACK && width >= innerWidth * 0.4;
}

/** The first text of the flow that lies below the first screen. */
function textFurtherDown(): Element | undefined {
  return allElements().find(
    (element) => hasText(element) && element.getBoundingClientRect().top >= innerHeight && !isPinned(element),
  );
}

/** Not the shade behind a dialog, which lies over the content. */
function isBackdrop(layer: Element): boolean {
  if (!fillsScreen(layer) || !isShown(layer) || (layer as Partial<HTMLElement>).innerText?.trim())
    return false;
  const text =
    [layer, ...layer.querySelectorAll('*')].some((element) => paints(element)) && textFurtherDown();
  return Boolean(text && !liesOver(layer, text));
}

function isPseudoBackdrop(owner: Element, pseudo: string): boolean {
  const style = getComputedStyle(owner, pseudo);
  if (style.content === 'none' || style.position !== 'fixed' || !paints(owner, pseudo)) return false;
  if (!(parseFloat(style.height) >= innerHeight - SLACK && parseFloat(style.width) >= innerWidth * 0.4))
    return false;
  const level = Number(style.zIndex) || 0;
  const text = textFurtherDown();
  const isRaised = (box: Element): boolean => {
    const { position, zIndex } = getComputedStyle(box);
    return (
      position !== 'static' && box !== owner && (Number(zIndex) || 0) >= level + Number(pseudo === '::after')
    );
  };
  return text !== undefined && (level < 0 || [text, ...ancestorsOf(text)].some(isRaised));
}
