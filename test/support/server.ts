import { once } from 'node:events';
import { createServer } from 'node:http';
import { lookup } from 'mrmime';
import { afterAll } from 'vitest';

const servers = [];
afterAll(() => servers.splice(0).forEach((server) => server.close().closeAllConnections()));

/** A loopback server. A handler is a body or a function of (request, response), and can be changed at any time. */
export async function serve(handlers = {}) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, 'http://site');
    requests.push({ method: request.method, url: request.url, headers: request.headers });
    const handler = handlers[request.url] ?? handlers[pathname];
    response.setHeader('content-type', lookup(pathname) ?? 'text/html; charset=utf-8');
    if (handler === undefined) return response.writeHead(404).end('Not found');
    const body = typeof handler === 'function' ? await handler(request, response) : handler;
    if (typeof body === 'string' || Buffer.isBuffer(body)) response.end(body);
  });
  servers.push(server);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  return { url: `http://127.0.0.1:${port}`, port, handlers, requests, server };
}

export async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

export const late = (milliseconds, body) => () =>
  new Promise((resolve) => setTimeout(resolve, milliseconds, body));
export const never = () => undefined;
export const withStatus =
  (status, body = '', headers = {}) =>
  (_, response) =>
    void response.writeHead(status, headers).end(body);

export const page = (body, head = '') =>
  `<!doctype html><html><head><meta charset="utf-8"><title>Test</title><style>body{margin:0;font:16px sans-serif}</style>${head}</head><body>${body}</body></html>`;
