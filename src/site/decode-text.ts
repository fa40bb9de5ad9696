import { isUtf8 } from 'node:buffer';
import { RouteproofError } from '../messages/errors.js';
import { logger } from '../messages/logger.js';

/** Text in whatever encoding it was saved, with `\n` for every line end. `source` names it in messages. */
export function decodeText(bytes: Buffer, source: string, declared?: string): string {
  const encoding = encodingOf(bytes, source, declared);
  // Without `stream`, Node 20 reads Windows-1252 as Latin-1.
  const text = new TextDecoder(encoding).decode(bytes, { stream: true });
  if (text.includes('\0'))
    throw new RouteproofError(`${source} is binary, or in an encoding such as UTF-32. Save it as UTF-8.`);
  return text.replace(/^\uFEFF+/, '').replace(/\r+\n|\r/g, '\n');
}

function encodingOf(bytes: Buffer, source: string, declared?: string): string {
  const mark = bytes.toString('hex', 0, 2);
  // Without a mark, UTF-16 shows in the zero half of its ASCII letters.
  if (mark === 'fffe' || /^(?!00)..00$/.test(mark)) return 'utf-16le';
  if (mark === 'feff' || /^00(?!00)..$/.test(mark)) return 'utf-16be';
  // Other encodings are almost never valid UTF-8, while declarations are often out of date.
  if (isUtf8(bytes)) return 'utf-8';
  const label =
    /^<\?xml[^>]*encoding=["']([\w-]+)/i.exec(bytes.toString('latin1', 0, 200).trimStart())?.[1] ?? declared;
  if (label && !/^utf/i.test(label) && isKnown(label)) return label;
  logger.warn(
    `${source} is not valid UTF-8, so its encoding was taken to be Windows-1252. Save it as UTF-8.`,
  );
  return 'windows-1252';
}

function isKnown(label: string): boolean {
  try {
    return Boolean(new TextDecoder(label));
  } catch {
    return false;
  }
}
