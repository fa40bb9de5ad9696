import { crc32 } from 'node:zlib';

const SIGNATURE = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]);
/** A chunk is its length, type and checksum, of 4 bytes each, and its data. */
const OVERHEAD = 12;
const HEADER_LENGTH = 13;

export interface Chunk {
  type: string;
  data: Buffer;
  /** The chunk as it stands in the file. */
  bytes: Buffer;
}

/** Throws, with what is wrong, unless the bytes are a whole PNG. */
export function readChunks(png: Buffer): Chunk[] {
  if (png.length === 0) throw new Error('it is empty');
  if (!png.subarray(0, SIGNATURE.length).equals(SIGNATURE)) throw new Error('it is not a PNG');
  const chunks: Chunk[] = [];
  for (let start = SIGNATURE.length; chunks.at(-1)?.type !== 'IEND';) {
    const end = start + OVERHEAD + (start + 4 <= png.length ? png.readUInt32BE(start) : 0);
    if (end > png.length) throw new Error('it is cut off');
    const bytes = png.subarray(start, end);
    if (crc32(bytes.subarray(4, -4)) !== bytes.readUInt32BE(bytes.length - 4))
      throw new Error('it is damaged');
    chunks.push({ type: bytes.toString('latin1', 4, 8), data: bytes.subarray(8, -4), bytes });
    start = end;
  }
  if (chunks[0]?.type !== 'IHDR' || !chunks.some(({ type }) => type === 'IDAT'))
    throw new Error('it holds no image');
  if (chunks[0].data.length !== HEADER_LENGTH || Object.values(pngSize(png)).includes(0))
    throw new Error('it is damaged');
  return chunks;
}

export function makeChunk(type: string, data: Buffer): Chunk {
  const bytes = Buffer.alloc(data.length + OVERHEAD);
  bytes.writeUInt32BE(data.length);
  bytes.write(type, 4, 'latin1');
  data.copy(bytes, 8);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return { type, data, bytes };
}

export function joinChunks(chunks: Chunk[]): Buffer {
  return Buffer.concat([SIGNATURE, ...chunks.map(({ bytes }) => bytes)]);
}

export function pngSize(png: Buffer): { width: number; height: number } {
  return { width: png.readUInt32BE(16), height: png.readUInt32BE(20) };
}

/** A view of any bytes as a Buffer. `instanceof` would fail across Jest's realms. */
export function asBuffer(view: ArrayBufferView): Buffer {
  return Buffer.from(view.buffer, view.byteOffset, view.byteLength);
}
