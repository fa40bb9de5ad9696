import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import pLimit from 'p-limit';
import { messageOf } from '../messages/errors.js';
import { listen } from '../site/listen.js';
import { htmlReport } from './html.js';
import { imageFile, readResults, writeResults } from './results-file.js';
import type { Approval, Results, Verdict } from './results.js';

const MAX_BODY_BYTES = 10 * 1024 * 1024;
const HEADERS = {
  'cache-control': 'no-store',
  'x-content-type-options': 'nosniff',
  'cross-origin-resource-policy': 'same-origin',
  'content-security-policy': "default-src 'self' 'unsafe-inline' data:; frame-ancestors 'none'",
};

export type Approver = (results: Results, isChosen: (verdict: Verdict) => boolean) => Promise<Approval>;

/** Serves a run's report on loopback, and gives its URL. Only its own page can approve: that alone has the token and the origin. */
export async function serveReport(folder: string, approve: Approver, port?: number): Promise<string> {
  const secret = randomBytes(24).toString('hex');
  const oneAtATime = pLimit(1);

  const respond = async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    const send = (status: number, type: string, body: string | Buffer): void =>
      void response.writeHead(status, { ...HEADERS, 'content-type': type }).end(body);
    const { host = '', origin } = request.headers;
    // Another name is a site that has pointed its DNS at this machine.
    if (!/^(127\.0\.0\.1|localhost):\d+$/.test(host))
      return send(403, 'text/plain', 'Open the report by the address that was printed.');
    const { pathname } = new URL(request.url ?? '/', `http://${host}`);
    if (request.method === 'GET' && pathname.startsWith('/images/')) {
      const image = await imageFile(folder, `report${decodeURIComponent(pathname)}`)
        .then((file) => readFile(file))
        .catch(() => undefined);
      return image ? send(200, 'image/png', image) : send(404, 'text/plain', 'Not found');
    }
    // The token is of one run, so that a page left open cannot approve screenshots that it does not show.
    const results = await readResults(folder);
    const token = `${secret}.${results.startedAt}`;
    if (request.method === 'GET' && /^\/(index\.html)?$/.test(pathname))
      return send(200, 'text/html; charset=utf-8', htmlReport(results, token));
    if (request.method !== 'POST' || pathname !== '/approve') return send(404, 'text/plain', 'Not found');
    if (origin !== `http://${host}` || request.headers['x-routeproof-token'] !== token) {
      return send(
        403,
        'text/plain',
        "Only the report's own page can approve. If the tests have run since it was opened, reload it.",
      );
    }
    if (!(Number(request.headers['content-length']) <= MAX_BODY_BYTES))
      return send(413, 'text/plain', 'The request is too large.');
    const ids = new Set(JSON.parse(await text(request)) as string[]);
    const approval = await oneAtATime(async () => {
      const outcome = await approve(await readResults(folder), ({ id }) => ids.has(id));
      await writeResults(folder, outcome.results);
      return outcome;
    });
    send(200, 'application/json', JSON.stringify(approval));
  };

  const server = createServer((request, response) => {
    respond(request, response).catch((error: unknown) =>
      response.writeHead(500, { ...HEADERS, 'content-type': 'text/plain' }).end(messageOf(error)),
    );
  });
  return `${await listen(server, port)}/`;
}
