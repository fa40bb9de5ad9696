import { statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import path from 'node:path';
import { lookup } from 'mrmime';
import type { ServeOptions } from '../config/types.js';
import { messageOf, RouteproofError } from '../errors.js';
import { shownPath } from '../files.js';
import { sha256 } from '../hash.js';
import { logger } from '../logger.js';
import { findFile } from './find-file.js';
import { listen, stopListening } from './listen.js';

/** Tried first, so that a page that prints its own address looks the same on every run. */
const USUAL_PORT = 24_817;

/** Carries the hash of the whole file, which saves reading it back out of the browser. */
export const CONTENT_HASH_HEADER = 'x-routeproof-sha256';

export interface RunningSite {
  baseUrl: string;
  close(): Promise<void>;
}

export function requireFolder({ dir }: ServeOptions): void {
  if (statSync(dir, { throwIfNoEntry: false })?.isDirectory()) return;
  throw new RouteproofError(
    `serve.dir is ${shownPath(dir)}, which is not a folder. Build the site first, or correct the path.`,
  );
}

export async function serveFolder(options: ServeOptions): Promise<RunningSite> {
  const refused = new Set<string>();
  const server = createServer((request, response) => {
    respond(options, request, response, refused).catch((error: unknown) => {
      response.writeHead(500, { 'content-type': 'text/plain' }).end(messageOf(error));
    });
  });
  const origin = await listen(server, options.port ?? USUAL_PORT).catch((error: unknown) => {
    if (options.port === undefined) return listen(server);
    throw new RouteproofError(
      `Cannot serve on port ${options.port}: ${messageOf(error)}. Free it, or remove serve.port.`,
    );
  });
  return { baseUrl: origin + (options.base ?? '').replace(/^\/$/, ''), close: () => stopListening(server) };
}

async function respond(
  options: ServeOptions,
  request: IncomingMessage,
  response: ServerResponse,
  refused: Set<string>,
): Promise<void> {
  if (request.method !== 'GET' && request.method !== 'HEAD') return void response.writeHead(405).end();
  const url = new URL(`http://site${request.url}`);
  const found = findFile(options, url.pathname);
  if (found && 'redirect' in found) {
    return void response.writeHead(302, { location: found.redirect + url.search }).end();
  }
  if (found && 'file' in found) return send(request, response, 200, found.file);
  if (found && !refused.has(found.escapes)) {
    refused.add(found.escapes);
    logger.warn(
      `${shownPath(found.escapes)} links to a file outside serve.dir and is not served. Copy it in.`,
    );
  }
  const isPage = request.headers.accept?.includes('text/html') ?? false;
  const useShell = options.spa === true && !found && (isPage || !path.extname(url.pathname));
  const fallback = findFile({ dir: options.dir }, useShell ? '/' : '/404.html');
  const file = (isPage || useShell) && fallback && 'file' in fallback ? fallback.file : undefined;
  return send(request, response, useShell && file ? 200 : 404, file);
}

async function send(
  request: IncomingMessage,
  response: ServerResponse,
  status: number,
  file?: string,
): Promise<void> {
  const body = file ? await readFile(file) : Buffer.from('Not found');
  const type = file ? contentType(file, body) : 'text/plain';
  response.setHeader('content-type', type);
  response.setHeader(CONTENT_HASH_HEADER, sha256(body));
  // Pages of one batch share their assets. The page pool empties the browser's cache between batches.
  response.setHeader(
    'cache-control',
    status === 200 && !type.startsWith('text/html') ? 'max-age=3600' : 'no-cache',
  );
  response.setHeader('accept-ranges', 'bytes');
  const range = status === 200 ? /^bytes=(\d+)-(\d*)$/.exec(request.headers.range ?? '') : null;
  if (!range) return void response.writeHead(status, { 'content-length': body.length }).end(body);
  const start = Number(range[1]);
  const end = Math.min(range[2] ? Number(range[2]) : Infinity, body.length - 1);
  if (start > end) return void response.writeHead(416, { 'content-range': `bytes */${body.length}` }).end();
  response.writeHead(206, {
    'content-range': `bytes ${start}-${end}/${body.length}`,
    'content-length': end - start + 1,
  });
  response.end(body.subarray(start, end + 1));
}

function contentType(file: string, body: Buffer): string {
  const type = lookup(file) ?? 'application/octet-stream';
  // A header would override the encoding that the file declares.
  const declaresEncoding = /charset/i.test(body.toString('latin1', 0, 1024));
  return type.startsWith('text/') && !declaresEncoding ? `${type}; charset=utf-8` : type;
}
