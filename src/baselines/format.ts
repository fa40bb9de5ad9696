// A baseline is one PNG with all else in chunks of its own. docs/baselines.md describes the format.
import { deflateSync, inflateSync } from 'node:zlib';
import type { Renderer } from '../capture/browsers/fingerprint.js';
import type { ElementSnapshot, MaskSizes } from '../capture/page/protocol.js';
import { asBuffer, joinChunks, makeChunk, readChunks, type Chunk } from '../compare/png-chunks.js';
import { redactedJson } from '../messages/secrets.js';
import type { KnownFindings } from '../model/inspection.js';
import type { Area, Survey } from '../model/survey.js';
import type { BaselineKey } from './names.js';

export const FORMAT_VERSION = 1;
const METADATA = 'routeproof';
const ELEMENTS = 'routeproof-elements';
const SURVEY = 'routeproof-survey';
const SURVEY_VERSION = 1;
/** By the case of its letters: not needed to show the image, private, and safe to copy. */
const VIEW = 'rpVw';
const MAX_TEXT_BYTES = 64 * 1024 * 1024;

export interface Metadata {
  version: number;
  key: BaselineKey;
  renderer?: Renderer;
  maskSizes?: MaskSizes[];
  /** The spec file that recorded it. Missing if a route test did. */
  spec?: string;
  /** The source that found its route. */
  via?: string;
  /** The uncaught errors and lost assets that the page had. */
  errors?: string[];
  /** What the plugins had found on the page. */
  findings?: KnownFindings;
  /** Set for a page that only redirects. Its picture is a stand-in. */
  redirectsTo?: string;
}

export interface StoredPicture {
  /** The PNG without our chunks, as the browser gave it. */
  png: Buffer;
  metadata?: Metadata;
  snapshot(): ElementSnapshot | undefined;
  survey(): Survey | undefined;
}

/** Its views are in chunks of their own, in the same order. */
interface StoredSurvey extends Omit<Survey, 'areas'> {
  version: number;
  areas: (Omit<Area, 'views'> & { views?: string[] })[];
}

export function encodePicture(
  png: Buffer,
  metadata: Omit<Metadata, 'version'>,
  snapshot?: ElementSnapshot,
  survey?: Survey,
): Buffer {
  const chunks = readChunks(png).filter((chunk) => !isOurs(chunk));
  const ours = [textChunk(METADATA, { version: FORMAT_VERSION, ...metadata }, false)];
  if (snapshot) ours.push(textChunk(ELEMENTS, snapshot, true));
  if (survey) {
    const areas = survey.areas.map((area) => ({
      ...area,
      views: area.views?.map(({ position }) => position),
    }));
    ours.push(textChunk(SURVEY, { version: SURVEY_VERSION, ...survey, areas } satisfies StoredSurvey, true));
  }
  const views =
    survey?.areas
      .flatMap((area) => area.views ?? [])
      .map(({ png: view }) => makeChunk(VIEW, asBuffer(view))) ?? [];
  return joinChunks(chunks.toSpliced(-1, 0, ...views).toSpliced(1, 0, ...ours));
}

/** Throws unless the bytes are a whole PNG. Metadata that is lost or unreadable is only missing. */
export function decodePicture(bytes: Buffer): StoredPicture {
  const chunks = readChunks(bytes);
  let survey: Survey | undefined;
  return {
    png: joinChunks(chunks.filter((chunk) => !isOurs(chunk))),
    metadata: readText<Metadata>(chunks, METADATA),
    snapshot: () => readText<ElementSnapshot>(chunks, ELEMENTS),
    survey: () => (survey ??= readSurvey(chunks)),
  };
}

function readSurvey(chunks: Chunk[]): Survey | undefined {
  const stored = readText<StoredSurvey>(chunks, SURVEY);
  if (stored?.version !== SURVEY_VERSION) return undefined;
  const pngs = chunks.filter(({ type }) => type === VIEW).map(({ data }) => data);
  // An optimiser may keep text chunks and drop the others.
  if (pngs.length !== stored.areas.flatMap((area) => area.views ?? []).length) return undefined;
  const areas = stored.areas.map((area) => ({
    ...area,
    views: area.views?.map((position) => ({ position, png: pngs.shift() as Buffer })),
  }));
  return { ...stored, areas };
}

function hasKeyword({ type, data }: Chunk, keyword: string): boolean {
  return type === 'iTXt' && data.toString('latin1', 0, keyword.length + 1) === `${keyword}\0`;
}

function isOurs(chunk: Chunk): boolean {
  return chunk.type === VIEW || [METADATA, ELEMENTS, SURVEY].some((keyword) => hasKeyword(chunk, keyword));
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
