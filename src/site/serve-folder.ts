import { statSync } from 'node:fs';
import { createServer } from 'node:http';
import type { ServeOptions } from '../config/keys.js';
import { messageOf, RouteproofError } from '../messages/errors.js';
import type { PlainRequest, PlainResponse } from '../model/http.js';
import { shownPath } from '../system/files.js';
import { folderAnswers } from './folder-answers.js';
import { listen, stopListening } from './listen.js';

/** Tried first, so that a page that prints its own address looks the same on every run. */
const USUAL_PORT = 24_817;

export interface RunningSite {
  baseUrl: string;
  /** What the server would answer, without the trip to it. Nothing for a request to another origin. */
  answer(request: PlainRequest): PlainResponse | undefined;
  close(): Promise<void>;
}

export function requireFolder({ dir }: ServeOptions): void {
  if (statSync(dir, { throwIfNoEntry: false })?.isDirectory()) return;
  throw new RouteproofError(`serve.dir is ${shownPath(dir)}, which is not a folder.`, {
    remedy: 'Build the site first, or correct the path.',
  });
}

export async function serveFolder(options: ServeOptions): Promise<RunningSite> {
  const answer = folderAnswers(options);
  const server = createServer(({ url, method = '', headers: { accept = '', range = '' } }, response) => {
    try {
      const { status, headers, body } = answer({
        url: `http://site${url}`,
        method,
        headers: { accept, range },
      });
      response.writeHead(status, { ...headers, 'content-length': body.length }).end(body);
    } catch (error) {
      response.writeHead(500, { 'content-type': 'text/plain' }).end(messageOf(error));
    }
  });
  const origin = await listen(server, options.port ?? USUAL_PORT).catch((error: unknown) => {
    if (options.port === undefined) return listen(server);
    throw new RouteproofError(`Cannot serve on port ${options.port}: ${messageOf(error)}.`, {
      remedy: 'Free it, or remove serve.port.',
    });
  });
  return {
    baseUrl: origin + (options.base ?? '').replace(/^\/$/, ''),
    answer: (request) => (new URL(request.url).origin === origin ? answer(request) : undefined),
    close: () => stopListening(server),
  };
}
