import { isUtf8 } from 'node:buffer';
import { isMostlyUtf8, utf16Of } from '../text/decode-text.js';

/** How far a browser looks for a declaration. */
const LOOKED_AT = 1024;

export interface ServedCharset {
  /** For the header. Nothing where the browser is to find it in the file. */
  charset?: string;
  /** What is wrong with the file, to follow its name. */
  warning?: string;
}

/** The encoding to serve a text file in: the one that it declares, or else the one that its bytes show. */
export function servedCharset(type: string, body: Buffer): ServedCharset {
  const utf16 = utf16Of(body);
  if (utf16) return { charset: utf16 };
  const early = declaredIn(type, body.toString('latin1', 0, LOOKED_AT));
  if (isUtf8(body)) return early ? {} : { charset: 'utf-8' };
  const declared = early ?? declaredIn(type, body.toString('latin1'));
  if (declared && !/^utf/i.test(declared)) return early ? {} : { charset: declared };
  if (declared || isMostlyUtf8(body))
    return {
      charset: 'utf-8',
      warning:
        'is served as UTF-8, and has bytes of another encoding, such as Windows-1252, which show as \uFFFD',
    };
  return {
    charset: 'windows-1252',
    warning: 'is not valid UTF-8 and declares no encoding, so it is served as Windows-1252',
  };
}

function declaredIn(type: string, text: string): string | undefined {
  if (type === 'text/css') return /^@charset "([\w-]+)"/.exec(text)?.[1];
  if (type.endsWith('xml')) return /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(text)?.[1];
  if (type !== 'text/html') return undefined;
  return /<meta\s[^<>]*?\bcharset\s*=\s*(?:["']\s*)?([\w-]+)/i.exec(
    text.replace(/<!--[^]*?(-->|$)/g, ''),
  )?.[1];
}
