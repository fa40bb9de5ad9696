// A baseline is one PNG with all else in chunks of its own. docs/baselines.md describes the format.
import { deflateSync, inflateSync } from 'node:zlib';
import type { Renderer } from '../capture/browsers/fingerprint.js';
import type { ElementSnapshot, MaskSizes } from '../capture/page/protocol.js';
import { asBuffer, joinChunks, makeChunk, readChunks, type Chunk } from '../compare/png-chunks.js';
import { redactedJson } from '../messages/secrets.js';
import type { KnownFindings } from '../model/inspection.js';
import type { ScrollContainer, OffScreenContent } from '../model/off-screen.js';
import type { BaselineKey } from './names.js';

export const FORMAT_VERSION = 1;
const METADATA = 'routeproof';
const ELEMENTS = 'routeproof-elements';
const OFF_SCREEN = 'routeproof-survey';
const OFF_SCREEN_VERSION = 1;
/** By the case of its letters: not needed to show the image, private, and safe to copy. */
const SCROLL_SCREENSHOT = 'rpVw';
const MAX_TEXT_BYTES = 64 * 1024 * 1024;

export interface Metadata extends PageMetadata {
  version: number;
  key: BaselineKey;
  /** The spec file that recorded the baseline. Missing if a route test did. */
  spec?: string;
  /** The route source that found the route. */
  via?: string;
}

/** What is known of a page beside its pixels. */
export interface PageMetadata {
  renderer?: Renderer;
  maskSizes?: MaskSizes[];
  /** The uncaught errors and lost assets that the page had. */
  errors?: string[];
  /** What the plugins had found on the page. */
  findings?: KnownFindings;
  /** Without this, a long list of `errors` or `findings` may have been cut. */
  hasWholeLists?: true;
  /** Set for a page that only redirects. Its screenshot is a stand-in. */
  redirectsTo?: string;
}

export interface StoredScreenshot {
  /** The PNG without our chunks, as the browser gave it. */
  png: Buffer;
  metadata?: Metadata;
  snapshot(): ElementSnapshot | undefined;
  offScreen(): OffScreenContent | undefined;
}

/** `OffScreenContent` under the keys of the stored format. */
interface StoredOffScreen extends Omit<OffScreenContent, 'textHash' | 'containers'> {
  version: number;
  contentHash: string;
  areas: StoredContainer[];
}

interface StoredContainer extends Pick<ScrollContainer, 'selector' | 'box'> {
  /** The positions of the scroll screenshots. Their PNGs are in chunks of their own, in the same order. */
  views?: string[];
}

export function encodeScreenshot(
  png: Buffer,
  metadata: Omit<Metadata, 'version'>,
  snapshot?: ElementSnapshot,
  offScreen?: OffScreenContent,
): Buffer {
  const chunks = readChunks(png).filter((chunk) => !isOurs(chunk));
  const ours = [textChunk(METADATA, { version: FORMAT_VERSION, ...metadata }, false)];
  if (snapshot) ours.push(textChunk(ELEMENTS, snapshot, true));
  if (offScreen) ours.push(textChunk(OFF_SCREEN, toStored(offScreen), true));
  const scrolled = (offScreen?.containers ?? [])
    .flatMap((container) => container.screenshots)
    .map((screenshot) => makeChunk(SCROLL_SCREENSHOT, asBuffer(screenshot.png)));
  return joinChunks(chunks.toSpliced(-1, 0, ...scrolled).toSpliced(1, 0, ...ours));
}

/** Throws unless the bytes are a whole PNG. Metadata that is lost or unreadable is only missing. */
export function decodeScreenshot(bytes: Buffer): StoredScreenshot {
  const chunks = readChunks(bytes);
  let offScreen: OffScreenContent | undefined;
  return {
    png: joinChunks(chunks.filter((chunk) => !isOurs(chunk))),
    metadata: readText<Metadata>(chunks, METADATA),
    snapshot: () => readText<ElementSnapshot>(chunks, ELEMENTS),
    offScreen: () => (offScreen ??= readOffScreen(chunks)),
  };
}

function toStored({ textHash, contents, containers, bars, scrolling }: OffScreenContent): StoredOffScreen {
  const areas = containers.map(({ selector, box, screenshots }) => ({
    selector,
    box,
    views: screenshots.map(({ position }) => position),
  }));
  return { version: OFF_SCREEN_VERSION, contentHash: textHash, contents, areas, bars, scrolling };
}

function readOffScreen(chunks: Chunk[]): OffScreenContent | undefined {
  const stored = readText<StoredOffScreen>(chunks, OFF_SCREEN);
  if (stored?.version !== OFF_SCREEN_VERSION || !Array.isArray(stored.areas)) return undefined;
  const { contentHash: textHash, contents, areas, bars, scrolling } = stored;
  const pngs = chunks.filter(({ type }) => type === SCROLL_SCREENSHOT).map(({ data }) => data);
  // An optimiser may keep text chunks and drop the others.
  if (pngs.length !== areas.flatMap(({ views }) => views ?? []).length) return undefined;
  const containers = areas.map(({ selector, box, views = [] }) => ({
    selector,
    box,
    screenshots: views.map((position) => ({ position, png: pngs.shift() as Buffer })),
  }));
  return { textHash, contents, containers, bars, scrolling };
}

function hasKeyword({ type, data }: Chunk, keyword: string): boolean {
  return type === 'iTXt' && data.toString('latin1', 0, keyword.length + 1) === `${keyword}\0`;
}

function isOurs(chunk: Chunk): boolean {
  return (
    chunk.type === SCROLL_SCREENSHOT ||
    [METADATA, ELEMENTS, OFF_SCREEN].some((keyword) => hasKeyword(chunk, keyword))
  );
}

/** After the keyword come the compression flag and method, and an empty language and translation. */
function textChunk(keyword: string, value: unknown, compress: boolean): Chunk {
  const text = Buffer.from(redactedJson(value));
  const head = Buffer.from(`${keyword}\0${compress ? '\x01' : '\0'}\0\0\0`, 'latin1');
  return makeChunk('iTXt', Buffer.concat([head, compress ? deflateSync(text) : text]));
}

function readText<Value>(chunks: Chunk[], keyword: string): Value | undefined {
  const data = chunks.find((chunk) => hasKeyword(chunk, keyword))?.data;
  if (!data) return undefined;
  const text = data.subarray(keyword.length + 5);
  try {
    return JSON.parse(
      (data[keyword.length + 1] ? inflateSync(text, { maxOutputLength: MAX_TEXT_BYTES }) : text).toString(),
    ) as Value;
  } catch {
    return undefined;
  }
}
