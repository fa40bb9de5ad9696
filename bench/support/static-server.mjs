import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import path from 'node:path';
import { lookup } from 'mrmime';

/** Serves a folder on loopback, and gives its URL. `alter` may give another `{status, headers, body}` for each one. */
export async function serveStatic(folder, alter = (reply) => reply) {
  const server = createServer(async (request, response) => {
    const url = new URL(request.url, 'http://site');
    const file = path.join(folder, url.pathname);
    const plain = await readFile(file).then(
      (body) => ({ status: 200, headers: { 'content-type': lookup(file) ?? 'text/plain' }, body }),
      () => ({ status: 404, headers: {} }),
    );
    const { status, headers, body } = await alter(plain, url, request.headers);
    response.writeHead(status, headers).end(body);
  }).unref();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}
