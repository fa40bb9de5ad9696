import { readFileSync } from 'node:fs';
import path from 'node:path';
import { lookup } from 'mrmime';
import type { ServeOptions } from '../config/keys.js';
import { logger } from '../messages/logger.js';
import { CONTENT_HASH_HEADER, type PlainRequest, type PlainResponse } from '../model/http.js';
import { shownPath } from '../system/files.js';
import { sha256 } from '../system/hash.js';
import { findFile } from './find-file.js';
import { servedCharset } from './served-charset.js';

const NO_BODY = Buffer.alloc(0);
/** The pages whose encoding has been warned of. */
const warned = new Set<string>();

/** What a folder answers to a request. The file is read anew each time. Header names are in lower case. */
export function folderAnswers(options: ServeOptions): (request: PlainRequest) => PlainResponse {
  const refused = new Set<string>();
  return ({ url, method, headers }) => {
    if (method !== 'GET' && method !== 'HEAD') return { status: 405, headers: {}, body: NO_BODY };
    const { pathname, search } = new URL(url);
    const found = findFile(options, pathname);
    if (found && 'redirect' in found)
      return { status: 302, headers: { location: found.redirect + search }, body: NO_BODY };
    if (found && 'file' in found) return partOf(whole(200, found.file), headers.range);
    if (found && !refused.has(found.escapes)) {
      refused.add(found.escapes);
      logger.warn(
        `${shownPath(found.escapes)} links to a file outside serve.dir and is not served. Copy it in.`,
      );
    }
    const isPage = headers.accept?.includes('text/html') ?? false;
    const useShell = options.spa === true && !found && (isPage || !path.extname(pathname));
    const fallback = findFile({ dir: options.dir }, useShell ? '/' : '/404.html');
    const file = (isPage || useShell) && fallback && 'file' in fallback ? fallback.file : undefined;
    return useShell && file ? partOf(whole(200, file), headers.range) : whole(404, file);
  };
}

function whole(status: number, file?: string): PlainResponse {
  // For a site's small files, the thread pool costs more than it saves.
  const body = file ? readFileSync(file) : Buffer.from('Not found');
  const type = file ? contentType(file, body) : 'text/plain';
  const headers = {
    'content-type': type,
    [CONTENT_HASH_HEADER]: sha256(body),
    // Pages of one batch share their assets. The page pool empties the browser's cache between batches.
    'cache-control': status === 200 && !type.startsWith('text/html') ? 'max-age=3600' : 'no-cache',
    'accept-ranges': 'bytes',
  };
  return { status, headers, body };
}

function partOf(response: PlainResponse, wanted = ''): PlainResponse {
  const range = /^bytes=(\d+)-(\d*)$/.exec(wanted);
  if (!range) return response;
  const { headers, body } = response;
  const start = Number(range[1]);
  const end = Math.min(range[2] ? Number(range[2]) : Infinity, body.length - 1);
  const part = start > end ? '*' : `${start}-${end}`;
  return {
    status: start > end ? 416 : 206,
    headers: { ...headers, 'content-range': `bytes ${part}/${body.length}` },
    body: body.subarray(start, end + 1),
  };
}

function contentType(file: string, body: Buffer): string {
  const type = lookup(file) ?? 'application/octet-stream';
  const { charset, warning } = type.startsWith('text/') ? servedCharset(type, body) : {};
  if (warning && type === 'text/html' && !warned.has(file)) {
    warned.add(file);
    logger.warn(`${shownPath(file)} ${warning}. Save it as UTF-8.`);
  }
  return charset ? `${type}; charset=${charset}` : type;
}
