// Chromium keeps a composited layer's paint while the layer moves by a fraction of a pixel, or changes a transform
// that it announced. Its text and edges then stay fitted to where it was first painted, and that is up to timing.
import { quietly } from '../dom/activity.js';
import { nextFrame, runsScripts } from '../dom/natives.js';
import { allElements, allRoots } from '../dom/tree.js';
import { Undo } from '../dom/undo.js';

/** Has every layer painted for the place and size that it has now. Tells whether there is any. */
export async function repaintLayers(): Promise<boolean> {
  const layers = [...new Set([...allElements().filter(mayBeComposited), ...heldInAnimations()])];
  await renewBitmaps(layers);
  const nudges = layers.map(nudgeOf);
  for (const nudge of nudges) nudge.play();
  // Reading a style makes the browser take note.
  for (const layer of layers) getComputedStyle(layer).getPropertyValue('image-rendering');
  for (const nudge of nudges) nudge.cancel();
  return layers.length > 0;
}

/** Takes `will-change: transform` away for a frame. */
async function renewBitmaps(layers: Element[]): Promise<void> {
  const announced = layers
    .filter((layer) =>
      /\b(transform|translate|scale|rotate|perspective)/.test(getComputedStyle(layer).willChange),
    )
    .map((layer) => ({ layer, transition: getComputedStyle(layer).transition }));
  if (announced.length === 0 || !runsScripts) return;
  const undo = new Undo();
  quietly(() => {
    // `filter` gives the same layout, and the layer's own `transition` lets one that is held go on.
    for (const { layer, transition } of announced)
      undo.restyle(layer, { 'will-change': 'filter', transition });
  });
  await nextFrame().then(nextFrame);
  undo.run();
}

/**
 * Changes two inherited styles that call for new paint and no layout; a page may hold either fast. An animation
 * leaves the element's attributes and its transitions alone.
 */
function nudgeOf(layer: Element): Animation {
  const own = getComputedStyle(layer);
  const other = {
    imageRendering: own.imageRendering === 'pixelated' ? 'auto' : 'pixelated',
    printColorAdjust: own.printColorAdjust === 'exact' ? 'economy' : 'exact',
  };
  return new Animation(new KeyframeEffect(layer, [other, other], { fill: 'both' }));
}

function mayBeComposited(element: Element): boolean {
  if (!element.checkVisibility()) return false;
  const pseudos = ['::before', '::after'].map((pseudo) => getComputedStyle(element, pseudo));
  return [getComputedStyle(element), ...pseudos.filter(({ content }) => content !== 'none')].some(
    ({ position, willChange, backdropFilter, transform, translate }) =>
      /fixed|sticky/.test(position) ||
      willChange !== 'auto' ||
      backdropFilter !== 'none' ||
      translate !== 'none' ||
      // `translateZ(0)` reads as a flat matrix. What is turned or scaled is painted at a whole pixel anyway.
      /^matrix(3d|\(1, 0, 0, 1,)/.test(transform),
  );
}

function heldInAnimations(): Element[] {
  return allRoots()
    .flatMap((root) => root.getAnimations())
    .flatMap(({ effect, playState }) =>
      playState === 'finished' ? [] : ((effect as KeyframeEffect | null)?.target ?? []),
    );
}
