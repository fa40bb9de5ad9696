// What passes between Node and the runtime that is installed in every frame.
import type { Rect } from '../../model/rect.js';
import type { Mask } from '../../model/route.js';

export const RUNTIME_KEY = 'routeproof.page';

export interface RuntimeOptions {
  /** The pinned start date, in milliseconds. */
  epoch?: number;
  seed?: number;
  /** `frozen`: only settling moves time. `live`: between pictures, timers fire in real time. `real`: always. */
  time: 'frozen' | 'live' | 'real';
  hideScrollbars: boolean;
  globals: Record<string, unknown>;
}

export interface SettleOptions {
  /** Scroll through the page for what it loads or reveals on the way. */
  tour: boolean;
  /** Wait for the page's own ready event. */
  awaitReady: boolean;
  /** How long a page that shows that it is loading may wait for one request. */
  requestLimit: number;
  /** Requests that never ended on other pages. */
  openEnded: string[];
}

export interface Progress {
  settled: boolean;
  /** The step at work, and what it waits for. */
  doing?: string;
}

export interface MaskSize {
  width: string;
  height: string;
}

/** The size of each element that a selector matched. */
export type MaskSizes = Record<string, MaskSize[]>;

export interface PoseOptions {
  masks: Mask[];
  maskSizes: MaskSizes;
}

export interface Pose {
  /** What to picture, in CSS pixels from the document's corner. */
  clip: Rect;
  scale: number;
  maskSizes: MaskSizes;
  badSelectors: string[];
  offScreenFrames: Rect[];
  /** A right-to-left page that is wider than the viewport. */
  overflowsLeft?: boolean;
}

/** How the page fared while it settled and was pictured. */
export interface Aftermath {
  /** Something happened after the page had settled, so the picture may be out of date. */
  stirred: boolean;
  showsSomething: boolean;
  warnings: string[];
  openEnded: string[];
  /** The page used something that cannot be asked for again, such as a socket. */
  unrepeatable: boolean;
  usesSrcset: boolean;
}

export interface SnapshotElement {
  /** The index of the parent, or -1. */
  parent: number;
  tag: string;
  id?: string;
  classes?: string;
  /** The element's own text, without that of its children. */
  text?: string;
  image?: string;
  /** x, y, width and height in the picture's pixels. */
  box: [number, number, number, number];
  /** An index into `styles`. */
  style: number;
}

/** The visible elements of a picture, parents first. */
export interface ElementSnapshot {
  properties: string[];
  /** The distinct sets of values, each in the order of `properties`. */
  styles: string[][];
  elements: SnapshotElement[];
}

export interface PageRuntime {
  /** Does the next piece of settling. `abandoned` are URLs that Node has stopped waiting for. */
  advance(options: SettleOptions, abandoned: string[]): Promise<Progress>;
  /** Makes the next pose one of this element alone. */
  aimAt(element: Element): void;
  pose(options: PoseOptions): Pose;
  bringOnScreen(box: Rect): Promise<void>;
  coverWithPicture(box: Rect, base64: string): Promise<void>;
  aftermath(): Aftermath;
  snapshot(clip: Rect): ElementSnapshot;
  unpose(): void;
  /** Undoes all that settling did, and lets time run again on a live page. */
  finish(): void;
  /** Whether the pointer hovers over something that no spec put it on. */
  pointerIsResting(): boolean;
  injectContent(html: string): boolean;
  serialize(): string;
  links(): string[];
  /** The text as it is rendered, and as it is written: CSS may have put it in capitals. */
  visibleText(): string[];
  /** Undoes what the page stored. False if it left something that cannot be undone. */
  leave(): boolean;
}
