import { pixelsOf, scratchPen } from '../dom/bitmaps.js';
import type { Piece } from './pieces.js';

/** Latin letters and common punctuation are in every font, and the others here have no ink of their own. */
const MAY_BE_MISSING = /[^\0-\u017f\u2000-\u206f\p{M}\p{C}\p{Z}]|\p{Co}/gu;
/** No font has this one. */
const NO_CHARACTER = '\u{10fffd}';
const SIDE = 32;

let pen: OffscreenCanvasRenderingContext2D | undefined;
const known = new Map<string, boolean>();

/** The characters of a piece that are drawn as the box for a missing glyph, and so all look alike. */
export function missingGlyphs({ element, text, image }: Piece): string[] {
  const characters = image ? null : text.match(MAY_BE_MISSING);
  if (!characters) return [];
  const { fontStyle, fontWeight, fontFamily } = getComputedStyle(element);
  const font = `${fontStyle.split(' ')[0]} ${fontWeight} 20px ${fontFamily}`;
  return [...new Set(characters)].filter((character) => {
    if (!known.has(font + character)) known.set(font + character, isMissing(font, character));
    return known.get(font + character);
  });
}

function isMissing(font: string, character: string): boolean {
  const surface = (pen ??= scratchPen(SIDE, SIDE));
  surface.font = font;
  const measure = (text: string): string => {
    const { width, actualBoundingBoxAscent, actualBoundingBoxRight } = surface.measureText(text);
    return [width, actualBoundingBoxAscent, actualBoundingBoxRight].join();
  };
  const draw = (text: string): string => {
    surface.clearRect(0, 0, SIDE, SIDE);
    surface.fillText(text, 4, 24);
    return pixelsOf(surface).join();
  };
  return measure(character) === measure(NO_CHARACTER) && draw(character) === draw(NO_CHARACTER);
}
