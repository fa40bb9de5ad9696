import { isUtf8 } from 'node:buffer';
import { RouteproofError } from '../messages/errors.js';
import { logger } from '../messages/logger.js';

const MIXED = 'UTF-8 and Windows-1252';
const UTF8_LETTER = /([\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})/;

/** Text in whatever encoding it was saved, with `\n` for every line end. `source` names it in messages. */
export function decodeText(bytes: Buffer, source: string, declared?: string): string {
  const encoding = encodingOf(bytes, source, declared);
  const text = encoding === MIXED ? decodeMixed(bytes) : decode(bytes, encoding);
  if (text.includes('\0'))
    throw new RouteproofError(`${source} is binary, or in an encoding such as UTF-32.`, {
      remedy: 'Save it as UTF-8.',
    });
  return text
    .replace(/^\uFEFF+/, '')
    .replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)));
}

function decode(bytes: Buffer, encoding: string): string {
  // Without `stream`, Node 20 reads Windows-1252 as Latin-1.
  return new TextDecoder(encoding).decode(bytes, { stream: true });
}

/** A UTF-8 file into which an older editor has written. */
function decodeMixed(bytes: Buffer): string {
  const legacy = new TextDecoder('windows-1252');
  return bytes
    .toString('latin1')
    .split(UTF8_LETTER)
    .map((part, index) => {
      const own = Buffer.from(part, 'latin1');
      return index % 2 === 1 ? own.toString() : legacy.decode(own, { stream: true });
    })
    .join('');
}

export function utf16Of(bytes: Buffer): string | undefined {
  const mark = bytes.toString('hex', 0, 2);
  // Without a mark, UTF-16 shows in the zero half of its ASCII letters.
  if (mark === 'fffe' || /^(?!00)..00$/.test(mark)) return 'utf-16le';
  return mark === 'feff' || /^00(?!00)..$/.test(mark) ? 'utf-16be' : undefined;
}

/** Whether bytes that are not valid UTF-8 are so only by a stray letter, or by a cut. */
export function isMostlyUtf8(bytes: Buffer): boolean {
  const letters = bytes.toString().replace(/\p{ASCII}+/gu, '');
  return letters.replaceAll('\uFFFD', '').length * 2 >= letters.length;
}

function encodingOf(bytes: Buffer, source: string, declared?: string): string {
  const utf16 = utf16Of(bytes);
  if (utf16) return utf16;
  // Other encodings are almost never valid UTF-8, while declarations are often out of date.
  if (isUtf8(bytes)) return 'utf-8';
  const label =
    /^<\?xml[^>]*encoding=["']([\w-]+)/i.exec(bytes.toString('latin1', 0, 200).trimStart())?.[1] ?? declared;
  if (label && !/^utf/i.test(label) && isKnown(label)) return label;
  const guess = isMostlyUtf8(bytes) ? MIXED : 'Windows-1252';
  logger.warn(`${source} is not valid UTF-8, so its encoding was taken to be ${guess}. Save it as UTF-8.`);
  return guess;
}

function isKnown(label: string): boolean {
  try {
    return Boolean(new TextDecoder(label));
  } catch {
    return false;
  }
}
