// What passes between Node and the runtime that is installed in every frame.
import type { Addresses } from '../../model/addresses.js';
import type { DomFingerprint } from '../../model/dom-fingerprint.js';
import type { Rect } from '../../model/rect.js';
import type { Mask } from '../../model/route.js';
import type { Control } from '../../model/states.js';
import type { ScrollContainer, Content, OffScreenContent } from '../../model/off-screen.js';
import type { Coverage } from '../../model/coverage.js';

export const RUNTIME_KEY = 'routeproof.page';

/** A control before Node has named it. */
export interface PageControl extends Omit<Control, 'opens'> {
  /** For one that opens something: its role or tag, and the texts that could be its caption, the best first. */
  opener?: { role: string; texts: string[] };
}

/** The most scroll screenshots that are taken of one container. */
export const MAX_SCROLL_SCREENSHOTS = 40;
/** Past this, the rest of the page goes unexplained. It is still compared. */
export const MAX_SNAPSHOT_ELEMENTS = 20_000;

/** An address that the browser takes for another image. Only a tab with a media gate asks the site for the original. */
export function copyOf(url: string, copy: number): string {
  const address = url.replace(/#.*/, '');
  return `${address}${address.includes('?') ? '&' : '?'}routeproof-copy=${copy}`;
}

export function originalOf(url: string): string {
  return url.replace(/[?&]routeproof-copy=\d+$/, '');
}

export interface RuntimeOptions {
  /** The pinned start date, in milliseconds. */
  epoch?: number;
  seed?: number;
  /** `frozen`: only settling moves time. `live`: between screenshots, timers fire in real time. `real`: always. */
  time: 'frozen' | 'live' | 'real';
  hideScrollbars: boolean;
  watchesCoverage?: boolean;
  addresses?: Addresses;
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
  /** What these cover is not noted on the way. */
  masks: Mask[];
  /** The tab can load an image again under the address that `copyOf` gives. */
  copiesImages: boolean;
}

/** What Node has seen of the page's requests. */
export interface NetworkNews {
  /** The URLs that it has stopped waiting for. */
  abandoned: string[];
  /** How many scripts have been asked for so far. */
  scripts: number;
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

export interface PrepareOptions {
  masks: Mask[];
  maskSizes: MaskSizes;
  /** Capture one screen, where the page is scrolled to. */
  inPlace?: boolean;
}

export interface Preparation {
  /** What to capture, in CSS pixels from the document's corner. */
  clip: Rect;
  scale: number;
  maskSizes: MaskSizes;
  badSelectors: string[];
  offScreenFrames: Rect[];
  /** A right-to-left page that is wider than the viewport. */
  overflowsLeft?: boolean;
}

/** Whether the pixels may depend on when fonts and images arrived or were drawn. `met`: not as in a retry. */
export type MediaRace = 'possible' | 'met';

/** How the page fared while it settled and was captured. */
export interface Aftermath {
  /** Something happened after the page had settled, so the screenshot may be out of date. */
  stirred: boolean;
  showsSomething: boolean;
  /** Why the page is no rendering of its route, by its own word. */
  problem?: string;
  warnings: string[];
  openEnded: string[];
  /** The page used something that cannot be asked for again, such as a socket. */
  unrepeatable: boolean;
  mediaRace?: MediaRace;
  /** What may keep content out of the screenshot, to be said when it becomes a baseline. */
  baselineWarnings: string[];
  /** The timers, workers and requests that settling went on without. */
  leftPending: string[];
}

export interface FrameContainer extends Omit<ScrollContainer, 'screenshots'> {
  /** `inert` ones can be scrolled without the page noticing. The others need it to settle at each stop. */
  kind: 'inert' | 'watched' | 'page';
}

/** One frame's off-screen content, in CSS pixels from its corner. */
export interface FrameOffScreen extends Omit<OffScreenContent, 'containers' | 'contents'> {
  containers: FrameContainer[];
  missingGlyphs: string[];
}

/** What scripts have put into an element, which its HTML does not hold. */
export interface ElementState {
  tag: string;
  /** Its place among the elements of its tag, and how many of those there are. */
  place: [index: number, of: number];
  id: string;
  description: string;
  properties?: Record<string, unknown>;
  /** For images and frames. */
  sources?: Record<string, string>;
  /** For a canvas: a PNG in base64, or, if it cannot be read, the box to capture. */
  drawing?: string | Rect;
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
  /** x, y, width and height in the screenshot's pixels. */
  box: [number, number, number, number];
  /** An index into `styles`. */
  style: number;
}

/** The visible elements of a screenshot, parents first. */
export interface ElementSnapshot {
  properties: string[];
  /** The distinct sets of values, each in the order of `properties`. */
  styles: string[][];
  elements: SnapshotElement[];
  /** The addresses of its stylesheets, without origin or query. */
  sheets?: string[];
  /** By custom property, its declared values. Missing in earlier baselines. */
  variables?: Record<string, string[]>;
}

/** How to give an element of a snapshot back what it had. */
export interface Reversal {
  index: number;
  styles?: Record<string, string>;
  text?: string;
}

export interface PageRuntime {
  /** Does the next piece of settling. */
  advance(options: SettleOptions, network: NetworkNews): Promise<Progress>;
  /** Makes the next screenshot one of this element alone. */
  aimAt(element: Element): void;
  prepare(options: PrepareOptions): Preparation;
  /** Paints the layers of a prepared page anew, once after each `prepare`. Tells whether that may have changed pixels. */
  repaint(): Promise<boolean>;
  bringOnScreen(box: Rect): Promise<void>;
  coverWithScreenshot(box: Rect, base64: string): Promise<void>;
  aftermath(): Aftermath;
  snapshot(clip: Rect): ElementSnapshot;
  /** These take an index into the last snapshot. */
  elementAt(index: number): Element | undefined;
  pseudoAt(index: number): string | undefined;
  reverse(reversals: Reversal[]): void;
  classesThatSet(index: number, property: string, names: string[]): string[];
  longhandsOf(property: string): string[];
  controls(): PageControl[];
  samples(around: boolean): Element[];
  reachControl(index: number): { x: number; y: number } | undefined;
  disarm(): void;
  mediaWidths(): [width: number, rules: number][];
  isScrolled(): boolean;
  scrollPage(top: number): void;
  useRealTime(): void;
  /** For a page that is not prepared. */
  dom(masks: Mask[]): DomFingerprint;
  /** For a prepared page. Without `mayScroll`, containers that need the page to react are left out. */
  offScreen(mayScroll: boolean): FrameOffScreen | undefined;
  /** The contents that the last call of `offScreen` found, with what hides each. An image has its full address as `image`. */
  contents(): Content[];
  /** The box of a frame's element, unless it is masked or no visitor sees it. */
  placeOf(element: Element): { box: Rect; isWhole: boolean } | undefined;
  /** Scrolls a container, by its index in the last `offScreen`, to a stop. Names the position, or nothing past the last stop. */
  scrollToStop(container: number, stop: number): string | undefined;
  /** What to capture of the container as it is now. */
  clipOfStop(container: number): Rect;
  leaveStops(): Promise<void>;
  isBlank(base64: string): Promise<boolean>;
  sharedWorkers(): string[];
  hotSockets(): number;
  loadedUrls(): string[] | undefined;
  coverage(): Omit<Coverage, 'idle'> | undefined;
  parsed(): Promise<void>;
  elementStates(): ElementState[];
  /** Gives the descriptions of those that have no place any more. */
  restoreStates(states: ElementState[]): Promise<string[]>;
  restore(): void;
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
