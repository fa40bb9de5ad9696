// A baseline is one PNG with its metadata in two text chunks. docs/baselines.md describes the format.
import { deflateSync, inflateSync } from 'node:zlib';
import type { Renderer } from '../capture/browsers/fingerprint.js';
import type { ElementSnapshot, MaskSizes } from '../capture/page/protocol.js';
import { joinChunks, makeChunk, readChunks, type Chunk } from '../compare/png-chunks.js';
import { redactedJson } from '../messages/secrets.js';
import type { BaselineKey } from './names.js';

export const FORMAT_VERSION = 1;
const METADATA = 'routeproof';
const ELEMENTS = 'routeproof-elements';
const MAX_TEXT_BYTES = 64 * 1024 * 1024;

export interface Metadata {
  version: number;
  key: BaselineKey;
  renderer?: Renderer;
  maskSizes?: MaskSizes[];
  /** The spec file that recorded it. Missing if a route test did. */
  spec?: string;
}

export interface StoredPicture {
  /** The PNG without our chunks, as the browser gave it. */
  png: Buffer;
  metadata?: Metadata;
  snapshot(): ElementSnapshot | undefined;
}

export function encodePicture(
  png: Buffer,
  metadata: Omit<Metadata, 'version'>,
  snapshot?: ElementSnapshot,
): Buffer {
  const chunks = readChunks(png).filter((chunk) => !isOurs(chunk));
  const ours = [textChunk(METADATA, { version: FORMAT_VERSION, ...metadata }, false)];
  if (snapshot) ours.push(textChunk(ELEMENTS, snapshot, true));
  return joinChunks(chunks.toSpliced(1, 0, ...ours));
}

/** Throws unless the bytes are a whole PNG. Metadata that is lost or unreadable is only missing. */
export function decodePicture(bytes: Buffer): StoredPicture {
  const chunks = readChunks(bytes);
  return {
    png: joinChunks(chunks.filter((chunk) => !isOurs(chunk))),
    metadata: readText<Metadata>(chunks, METADATA),
    snapshot: () => readText<ElementSnapshot>(chunks, ELEMENTS),
  };
}

function hasKeyword({ type, data }: Chunk, keyword: string): boolean {
  return type === 'iTXt' && data.toString('latin1', 0, keyword.length + 1) === `${keyword}\0`;
}

function isOurs(chunk: Chunk): boolean {
  return hasKeyword(chunk, METADATA) || hasKeyword(chunk, ELEMENTS);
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
