// A script that measures the page while it loads gets other sizes if a font or an image has already arrived.
import { listen, realDelay, wrap, wrapGetters } from '../dom/natives.js';
import type { MediaRace } from '../protocol.js';

const SIZES = ['Width', 'Height', 'Top', 'Left'];

let hasMeasured = false;
let sawMedia = false;
let isParsed = false;

export function watchEarlyMeasures(): void {
  listen(window, ['DOMContentLoaded'], () => (isParsed = true));
  let isQueued = false;
  const note = (original: () => unknown): unknown => {
    if (!isQueued && !sawMedia && document.readyState !== 'complete') {
      hasMeasured = isQueued = true;
      // What the browser has in memory is there as soon as the measuring asks for it.
      queueMicrotask(() => {
        isQueued = false;
        sawMedia =
          [...document.fonts].some(({ status }) => status === 'loaded') ||
          [...document.images].some(({ naturalWidth }) => naturalWidth > 0);
      });
    }
    return original();
  };
  wrapGetters(
    HTMLElement.prototype,
    SIZES.map((size) => `offset${size}`),
    note,
  );
  wrapGetters(Element.prototype, ['clientWidth', 'clientHeight', 'scrollWidth', 'scrollHeight'], note);
  for (const method of ['getBoundingClientRect', 'getClientRects'] as const)
    wrap(Element.prototype, method, note);
  for (const method of ['measureText', 'fillText'] as const)
    wrap(CanvasRenderingContext2D.prototype, method, note);
  wrap(SVGGraphicsElement.prototype, 'getBBox', note);
  wrap(SVGTextContentElement.prototype, 'getComputedTextLength', note);
}

export function mediaRace(): MediaRace | undefined {
  const fonts = [...document.fonts].filter(({ status }) => status !== 'unloaded');
  // Such a font is used only if it arrives in time.
  if (sawMedia || fonts.some(({ display }) => display === 'optional')) return 'met';
  return hasMeasured && fonts.length + document.images.length > 0 ? 'possible' : undefined;
}

/** Resolves when the scripts of the markup have run. Fonts that come after that are still used. */
export async function parsed(): Promise<void> {
  while (!isParsed && document.readyState !== 'complete') await realDelay(4);
  for (const font of document.fonts) if (/optional|fallback/.test(font.display)) font.display = 'swap';
}
