// What a page's elements tell beside its pixels. Baselines store it; docs/baselines.md describes the format.
import type { Rect } from './rect.js';

export type UnseenReason =
  | 'clipped'
  | 'inside an area that scrolls'
  | 'covered'
  | 'transparent'
  | 'the colour of its background'
  | 'beyond the picture'
  | 'shown only at some scroll positions'
  | 'in characters that no font covers';

/** Text or an image that is rendered, and that the screenshot leaves out in whole or in part. */
export interface Unseen {
  selector: string;
  /** For an image, its address. */
  text: string;
  reason: UnseenReason;
}

/** One run of rendered text, or one image. */
export interface Content extends Omit<Unseen, 'reason'> {
  /** Missing if the screenshot shows all of it. */
  reason?: UnseenReason;
  /** With a reason: the share that the screenshot does show, 0 to 1. */
  shown?: number;
  /** With a reason: a visitor sees it all the same. */
  isReachable?: boolean;
  /** For an image: the hash of its bytes, or `''` if they are not known. */
  image?: string;
  /** With a reason: where it is, or what hides it, in the screenshot's pixels. */
  box?: Rect;
}

/** The `selector` of the scroll container that is the page itself. */
export const THE_PAGE = 'the page';

/** Something that shows more when it is scrolled: an element, a frame, or the page itself. */
export interface ScrollContainer {
  selector: string;
  /** In the screenshot's pixels. */
  box: Rect;
  /** Empty if the page's limit of scroll screenshots was reached before this container. */
  screenshots: ScrollScreenshot[];
}

/** A PNG of a scroll container at one scroll position. */
export interface ScrollScreenshot {
  /** Such as `y 400`. */
  position: string;
  png: Buffer;
}

/** An element that stays on the screen while the rest scrolls. */
export interface Bar {
  selector: string;
  box: Rect;
}

export interface OffScreenContent {
  /** Equal for pages with the same rendered text and image addresses. */
  textHash: string;
  /** In the order of the page. Missing if the hash was enough. */
  contents?: Content[];
  containers: ScrollContainer[];
  bars: Bar[];
  /** `locked`: there is more than one screen, and a visitor cannot scroll to it. */
  scrolling: 'none' | 'free' | 'locked';
}

/** How much of a page a screenshot shows. */
export interface Visibility {
  unseen: Unseen[];
  /** In characters. */
  text: { shown: number; total: number };
}
