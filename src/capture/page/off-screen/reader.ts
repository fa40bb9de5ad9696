import { overlaps, type Rect } from '../../../model/rect.js';
import type { Content } from '../../../model/off-screen.js';
import { hashOf } from '../dom/hash.js';
import { isTopFrame } from '../dom/natives.js';
import { ancestorsOf, boxOf, isShown, screenBox, selectorOf } from '../dom/tree.js';
import { masked } from '../prepare/masks.js';
import type { Prepared } from '../prepare/prepare.js';
import type { FrameOffScreen } from '../protocol.js';
import { innerContainers, pageContainer, type FoundContainer } from './containers.js';
import { Clipping } from './clipping.js';
import { missingGlyphs } from './glyphs.js';
import { hidingIn, isTransparent, type Hiding } from './hiding.js';
import { inkOf, piecesIn, type Piece } from './pieces.js';
import { passingSightings, type Sighting } from './sightings.js';

/** Reads the off-screen content of one prepared frame. */
export class OffScreenReader {
  readonly containers: FoundContainer[];
  /** What the screenshot shows, in the page's own coordinates. */
  readonly clip: Rect;
  readonly #pieces: Piece[];
  readonly #passing: Sighting[];
  readonly #clipping: Clipping;
  readonly #covers: Rect[];

  constructor(
    readonly prepared: Prepared,
    readonly root: Element,
    /** The rectangular masks, from the screenshot's corner. */
    rects: Rect[],
    mayScroll: boolean,
  ) {
    const { clip, overflowsLeft } = prepared.preparation;
    this.clip = overflowsLeft ? { ...clip, x: innerWidth - clip.width } : clip;
    const clipping = (this.#clipping = new Clipping(isTopFrame ? this.clip : screenBox()));
    this.#covers = isTopFrame
      ? rects.map((rect) => ({ ...rect, x: rect.x + clip.x, y: rect.y + clip.y }))
      : [];
    this.#pieces = piecesIn(root, (element) => !masked.has(element)).filter(
      (piece) => !this.#isUnderMask(piece.element, () => inkOf(piece)),
    );
    const isWhole = root === document.documentElement;
    const isShownNow = (piece: Piece): boolean =>
      !isTransparent(piece) && clipping.cutContent(piece.element, inkOf(piece)).shown > 0;
    this.#passing = isWhole ? passingSightings(this.#pieces, isShownNow) : [];
    this.containers = [
      ...innerContainers(prepared.outline, root, clipping, mayScroll),
      ...(isWhole && isTopFrame && mayScroll
        ? pageContainer(prepared.outline, this.#pieces, this.#passing)
        : []),
    ];
  }

  summary(): FrameOffScreen {
    const { bars, scrolling } = this.prepared;
    const all = [...this.#pieces, ...this.#passing.flatMap(({ piece }) => piece ?? [])];
    return {
      textHash: hashOf(all.map(({ text }) => text).join('\n')),
      containers: this.containers.map(({ selector, box, kind }) => ({ selector, box, kind })),
      bars,
      scrolling,
      missingGlyphs: [
        ...new Set(this.#pieces.flatMap((piece) => (isMissingGlyphs(piece) ? missingGlyphs(piece) : []))),
      ],
    };
  }

  contents(): Content[] {
    const hidingOf = hidingIn(this.#clipping);
    const passing = this.#passing.flatMap(({ piece, selector }) => (piece ? { ...piece, selector } : []));
    const wasSeen = ({ element, text }: Piece): boolean =>
      passing.some((other) => other.element === element && other.text === text);
    const contentOf = (piece: Piece): Content => {
      const { element, text, image } = piece;
      const hiding = hidingOf(piece);
      const isDrawn = !hiding.reason || hiding.shown !== 0 || hiding.isReachable;
      const missing = isDrawn ? missingGlyphs(piece) : [];
      const glyphs: Hiding = {
        reason: 'in characters that no font covers',
        shown: [...text].filter((character) => !missing.includes(character)).length / [...text].length,
        isReachable: true,
        box: element.getBoundingClientRect(),
      };
      return { selector: selectorOf(element), text, image, ...(missing.length > 0 ? glyphs : hiding) };
    };
    return [
      ...this.#pieces.filter((piece) => !wasSeen(piece)).map(contentOf),
      ...passing.map(({ selector, text, image }): Content => ({
        selector,
        text,
        image,
        reason: 'shown only at some scroll positions',
        shown: 0,
        isReachable: true,
      })),
    ];
  }

  placeOf(frame: Element): { box: Rect; isWhole: boolean } | undefined {
    const around = [frame, ...ancestorsOf(frame)];
    if (!around.includes(this.root) || around.some((box) => masked.has(box)) || !isShown(frame))
      return undefined;
    const { boxes, shown } = this.#clipping.cutBox(frame);
    if (boxes.length === 0 || this.#isUnderMask(frame, () => [frame.getBoundingClientRect()]))
      return undefined;
    return { box: boxOf(frame), isWhole: shown > 0.5 };
  }

  /** Anything in a scroll container may pass under a rectangle that lies over the container. */
  #isUnderMask(element: Element, ink: () => Rect[]): boolean {
    if (this.#covers.length === 0) return false;
    const boxes = [...ink(), ...this.#clipping.scrollersOver(element).map(boxOf)];
    return boxes.some((box) => this.#covers.some((cover) => overlaps(cover, box)));
  }
}

/** Only what is drawn at all is worth a warning. */
function isMissingGlyphs(piece: Piece): boolean {
  return missingGlyphs(piece).length > 0 && !isTransparent(piece);
}
