// Whether the browser reads a file as we do, which is as UTF-8 and by the grammar of its kind.
import { isAscii } from 'node:buffer';

const TYPES = {
  document: /^text\/html\s*(;|$)/i,
  stylesheet: /^text\/css\s*(;|$)/i,
  script: /^(text|application)\/(x-)?javascript\s*(;|$)/i,
};
const CHARSET = /charset="?([^";]*)/i;
const DECLARATIONS = {
  document: /<meta\s[^>]{0,200}?charset\s?=\s?["']?([\w-]+)/i,
  stylesheet: /^@charset "([^"]*)"/,
  script: undefined,
};
/** Browsers also find a `<meta>` that comes late in the head. */
const DECLARED_WITHIN = 16_384;
/** Every encoding but UTF-16 reads all other signs alike. ISO-2022-JP starts with a control character. */
const NOT_ASCII = /[^\t\n\f\r -~]/;
/** In Shift JIS and the like, these signs may be the second half of the character before them. */
const SWALLOWED_SIGN = /[\u0080-\uffff][\\{}[\]@uU]/;

export function isReadAsUtf8(
  kind: keyof typeof TYPES,
  /** With its byte order mark, if it has one. */
  text: string,
  contentType: string,
  pageDefaultsToUtf8: boolean,
): boolean {
  if (!TYPES[kind].test(contentType) || text.includes('\0') || text.includes('\x1b')) return false;
  const inFile = kind === 'stylesheet' ? DECLARATIONS.stylesheet.exec(text)?.[1] : undefined;
  const named = text.startsWith('\ufeff') ? 'utf-8' : (CHARSET.exec(contentType)?.[1] ?? inFile);
  if (named !== undefined)
    return (
      /^utf-?8$/i.test(named) ||
      (/^(iso-8859-1|windows-1252|us-ascii)$/i.test(named) && !NOT_ASCII.test(text))
    );
  if (!NOT_ASCII.test(text)) return true;
  // An imported stylesheet takes the encoding of the one that imports it.
  return pageDefaultsToUtf8 && !(kind === 'stylesheet' && SWALLOWED_SIGN.test(text));
}

/** What decides how a file's bytes become text. */
export interface Encoding {
  isAscii: boolean;
  /** Whether the file or its header names UTF-8. Missing if neither names an encoding. */
  isUtf8?: boolean;
}

export function encodingOf(kind: keyof typeof TYPES, body: Buffer, contentType: string): Encoding {
  const start = body.toString('utf8', 0, DECLARED_WITHIN);
  const named = start.startsWith('\ufeff')
    ? 'utf-8'
    : (CHARSET.exec(contentType) ?? DECLARATIONS[kind]?.exec(start))?.[1];
  return { isAscii: isAscii(body), isUtf8: named === undefined ? undefined : /^utf-?8$/i.test(named) };
}

/** For a response that a script has fetched. Only its header can name an encoding. Nothing unless it is a text. */
export function encodingOfData(body: Buffer, contentType: string): Encoding | undefined {
  if (!/^text\//i.test(contentType)) return undefined;
  return { isAscii: isAscii(body), isUtf8: /^utf-?8$/i.test(CHARSET.exec(contentType)?.[1] ?? '') };
}
