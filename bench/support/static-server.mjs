import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import path from 'node:path';
import { lookup } from 'mrmime';

/** Serves a folder on loopback for Playwright Test, and gives its URL. */
export async function serveStatic(folder) {
  const server = createServer((request, response) => {
    const file = path.join(folder, new URL(request.url, 'http://site').pathname);
    readFile(file).then(
      (body) => response.writeHead(200, { 'content-type': lookup(file) ?? 'text/plain' }).end(body),
      () => response.writeHead(404).end(),
    );
  }).unref();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}
